#include "jobs/each_input.h"

#include <map>
#include <set>

#include "core/parallel.h"
#include "core/wording.h"
#include "platform/files.h"
#include "platform/memory.h"
#include "project/project.h"

namespace pbrbake {
namespace {

/// Decoded to floats, a compressed picture can take this many times the size of its file.
constexpr std::size_t memory_per_input_byte = 48;

fs::path real_path(const fs::path& path) {
  std::error_code error;
  const fs::path real = fs::weakly_canonical(full_path(path), error);
  return error ? full_path(path) : real;
}

}  // namespace

std::vector<Call> split_by_input(const Definition& definition, Call call) {
  const std::unique_ptr<AnyJob> job = definition.make();
  if (call.inputs.empty() || !takes_many_inputs(job->fields)) return {};
  for (auto& [name, value] : call.arguments) {
    const Field* row = find_field(job->fields, name);
    if (std::error_code ignored;
        !row->extensions.empty() && fs::is_directory(to_text(value), ignored))
      value = (fs::path(to_text(value)) / "").generic_string();
  }
  Field& inputs = *std::ranges::find_if(job->fields, &Field::is_input);
  const bool has_output = std::ranges::any_of(call.arguments, [&](const Argument& one) {
    return find_field(job->fields, one.name)->is_output();
  });
  if (!runs_for_each_input(job->fields, call) &&
      (call.inputs.size() == 1 || inputs.repeats || has_output)) {
    if (call.inputs.size() == 1 || inputs.role != PathRole::faces) return {};
    inputs.role = PathRole::file;  // The job is to see all inputs, even if they are not six.
    set_fields(job->fields, call);
    if (!job->splits()) return {};
  }
  std::vector<fs::path> folders(call.inputs.size());
  for (std::size_t i = 0; i < folders.size(); ++i)
    folders[i] = full_path(call.inputs[i]).parent_path();
  const fs::path root = common_folder(folders);
  std::vector<Call> calls;
  std::set<fs::path> seen;
  for (std::size_t i = 0; i < folders.size(); ++i) {
    if (!seen.insert(full_path(call.inputs[i])).second) continue;
    const std::string dir = folders[i].lexically_relative(root).generic_string();
    calls.push_back(call_for_input(definition, call, call.inputs[i], full_path(call.inputs[i]),
                                   dir == "." ? "" : dir));
  }
  return calls;
}

PlannedFiles plan_each(const Definition& definition, const std::vector<Call>& calls) {
  PlannedFiles all;
  std::map<std::string, const Call*> writers;
  for (const Call& call : calls) {
    const std::unique_ptr<AnyJob> job = make_job(definition, call);
    check(job->fields);
    PlannedFiles files = planned_files(*job);
    std::ranges::copy(files.reads, std::back_inserter(all.reads));
    std::ranges::copy(files.writes, std::back_inserter(all.writes));
    std::ranges::copy(files.prefixes, std::back_inserter(all.prefixes));
    files.writes.insert(files.writes.end(), files.prefixes.begin(), files.prefixes.end());
    for (const fs::path& file : files.writes) {
      const Call* other =
          writers.emplace(folded_name(real_path(file).generic_string()), &call).first->second;
      if (other == &call) continue;
      fail(Fault::output_clash,
           "{} and {} would both be written to {}.\nGive each an output of its own, with {{stem}}, "
           "{{name}} or {{dir}}.",
           other->inputs[0], call.inputs[0], file);
    }
  }
  std::set<fs::path> named;
  for (const fs::path& file : all.reads) {
    if (std::error_code ignored; !fs::is_directory(file, ignored)) named.insert(real_path(file));
    if (named.contains(real_path(file)) &&
        writers.contains(folded_name(real_path(file).generic_string()))) {
      fail(Fault::protected_file,
           "cannot write {}: it is also an input.\nChoose another output name.", file);
    }
  }
  for (const fs::path& file : all.writes) named.insert(real_path(file));
  // The levels of a cube are a prefix and then a number.
  for (const std::string& prefix : all.prefixes) {
    const std::string start = real_path(prefix).generic_string();
    const auto found = named.lower_bound(start + '0');
    if (found != named.end() && *found < start + ':' && !prefix.ends_with('/')) {
      fail(Fault::protected_file, "{} is an input or an output, and may also be a level of {}*",
           *found, prefix);
    }
  }
  return all;
}

Summary run_each(const Definition& definition, const std::vector<Call>& calls,
                 const Context& context, const Reporting& reporting) {
  std::uintmax_t largest = 1;
  for (const Call& call : calls) largest = std::max(largest, status_of(call.inputs[0]).bytes);
  const std::size_t fitting = available_memory() / (memory_per_input_byte * largest);
  Context outer = context;
  outer.threads = static_cast<int>(
      std::clamp<std::size_t>(std::min(fitting, calls.size()), 1, worker_count(context)));
  Context inner = context;
  inner.on_progress = {};
  // Without a limit, cores that run out of inputs help with the last ones.
  inner.threads = context.threads / outer.threads;

  std::vector<Summary> parts(calls.size());
  const auto run_one = [&](int i, int /*worker*/) {
    parts[i] = run_job(*make_job(definition, calls[i]), inner, reporting);
  };
  parallel_for(outer, static_cast<int>(calls.size()), run_one, definition.name);

  Summary all{{}, {{"failed", 0}, {"results", Json::array()}}};
  int failed = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Summary& part = parts[i];
    const std::string& input = calls[i].inputs[0];
    for (const Diagnostic& one : part.diagnostics)
      all.diagnostics.push_back(about_input(input, one));
    std::ranges::copy(part.notes, std::back_inserter(all.notes));
    if (!part.output.empty()) {
      all.output += fmt::format("{}{}{}", all.output.empty() ? "" : "\n",
                                part.output.starts_with(input) ? "" : input + ":\n", part.output);
    }
    all.status = std::max(all.status, part.status);
    failed += part.status == ExitStatus::success ? 0 : 1;
    Json result = {
        {"input", input},
        {"status", part.status},
        {"errors", with_messages({.diagnostics = part.diagnostics}, reporting.wording).errors}};
    if (part.json.is_object()) result.update(part.json);

    all.json["results"].push_back(std::move(result));
  }
  all.json["failed"] = failed;
  if (failed > 0)
    all.notes.push_back(fmt::format("{} of {} failed", failed, counted(calls.size(), "input")));
  return all;
}

}  // namespace pbrbake
