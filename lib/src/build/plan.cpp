#include "build/plan.h"

#include <algorithm>
#include <numeric>

#include "build/globs.h"
#include "build/ownership.h"
#include "core/report.h"
#include "io/container.h"
#include "io/own_files.h"
#include "jobs/call.h"
#include "jobs/recorder.h"
#include "jobs/scene_file.h"
#include "platform/files.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

/// `folders` remembers where each folder leads.
std::string through_links(const fs::path& file, std::map<std::string, std::string>& folders) {
  std::string& folder = folders[file.parent_path().generic_string()];
  if (std::error_code ignored; folder.empty())
    folder = weakly_canonical(file.parent_path(), ignored).generic_string();
  return folded_name((folder.empty() ? file : folder / file.filename()).generic_string());
}

std::string call_text(const Call& call) {
  std::string text = call.command;
  for (const std::string& input : call.inputs) text += fmt::format(" {:?}", input);
  for (const auto& [key, value] : call.arguments)
    text += fmt::format(" --{} {:?}", key, to_text(value));
  return text;
}

/// Its output, with wildcards for what each input fills in.
std::string pattern_of_outputs(const Call& call) {
  const auto output = std::ranges::find(call.arguments, "output", &Argument::name);
  std::string pattern = output == call.arguments.end() ? "" : to_text(output->value);
  for (const std::string_view placeholder : placeholders) {
    for (std::size_t at = 0; (at = pattern.find(placeholder)) != std::string::npos;)
      pattern.replace(at, placeholder.size(), placeholder == "{dir}" ? "**" : "*");
  }
  return pattern.ends_with('/') ? pattern + '*' : pattern;
}

}  // namespace

std::string Plan::tidy(const std::string& path) const {
  return tidy_path(root_, path);
}

std::string Plan::tidy_prefix(const std::string& prefix) const {
  const std::string path = tidy(prefix + '_');
  return path.substr(0, path.size() - 1);
}

PlannedFiles Plan::files_of(const AnyJob& job) const {
  PlannedFiles files = planned_files(job);
  if (!files.scene.empty())
    std::ranges::copy(files_named_in(root_, files.scene), std::back_inserter(files.reads));
  return files;
}

Plan::Plan(std::vector<ManifestJob> jobs, fs::path root, EarlierBuilds earlier)
    : jobs_(std::move(jobs)), root_(std::move(root)), earlier_builds_(std::move(earlier)) {
  for (ManifestJob& job : jobs_) {
    for (std::string& input : job.call.inputs) input = tidy(input);
  }
  for (std::size_t moves = 0;; ++moves) {
    earlier_pass_ = {};
    plan_all();
    earlier_pass_ = std::move(claims_);
    plan_all();
    if (conflict_) throw Error(*conflict_);
    if (!move_a_job_down()) break;
    if (moves > jobs_.size() * jobs_.size()) {
      fail(Fault::bad_settings, "{}: this job and another each need the other's output",
           jobs_[tasks_.back().job].place);
    }
  }
  earlier_pass_ = {};
}

void Plan::plan_all() {
  tasks_.clear();
  claims_ = {};
  conflict_.reset();
  strays_.clear();
  wanted_.assign(jobs_.size(), {});
  for (int job = 0; job < std::ssize(jobs_); ++job) add_job(job, true);
}

bool Plan::move_a_job_down() {
  for (int job = 0; job < std::ssize(jobs_); ++job) {
    int last = job;
    for (const std::string& pattern : wanted_[job]) {
      for (const Claim& maker : makers(pattern, jobs_[job].takes_folders)) {
        // A folder of sources may well hold a later job's output.
        const bool holds_it =
            fs::is_directory(root_ / pattern) && !claims_.prefixes.contains(pattern + '/');
        if (!holds_it) last = std::max(last, maker.job);
      }
    }
    if (last == job) continue;
    std::rotate(jobs_.begin() + job, jobs_.begin() + job + 1, jobs_.begin() + last + 1);
    return true;
  }
  return false;
}

std::vector<Plan::Claim> Plan::makers(const std::string& pattern, bool folders) const {
  std::vector<Claim> found;
  const std::string fixed = pattern == "." ? "" : pattern.substr(0, pattern.find_first_of("*?"));
  for (auto at = claims_.files.lower_bound(fixed);
       at != claims_.files.end() && at->first.starts_with(fixed); ++at) {
    const bool in_folder = folders && (is_picture_name(at->first) || is_gltf_name(at->first));
    if ((pattern == "." && in_folder) || !match_of(pattern, at->first, in_folder).empty())
      found.push_back(at->second);
  }
  for (const auto& [prefix, claim] : claims_.prefixes) {
    if (may_match(pattern, prefix, folders)) found.push_back(claim);
  }
  return found;
}

bool Plan::is_made_later(int job, const std::string& path) const {
  return std::ranges::any_of(std::array{&claims_, &earlier_pass_}, [&](const Claims* claims) {
    if (const auto file = claims->files.find(path); file != claims->files.end())
      return file->second.job >= job;
    return std::ranges::any_of(claims->prefixes, [&, inside = path + '/'](const auto& entry) {
      return entry.second.job >= job && !entry.second.is_guess && !entry.first.empty() &&
             inside.starts_with(entry.first);
    });
  });
}

/// Whether pbrbake wrote it, and it is named as an earlier job names its outputs but is none of
/// them.
bool Plan::is_stray(int job, const std::string& path) const {
  // A picture that pbrbake once wrote may well be a source by now.
  const Container* container = find_container(path);
  if (container == nullptr || !container->holds_cubes() || claims_.files.contains(path) ||
      earlier_builds_.of_others.contains(path) ||
      std::ranges::any_of(claims_.prefixes, [&](const auto& entry) {
        return !entry.second.is_guess && path.starts_with(entry.first);
      }))
    return false;
  const auto fits = [&](const ManifestJob& maker) {
    const auto is_input = [&](const std::string& pattern) {
      return !match_of(pattern, path, false).empty();
    };
    return maker.runs_for_each_input && is_input(tidy(pattern_of_outputs(maker.call))) &&
           std::ranges::none_of(maker.call.inputs, is_input);
  };
  return std::any_of(jobs_.begin(), jobs_.begin() + job, fits) && is_own_file(root_ / path);
}

std::set<std::string> Plan::matches(int job, const std::string& pattern) const {
  if (!is_glob(pattern)) return {pattern};
  const bool folders = jobs_[job].takes_folders;
  std::set<std::string> found;
  for (std::string& path : find_matches(root_, pattern, folders)) {
    if (earlier_builds_.outputs.contains(path) || is_made_later(job, path)) continue;
    (is_stray(job, path) ? strays_ : found).insert(std::move(path));
  }
  for (const auto& [path, claim] : claims_.files) {
    if (const std::string_view match = match_of(pattern, path, folders);
        !match.empty() && claim.job < job)
      found.emplace(match);
  }
  return found;
}

void Plan::add_job(int job, bool may_defer) {
  const ManifestJob& given = jobs_[job];
  for (const std::string& pattern : given.call.inputs) {
    const auto reaches = [&](const auto& entry) {
      return may_match(pattern, entry.first, given.takes_folders);
    };
    if (may_defer && is_glob(pattern) && std::ranges::any_of(claims_.prefixes, reaches)) {
      defer(job);
      return;
    }
  }
  std::vector<Task> each;
  Task whole{job};
  std::set<std::string> taken;
  // Each with whether it has matches.
  std::vector<std::pair<std::string, bool>> patterns;
  for (const std::string& pattern : given.call.inputs) {
    const std::set<std::string> found = matches(job, pattern);
    if (found.empty()) wanted_[job].push_back(pattern);
    if (is_glob(pattern)) patterns.emplace_back(pattern, !found.empty());
    for (const std::string& path : found) {
      if (!taken.insert(path).second && (given.runs_for_each_input || is_glob(pattern))) continue;
      if (given.runs_for_each_input) each.push_back({job, {path}, folders_below(pattern, path)});
      if (!given.runs_for_each_input) whole.inputs.push_back(path);
    }
  }
  for (Task& task : each) add_task(std::move(task));
  for (const auto& [pattern, has_matches] : patterns) {
    Task lack = lack_of_inputs(job, pattern, has_matches);
    if (lack.problem.empty()) continue;
    if (given.runs_for_each_input) {
      add_task(std::move(lack));
    } else {
      whole = std::move(lack);
    }
  }
  if (!given.runs_for_each_input) add_task(std::move(whole));
}

/// A task that fails if the pattern matches nothing, or if inputs of an earlier build seem to be on
/// a disk that is not mounted.
Task Plan::lack_of_inputs(int job, const std::string& pattern, bool has_matches) const {
  Task task{.job = job, .problem = has_matches ? "" : fmt::format("nothing matches {}", pattern)};
  for (const auto& [input, outputs] : earlier_builds_.missing_inputs) {
    const auto is_claimed = [&](const std::string& path) { return claims_.files.contains(path); };
    if (earlier_builds_.outputs.contains(input) || match_of(pattern, input, false).empty() ||
        std::ranges::any_of(outputs, is_claimed))
      continue;
    if (has_matches) {
      const std::string folder = unmounted_folder(root_, input);
      if (folder.empty()) continue;
      task.problem = fmt::format(
          "{} held {}, and is now empty. Mount it, or remove the folder if its files are gone for "
          "good",
          folder, input);
    }
    task.held_outputs.insert(task.held_outputs.end(), outputs.begin(), outputs.end());
  }
  return task;
}

void Plan::defer(int job) {
  const ManifestJob& given = jobs_[job];
  Task task{.job = job, .inputs = given.call.inputs, .is_deferred = true};
  // With this in place of each name, all before it is known.
  const std::string mark = "\x01";
  PlannedFiles files;
  try {
    files = files_of(*make_job(*given.definition, given.call_for({mark}, mark)));
  } catch (const Error&) {
    files.prefixes = {mark};  // The error comes again when the inputs are known.
  }
  if (!files.reads.empty()) files.reads.erase(files.reads.begin());  // That is the input.
  files.reads.insert(files.reads.end(), task.inputs.begin(), task.inputs.end());
  for (const fs::path& file : files.reads) {
    std::string pattern = file.generic_string();
    std::ranges::replace(pattern, mark[0], '*');
    for (const Claim& maker : makers(tidy(pattern), given.takes_folders))
      task.after.push_back(maker.task);
  }
  for (const fs::path& file : files.writes) files.prefixes.push_back(file.generic_string());
  for (const std::string& path : files.prefixes) {
    claims_.prefixes.emplace(tidy_prefix(path.substr(0, path.find(mark))),
                             Claim{job, static_cast<int>(tasks_.size()), true});
  }
  tasks_.push_back(std::move(task));
}

void Plan::find_makers(Task& task, const std::vector<fs::path>& reads) {
  for (const fs::path& given : reads) {
    const std::string path = tidy(given.generic_string());
    for (const Claim& maker : makers(path, job_of(task).takes_folders)) {
      if (maker.job < task.job) task.after.push_back(maker.task);
    }
    if (task.after.empty() && (is_made_later(task.job, path) || !fs::exists(root_ / path)))
      wanted_[task.job].push_back(path);
  }
}

void Plan::add_task(Task task) {
  const ManifestJob& job = job_of(task);
  const Claim claim{task.job, static_cast<int>(tasks_.size())};
  PlannedFiles files;
  try {
    if (task.problem.empty()) {
      const std::unique_ptr<AnyJob> typed = make_job(*job.definition, call_of(task));
      files = files_of(*typed);
      task.options = hash_of(typed->cache_key);
    }
  } catch (const Error& error) {
    if (!conflict_) conflict_ = located(error.diagnostic(), at_line_of(job.place));
  }
  find_makers(task, files.reads);
  const auto refuse = [&](const std::string& path, const Claim& other) {
    const auto from = [](const Task& one) {
      return one.inputs.size() == 1 ? " from " + one.inputs[0] : "";
    };
    if (conflict_ || other.task == claim.task || !tasks_[other.task].problem.empty()) return;
    conflict_ = make_error(
        Fault::output_clash,
        "{} would be written twice: by the job at {}{}, and by the job at {}{}.\nGive each an "
        "output of its own, perhaps with {{stem}}, {{name}} or {{dir}}.",
        path.empty() ? "." : path, jobs_[other.job].place, from(tasks_[other.task]), job.place,
        from(task));
  };
  for (const fs::path& given : files.writes) {
    const std::string path = tidy(given.generic_string());
    if (task.output.empty()) task.output = path;
    // Such a task fails, and its input must not be taken for an output.
    if (std::ranges::count(task.inputs, path) > 0) continue;
    refuse(path, claims_.files.emplace(path, claim).first->second);
    refuse(path, claims_.real_files.emplace(through_links(root_ / path, real_folders_), claim)
                     .first->second);
  }
  for (const std::string& path : task.held_outputs) claims_.files.emplace(path, claim);
  for (const std::string& given : files.prefixes) {
    const std::string prefix = tidy_prefix(given);
    if (task.output.empty()) task.output = prefix + '*';
    for (auto [at, end] = claims_.prefixes.equal_range(prefix); at != end; ++at) {
      if (!at->second.is_guess) refuse(prefix, at->second);
    }
    claims_.prefixes.emplace(prefix, claim);
  }
  tasks_.push_back(std::move(task));
}

void Plan::expand(int deferred) {
  const std::size_t first = tasks_.size();
  const int job = tasks_[deferred].job;
  expanded_.insert(deferred);
  // The first pass only finds the job's own outputs, which are not its inputs.
  Claims before = claims_;
  add_job(job, false);
  earlier_pass_ = std::exchange(claims_, std::move(before));
  tasks_.resize(first);
  conflict_.reset();
  add_job(job, false);
  earlier_pass_ = {};
  for (std::size_t i = first; i < tasks_.size(); ++i) tasks_[i].after.clear();
  if (!conflict_) return;
  tasks_.resize(first + 1);
  tasks_.back().problem = conflict_->text();
}

bool Plan::may_yet_write(const std::string& path) const {
  return std::ranges::any_of(claims_.prefixes, [&, file = tidy(path)](const auto& entry) {
    const auto& [prefix, claim] = entry;
    return claim.is_guess && !expanded_.contains(claim.task) && file.starts_with(prefix);
  });
}

std::string Plan::id_of(const Task& task) const {
  return hash_of(!task.output.empty()                        ? task.output
                 : task.is_deferred || !task.problem.empty() ? call_text(job_of(task).call)
                                                             : call_text(call_of(task)));
}

std::vector<int> Plan::shards(int count) const {
  // Each group is known by its first task.
  std::vector<int> first(tasks_.size());
  std::iota(first.begin(), first.end(), 0);
  const auto first_of = [&](int task) {
    while (first[task] != task) task = first[task];
    return task;
  };
  for (int task = 0; task < std::ssize(tasks_); ++task) {
    for (const int other : tasks_[task].after) {
      const std::array both = {first_of(task), first_of(other)};
      first[std::max(both[0], both[1])] = std::min(both[0], both[1]);
    }
  }
  std::vector<int> shard(tasks_.size());
  for (int task = 0; task < std::ssize(tasks_); ++task) {
    shard[task] = static_cast<int>(
        std::stoull(id_of(tasks_[first_of(task)]).substr(0, 15), nullptr, 16) % count);
  }
  return shard;
}

}  // namespace pbrbake
