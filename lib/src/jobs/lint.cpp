#include "core/output_files.h"
#include "core/text.h"
#include "jobs/describe.h"
#include "lint/reports.h"
#include "scene/material.h"

namespace pbrbake {
namespace {

/// The command's switches. A program calls `explain_rule` or `find_materials` instead.
struct LintCommand : LintJob {
  bool fix = false;
  bool advice = false;
  bool explain_files = false;
  std::optional<std::string> explain{};
  Reporting reporting{};
};

/// In the order of ReportFormat.
constexpr auto report_extensions =
    std::to_array<std::string_view>({".txt", ".json", ".sarif", ".xml", ".html"});

ReportFormat report_format(const LintJob& job) {
  if (job.report || !job.output) return job.report.value_or(ReportFormat::text);
  require_extension(*job.output, {report_extensions.begin(), report_extensions.end()});
  return static_cast<ReportFormat>(std::ranges::find(report_extensions, extension_of(*job.output)) -
                                   report_extensions.begin());
}

Fields fields(LintCommand& job) {
  LintOptions& options = job.options;
  return material_fields(job.sources) +
         Fields{map_field("--mask", job.sources, "mask",
                          "Check only where this is at least half white"),
                field("--wet", options.wet, "Allow for wetness in every material"),
                preset_field(options.preset),
                field("--require-checked", options.require_checked,
                      "Fail on a picture that is neither checked nor excluded"),
                field("--report,--format FORMAT", job.report, "The report's format")
                    .by_default("by -o, or text"),
                field("-o,--output PATH", job.output,
                      "The report's file, or with --fix the folder for the copies")
                    .as(PathRole::output_file),
                field("--fix", job.fix,
                      "Write mended copies of the files whose faults are sure and small"),
                field("--advice", job.advice,
                      "For each error, say how to mend it and give a waiver to paste"),
                field("--overlays DIR", options.overlay_folder,
                      "Write pictures of where maps are out of range")
                    .as(PathRole::output_folder),
                field("--baseline FILE", options.baseline,
                      "Fail only on findings that this file lacks"),
                field("--write-baseline FILE", options.write_baseline,
                      "Record the findings, to be accepted from now on")
                    .as(PathRole::output_file),
                field("--explain-files", job.explain_files,
                      "Show what each file is taken for, and check nothing"),
                field("--explain RULE", job.explain,
                      "Say what a rule checks and why. `all` explains every rule")};
}

void plan(const LintCommand& job, PlannedFiles& files) {
  if (!job.fix || !job.output) return;
  files.writes.erase(files.writes.begin());
  files.prefixes.push_back((*job.output / "").generic_string());
}

/// With --fix, -o is not the report but the folder for the copies.
LintJob job_of(const LintCommand& command) {
  LintJob job = static_cast<const LintJob&>(command);
  if (command.explain_files &&
      (job.output || job.report || job.options.overlay_folder || job.options.write_baseline)) {
    fail(Fault::bad_option,
         "<explain-files> checks nothing, so it has no report and writes no files");
  }
  if (command.fix && !job.output) {
    fail(Fault::bad_option,
         "<fix> needs <output=DIR> for its copies.\nIt never changes the originals.");
  }
  if (command.fix && job.output &&
      std::ranges::count(report_extensions, extension_of(*job.output)) > 0) {
    fail(Fault::bad_option,
         "with <fix>, <output> is the folder for the copies, but {} is a report's name.\nFor a "
         "report too, pass <report=FORMAT> and redirect the output.",
         *job.output);
  }
  if (command.advice &&
      (command.reporting.json ||
       (!job.output || command.fix ? job.report : std::nullopt).value_or(ReportFormat::text) !=
           ReportFormat::text)) {
    fail(Fault::bad_option,
         "<advice> is text, but standard output has a report of another format.\nGive the report a "
         "file with <output>.");
  }
  if (command.fix) job.options.fix_folder = std::exchange(job.output, std::nullopt);
  if (command.reporting.json && !job.output && job.report && job.report != ReportFormat::json) {
    fail(Fault::bad_option,
         "<json> and <report> both want standard output.\nGive the report a file with <output>.");
  }
  return job;
}

/// The command that accepts what this one found.
std::string baseline_command(const LintJob& job, const LintResult& result) {
  std::string command = "pbrbake lint";
  const auto add = [&](std::string_view flag, const std::string& value) {
    command += fmt::format(
        "{} {}", flag, shell_word(value.starts_with('-') && value != "-" ? "./" + value : value));
  };
  for (const fs::path& path : job.sources.paths) add("", path.generic_string());
  for (const auto& [role, file, channel] : job.sources.maps) {
    add(" --map", fmt::format("{}={}{}{}", role, file.name().generic_string(),
                              channel.empty() ? "" : ":", channel));
  }
  if (job.sources.settings) add(" --settings", job.sources.settings->generic_string());
  if (job.options.preset) add(" --preset", std::string(name_of(*job.options.preset)));
  if (job.options.wet) command += " --wet";
  if (job.options.require_checked) command += " --require-checked";
  add(" --write-baseline",
      result.baselines.size() == 1
          ? result.baselines[0].lexically_proximate(full_path(".")).generic_string()
          : "lint-baseline.json");
  return command;
}

std::vector<std::string> closing_notes(const LintJob& job, const LintResult& result) {
  std::vector<std::string> notes = density_notes(result);
  notes.push_back(lint_summary(result));
  const std::vector<std::string> counts = findings_by_rule(result);
  for (const std::string& line : counts) notes.push_back("  " + line);
  if (counts.empty()) return notes;
  notes.emplace_back(
      result.baselines.size() == 1
          ? "To accept these too:"
          : "To accept these, write a baseline, and pass it as --baseline from then on:");
  notes.push_back("  " + baseline_command(job, result));
  return notes;
}

Summary summarise(LintCommand& command, const Context& context) {
  if (const std::optional<std::string>& rule = command.explain)
    return {{.output = explain_rule(*rule)}, {{"rule", *rule}, {"text", explain_rule(*rule)}}};
  const LintJob job = job_of(command);
  const LintResult result = command.explain_files
                                ? find_materials(listed_sources(job.sources), context)
                                : run(job, context);
  const ReportFormat printed = command.reporting.json ? ReportFormat::json
                               : job.output           ? ReportFormat::text
                                                      : report_format(job);
  Summary summary = wrote(result.written);
  if (command.reporting.json) {
    summary.json = lint_json(result);
  } else {
    summary.output = command.explain_files && printed == ReportFormat::text
                         ? explain_files(result)
                         : lint_report(result, printed);
  }
  if (command.advice) summary.output += lint_advice(result);
  if (job.output)
    summary.notes.insert(summary.notes.begin(), "wrote " + job.output->generic_string());
  if (command.explain_files) {
    summary.json.erase("findings");
    summary.json.erase("suppressed");
  } else {
    std::ranges::copy(closing_notes(job, result), std::back_inserter(summary.notes));
  }
  for (const auto& [file, reason, cause] : result.unreadable) {
    if (printed != ReportFormat::text)
      summary.diagnostics.push_back(located(cause, in_file(file, "cannot read ")));
  }
  if (count_findings(result, Severity::error) > 0) summary.status = ExitStatus::failed_check;
  if (!result.unreadable.empty()) summary.status = ExitStatus::error;
  return summary;
}

}  // namespace

LintResult run(LintJob job, const Context& context) {
  const std::optional<fs::path>& baseline = job.options.write_baseline;
  for (const auto& output : {job.output, job.options.fix_folder}) {
    if (output && baseline && full_path(*baseline) == full_path(*output))
      fail(Fault::output_clash, "<output> and <write-baseline> both name {}", *output);
  }
  const ReportFormat format = report_format(job);
  job.options.previews |= format == ReportFormat::html;
  OutputFiles files({}, context);
  const Context together = files.gathering(context);
  LintResult result = lint(listed_sources(job.sources), job.options, together);
  if (job.output) save_report(*job.output, result, format, together);
  files.commit();
  return result;
}

Definition define_lint() {
  return define<LintCommand>({"lint", "Check PBR textures for values that no real material has",
                              "pbrbake lint wall_albedo.png\n"
                              "pbrbake lint textures -o report.html\n"
                              "pbrbake lint --map albedo=wall.png --map roughness=wall.png:g\n"
                              "pbrbake lint --explain albedo-too-dark"},
                             {fields, summarise, plan});
}

}  // namespace pbrbake
