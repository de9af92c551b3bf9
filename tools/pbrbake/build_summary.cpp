#include "build_summary.h"

#include <fmt/format.h>

namespace pbrbake::cli {
namespace {

using enum TaskStatus;

std::string label_of(const TaskReport& task) {
  std::string label = task.command;
  if (!task.inputs.empty()) label += ' ' + task.inputs.front();
  if (task.inputs.size() > 1) label += fmt::format(" and {} more", task.inputs.size() - 1);
  return task.output.empty() ? label : fmt::format("{} -> {}", label, task.output);
}

}  // namespace

void BuildSummary::add(const TaskReport& task) {
  ++counts_.at(static_cast<std::size_t>(task.status));
  std::vector<std::string> files;
  for (const Seen& file : task.files) {
    bytes_[file.format.empty() ? "other" : file.format] += file.bytes;
    files.push_back(file.path);
  }
  if (console_.wants_json()) {
    tasks_.push_back({{"run", task.command},
                      {"job", task.place},
                      {"inputs", task.inputs},
                      {"output", task.output},
                      {"status", name_of(task.status)},
                      {"reason", task.reason},
                      {"files", files},
                      {"stdout", task.out},
                      {"stderr", task.err}});
  } else if (task.status == would_run) {
    console_.print(fmt::format("{}: {}\n", label_of(task), task.reason));
  } else if (!task.out.empty()) {
    console_.print(task.out);
  }
  console_.relay(task.err);
  if (task.status == failed || task.status == failed_check || task.status == skipped) {
    const std::string_view verdict = task.status == failed    ? "failed"
                                     : task.status == skipped ? "was skipped"
                                                              : "found faults";
    console_.error(fmt::format("{}: {} {}{}{}", task.place, label_of(task), verdict,
                               task.reason.empty() ? "" : ": ", task.reason));
  }
}

ExitStatus BuildSummary::close(bool dry_run, int most_at_once) {
  const int failures = count(failed) + count(failed_check);
  std::string text =
      fmt::format("{} {}, {} up to date, {} failed", count(dry_run ? would_run : built),
                  dry_run ? "would run" : "built", count(up_to_date), failures);
  if (count(skipped) > 0) text += fmt::format(", {} skipped", count(skipped));
  for (const auto& [format, bytes] : bytes_) {
    if (!dry_run) text += fmt::format("\n  {:<12}{:>14} bytes", format, fmt::group_digits(bytes));
  }
  console_.note(text);
  console_.result("", {{"built", count(built)},
                       {"up_to_date", count(up_to_date)},
                       {"failed", failures},
                       {"skipped", count(skipped)},
                       {"would_run", count(would_run)},
                       {"most_at_once", most_at_once},
                       {"bytes", bytes_},
                       {"tasks", tasks_}});
  return count(failed) > 0 ? ExitStatus::error
         : failures > 0    ? ExitStatus::failed_check
                           : ExitStatus::success;
}

}  // namespace pbrbake::cli
