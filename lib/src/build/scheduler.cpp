#include <fmt/format.h>

#include <unordered_map>

#include "build/history.h"
#include "build/ownership.h"
#include "build/workers.h"
#include "core/parallel.h"
#include "pbrbake/version.h"
#include "platform/interruption.h"
#include "platform/memory.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

using enum TaskStatus;

constexpr std::size_t least_task_bytes = std::size_t{24} << 20;
/// A task with this much input gets every core, so that it cannot be left running alone on one.
constexpr std::size_t large_input_bytes = std::size_t{16} << 20;

std::size_t input_bytes(const Task& task, const fs::path& root) {
  std::size_t bytes = 1;
  for (const std::string& input : task.inputs) {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(root / input, error);
    // A folder may hold anything.
    bytes += error ? large_input_bytes : size;
  }
  return bytes;
}

class Scheduler {
 public:
  Scheduler(Plan& plan, History& history, const Cache& cache, const fs::path& program,
            const BuildJob& options, const Context& context)
      : plan_(plan),
        history_(history),
        cache_(cache),
        options_(options),
        context_(context),
        cores_(context.threads > 0 ? std::min(context.threads, available_cores())
                                   : available_cores()),
        budget_(options.memory_bytes ? static_cast<std::size_t>(*options.memory_bytes)
                                     : available_memory() / 2),
        workers_(program, cores_, budget_) {}

  BuildResult run() {
    const std::vector<int> shards = plan_.shards(options_.shards);
    states_.resize(shards.size());
    for (int task = 0; task < std::ssize(shards); ++task) {
      if (shards[task] == options_.shard % options_.shards) enlist(task);
    }
    remove_orphans();
    while (!is_interrupted() && (!ready_.empty() || !stale_.empty() || workers_.running() > 0)) {
      while (!ready_.empty() && !is_interrupted()) examine(ready_.extract(ready_.begin()).value());
      while (!stale_.empty() && !is_interrupted() &&
             workers_.has_room(expected_bytes(*stale_.begin())))
        start(stale_.extract(stale_.begin()).value());
      result_.most_at_once = std::max(result_.most_at_once, workers_.running());
      if (workers_.running() == 0) continue;
      if (std::optional<Workers::Ended> ended = workers_.wait()) collect(std::move(*ended));
    }
    for (const std::string& id : warned_) cache_.forget_warnings(id);
    return result_;
  }

 private:
  struct State {
    int waiting = 0;
    std::vector<int> needed_by;
    /// A task that it needs, and that failed or would run.
    std::optional<int> held_by;
    bool is_expanded = false;
    bool runs_alone = false;
    std::string reason;
  };
  struct Measure {
    std::size_t input_bytes;
    std::size_t peak_bytes;
  };

  [[nodiscard]] const Task& task_at(int index) const { return plan_.tasks()[index]; }

  void remove_orphans() {
    history_.remove_orphans(plan_, options_.dry_run, result_.removed, context_);
  }

  void enlist(int index) {
    ++total_;
    for (const int other : task_at(index).after) states_[other].needed_by.push_back(index);
    states_[index].waiting = static_cast<int>(task_at(index).after.size());
    if (states_[index].waiting == 0) ready_.insert(index);
  }

  [[nodiscard]] TaskResult report_for(int index, TaskStatus status, std::string reason) const {
    const Task& task = task_at(index);
    const ManifestJob& job = plan_.job_of(task);
    return {job.call.command, job.place, task.inputs, task.output, status, std::move(reason)};
  }

  void release(int index, std::optional<int> held_by) {
    for (const int other : states_[index].needed_by) {
      if (!states_[other].held_by) states_[other].held_by = held_by;
      if (--states_[other].waiting == 0) ready_.insert(other);
    }
    if (context_.on_progress)
      context_.on_progress("building", static_cast<double>(++done_) / total_);
  }

  void finish(int index, TaskResult report) {
    for (const BuiltFile& file : report.files) {
      const int writer = writers_.emplace(std::hash<std::string>()(file.path), index).first->second;
      if (writer == index) continue;
      report.status = failed;
      report.reason = fmt::format("{} is also written by the job at {}", file.path,
                                  plan_.job_of(task_at(writer)).place);
    }
    ++result_.counts.at(static_cast<int>(report.status));
    report.report = with_messages(std::move(report.report));
    if (options_.on_task) options_.on_task(report);
    release(index, report.status > up_to_date
                       ? std::optional(states_[index].held_by.value_or(index))
                       : std::nullopt);
  }

  void expand(int index) {
    const auto first = static_cast<int>(states_.size());
    plan_.expand(index);
    remove_orphans();
    states_.resize(plan_.tasks().size());
    states_[index].is_expanded = true;
    for (int task = first; task < std::ssize(states_); ++task) {
      enlist(task);
      states_[task].needed_by.push_back(index);
      ++states_[index].waiting;
    }
  }

  void examine(int index) {
    const Task& task = task_at(index);
    const std::optional<int> held_by = states_[index].held_by;
    if (states_[index].is_expanded) {
      release(index, held_by);
    } else if (held_by) {
      const Task& other = task_at(*held_by);
      const std::string name =
          other.output.empty() ? "the job at " + plan_.job_of(other).place : other.output;
      finish(index,
             options_.dry_run
                 ? report_for(index, would_run, fmt::format("{} may change", name))
                 : report_for(index, skipped, fmt::format("it needs {}, which failed", name)));
    } else if (task.is_deferred) {
      expand(index);
    } else if (!task.problem.empty()) {
      finish(index, report_for(index, failed, task.problem));
    } else {
      check(index);
    }
  }

  void finish_with_files(int index, TaskResult report, const CacheEntry& entry) {
    for (const FileStamp& file : entry.outputs) {
      report.files.push_back({file.path, file.format, file.bytes});
      plan_.note_output(file.path);
      history_.keep(file.path);
    }
    if (!entry.warnings.empty() && !options_.dry_run) {
      if (report.status == up_to_date) report.report.diagnostics = entry.warnings;
      warned_.push_back(plan_.id_of(task_at(index)));
    }
    finish(index, std::move(report));
  }

  /// A dry run cannot know whether an output would come out as it is.
  void warn_of_foreign_files(const Task& task, const CacheEntry& entry) const {
    PlannedFiles files =
        planned_files(*make_job(*plan_.job_of(task).definition, plan_.call_of(task)));
    // A task never replaces its own input.
    for (const fs::path& input : files.reads) std::erase(files.writes, input);
    for (const fs::path& file : files.writes) {
      if (may_replace(cache_, entry, file)) continue;
      warn(naming(file, context_), "foreign-file",
           "the build did not write it, or someone has edited it. {}",
           options_.overwrite ? "It would be replaced."
                              : "Its task would fail, unless it comes out the same.");
    }
  }

  void check(int index) {
    const Task& task = task_at(index);
    const std::string id = plan_.id_of(task);
    const CacheEntry entry = history_.entry_of(id);
    std::string reason = options_.force ? "the build is forced"
                                        : cache_.check(id, task.options, entry, !options_.dry_run);
    if (reason.empty()) {
      finish_with_files(index, report_for(index, up_to_date, ""), entry);
    } else if (options_.dry_run) {
      warn_of_foreign_files(task, entry);
      finish(index, report_for(index, would_run, std::move(reason)));
    } else {
      states_[index].reason = std::move(reason);
      stale_.insert(index);
    }
  }

  /// In proportion to the last task of the same job. Workers catches what this misjudges.
  [[nodiscard]] std::size_t expected_bytes(int index) const {
    if (states_[index].runs_alone) return budget_;
    const std::size_t bytes = input_bytes(task_at(index), cache_.root);
    const auto last = measures_.find(task_at(index).job);
    if (last == measures_.end()) return least_task_bytes + 4 * bytes;
    const double ratio = static_cast<double>(bytes) / static_cast<double>(last->second.input_bytes);
    return std::max(least_task_bytes,
                    static_cast<std::size_t>(static_cast<double>(last->second.peak_bytes) *
                                             std::min(ratio, 4.0)));
  }

  void start(int index) {
    const Task& task = task_at(index);
    const std::size_t bytes = expected_bytes(index);
    const auto sharing =
        std::min<std::size_t>(stale_.size() + workers_.running() + 1, budget_ / bytes);
    const int threads = input_bytes(task, cache_.root) >= large_input_bytes
                            ? cores_
                            : std::max(1, cores_ / std::max(1, static_cast<int>(sharing)));
    workers_.start(index, bytes,
                   {cache_, plan_.id_of(task), plan_.call_of(task), options_.force, threads,
                    context_.max_texels, options_.overwrite});
  }

  void collect(Workers::Ended ended) {
    const int index = ended.task;
    if (ended.is_put_back) {
      states_[index].runs_alone = true;
      stale_.insert(index);
      return;
    }
    TaskResult report =
        report_for(index, ended.status,
                   std::move(ended.status == built ? states_[index].reason : ended.death));
    report.report = std::move(ended.report);
    std::ranges::move(ended.removed, std::back_inserter(result_.removed));
    if (ended.status == built)
      measures_[task_at(index).job] = {input_bytes(task_at(index), cache_.root), ended.peak_bytes};
    const std::optional<CacheEntry> entry =
        ended.status <= up_to_date ? cache_.find(plan_.id_of(task_at(index))) : std::nullopt;
    finish_with_files(index, std::move(report), entry.value_or(CacheEntry()));
  }

  Plan& plan_;
  History& history_;
  const Cache& cache_;
  const BuildJob& options_;
  const Context& context_;
  int cores_;
  std::size_t budget_;
  Workers workers_;
  std::vector<State> states_;
  /// Tasks that wait for no other: those yet to be checked, and those that must run.
  std::set<int> ready_;
  std::set<int> stale_;
  std::map<int, Measure> measures_;
  /// By the hash of a file's path.
  std::unordered_map<std::size_t, int> writers_;
  /// The ids of the tasks whose warnings this build has passed on.
  std::vector<std::string> warned_;
  BuildResult result_;
  int total_ = 0;
  int done_ = 0;
};

}  // namespace

BuildResult run(const BuildJob& job, const Context& context) {
  check_range("<threads>", context.threads, {0});
  check_range("the number of shards", job.shards, {1});
  check_range("the shard", job.shard, {0, 1.0 * job.shards});
  if (!(job.memory_bytes.value_or(0x1p20) >= 0x1p20))
    fail(Fault::bad_option, "<memory> must be 1M or more");
  std::vector<ManifestJob> jobs = read_manifest(job.manifest, context);
  const fs::path root = fs::canonical(fs::absolute(job.manifest).parent_path());
  FileStamp program{
      find_program(context.worker.empty() ? "pbrbake" : context.worker).generic_string()};
  program.update();
  const fs::path folder =
      job.cache ? fs::weakly_canonical(fs::absolute(*job.cache)) : root / ".pbrbake-cache";
  const Cache cache{folder, root, program.hash + std::string(version()),
                    (root / job.manifest.filename()).lexically_proximate(folder).generic_string()};
  History history(cache);
  Plan plan(std::move(jobs), root, history.for_plan());
  for (const std::string& path : plan.strays()) {
    warn(naming(path, context), "leftover-file",
         "no pattern matches it, as it seems to be left from an input that is gone.\nDelete it, or "
         "name it as an input.");
  }
  for (const Task& task : plan.tasks()) {
    if (task.output == job.manifest.filename()) {
      fail(Fault::protected_file, "{}: the job would replace its own manifest",
           plan.job_of(task).place);
    }
  }
  if (!job.dry_run) cache.prepare();
  // The workers get to clear up before the build ends.
  const Uninterrupted until_stopped;
  return Scheduler(plan, history, cache, program.path, job, context).run();
}

}  // namespace pbrbake
