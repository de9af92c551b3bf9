#include "core/text.h"
#include "io/decoded.h"
#include "jobs/call.h"
#include "jobs/describe.h"
#include "platform/interruption.h"

namespace pbrbake {
namespace {

struct BuildCommand : BuildJob {
  Reporting reporting{};
};

Fields fields(BuildCommand& job) {
  const auto set_shard = [&job](const Value& value) {
    const std::vector<std::string> parts = split(to_text(value), '/');
    job.shard = parse_number<int>(parts.front()).value_or(-1);
    job.shards = parse_number<int>(parts.back()).value_or(0);
    if (parts.size() != 2 || job.shard < 0 || job.shards < std::max(job.shard, 1))
      fail(Fault::bad_option, "I/N with I up to N, such as 2/8");
  };
  return {field("manifest FILE", job.manifest, "TOML, with a [[job]] for each step").needed(),
          field("--dry-run", job.dry_run, "Say what would run and why, and write nothing"),
          field("--force", job.force, "Also run what is up to date"),
          field("--overwrite", job.overwrite,
                "Also replace files that pbrbake did not write, or that were edited"),
          field("--shard I/N", ValueKind::text, "Do only part I of N, counted from 1", set_shard),
          field("--memory SIZE", job.memory_bytes, "For all tasks together, such as 800M or 4G")
              .as(ValueKind::size)
              .by_default("half of the machine's"),
          field("--cache DIR", job.cache, "Where to remember what was built")
              .by_default(".pbrbake-cache beside the manifest")};
}

std::string label_of(const TaskResult& task) {
  std::string label = task.command;
  if (!task.inputs.empty()) label += ' ' + task.inputs.front();
  if (task.inputs.size() > 1) label += fmt::format(" and {} more", task.inputs.size() - 1);
  return task.output.empty() ? label : fmt::format("{} -> {}", label, task.output);
}

Json task_json(const TaskResult& task) {
  std::vector<std::string> files(task.files.size());
  std::ranges::transform(task.files, files.begin(), &BuiltFile::path);
  std::string messages;
  for (const std::string& warning : task.report.warnings) messages += "warning: " + warning + '\n';
  for (const std::string& error : task.report.errors) messages += "error: " + error + '\n';
  return {{"run", task.command},
          {"job", task.place},
          {"inputs", task.inputs},
          {"output", task.output},
          {"status", name_of(task.status)},
          {"reason", task.reason},
          {"files", files},
          {"stdout", task.report.output},
          {"stderr", messages}};
}

/// What is said of a task as soon as it ends. Its warnings wait, so that repeats can be counted.
Report part_for(const TaskResult& task, bool json) {
  using enum TaskStatus;
  Report part;
  std::ranges::copy_if(task.report.diagnostics, std::back_inserter(part.diagnostics),
                       &Diagnostic::is_error);
  if (!json) {
    part.output = task.status == would_run ? fmt::format("{}: {}\n", label_of(task), task.reason)
                                           : task.report.output;
  }
  if (task.status == failed || task.status == failed_check || task.status == skipped) {
    part.diagnostics.push_back(
        located(make_error(task.status == failed_check ? Fault::check_failed : Fault::failed,
                           "{} {}{}{}", label_of(task),
                           task.status == failed    ? "failed"
                           : task.status == skipped ? "was skipped"
                                                    : "found faults",
                           task.reason.empty() ? "" : ": ", task.reason),
                at_line_of(task.place)));
  }
  return part;
}

Summary summarise(BuildCommand& command, const Context& context) {
  using enum TaskStatus;
  const Reporting& reporting = command.reporting;
  Summary summary;
  std::map<std::string, std::uintmax_t> bytes;
  Json tasks = Json::array();
  BuildJob job = static_cast<const BuildJob&>(command);
  job.on_task = [&](const TaskResult& task) {
    for (const BuiltFile& file : task.files)
      bytes[file.format.empty() ? "other" : file.format] += file.bytes;
    if (reporting.json) tasks.push_back(task_json(task));
    for (const Diagnostic& one : task.report.diagnostics) {
      if (!one.is_error) {
        summary.diagnostics.push_back(task.inputs.size() == 1 ? about_input(task.inputs[0], one)
                                                              : one);
      }
    }
    reporting.on_part(part_for(task, reporting.json));
  };
  const Context at_once = heard_by(
      [&](const Diagnostic& warning) { reporting.on_part({.diagnostics = {warning}}); }, context);
  const Uninterrupted until_said;
  const BuildResult result = run(job, at_once);
  for (const std::string& file : result.removed) {
    summary.notes.push_back(fmt::format("{} {}, which no task writes any more",
                                        job.dry_run ? "would remove" : "removed", file));
  }
  if (is_interrupted())
    reporting.on_part({.notes = summary.notes, .diagnostics = summary.diagnostics});

  const int failures = result.count(failed) + result.count(failed_check);
  std::string& text = summary.notes.emplace_back(
      fmt::format("{} {}, {} up to date, {} failed", result.count(job.dry_run ? would_run : built),
                  job.dry_run ? "would run" : "built", result.count(up_to_date), failures));
  if (result.count(skipped) > 0) text += fmt::format(", {} skipped", result.count(skipped));
  for (const auto& [format, count] : bytes) {
    if (!job.dry_run)
      text += fmt::format("\n  {:<12}{:>14} bytes", format, fmt::group_digits(count));
  }
  summary.json = {{"built", result.count(built)},
                  {"up_to_date", result.count(up_to_date)},
                  {"failed", failures},
                  {"skipped", result.count(skipped)},
                  {"would_run", result.count(would_run)},
                  {"most_at_once", result.most_at_once},
                  {"removed", result.removed},
                  {"bytes", bytes},
                  {"tasks", tasks}};
  if (failures > 0)
    summary.status = result.count(failed) > 0 ? ExitStatus::error : ExitStatus::failed_check;
  return summary;
}

}  // namespace

Definition define_build() {
  return define<BuildCommand>(
      {"build", "Run the jobs of a manifest whose inputs or options have changed",
       "pbrbake build bake.toml\n"
       "pbrbake build bake.toml --dry-run\n"
       "pbrbake build bake.toml --shard 2/8 --memory 4G"},
      {fields, summarise});
}

}  // namespace pbrbake
