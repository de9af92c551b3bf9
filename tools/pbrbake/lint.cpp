#include "pbrbake/lint.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"
#include "material/material.h"
#include "material_flags.h"

namespace pbrbake::cli {
namespace {

/// In the order of ReportFormat.
constexpr auto extensions =
    std::to_array<std::string_view>({".txt", ".json", ".sarif", ".xml", ".html"});

std::optional<ReportFormat> format_by_name(const std::filesystem::path& file) {
  for (std::size_t i = 0; i < extensions.size(); ++i) {
    if (has_extension(file, extensions.at(i))) return static_cast<ReportFormat>(i);
  }
  return std::nullopt;
}

class Lint final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"lint", "Check PBR textures for values that no real material has",
            "  pbrbake lint wall_albedo.png\n"
            "  pbrbake lint textures -o report.html\n"
            "  pbrbake lint --map albedo=wall.png --map roughness=wall.png:g\n"
            "  pbrbake lint --explain albedo-too-dark"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {materials_.flags(),
         {materials_.map_flag("--mask", "mask", "Check only where this is white"),
          toggle("--wet", options_.wet, "Allow for wetness in every material"),
          option("--preset", "NAME", options_.preset, "Ranges: " + choices<LintPreset>(", ")),
          option("--report", "FORMAT", format_, choices<ReportFormat>(", ") + " [by -o, or text]"),
          option("-o,--output", "PATH", output_,
                 "The report's file, or with --fix the folder for the copies"),
          toggle("--fix", fix_, "Write copies that are eased into range"),
          written(option("--overlays", "DIR", options_.overlay_folder,
                         "Write pictures of where maps are out of range")),
          option("--baseline", "FILE", options_.baseline,
                 "Fail only on findings that this file lacks"),
          written(option("--write-baseline", "FILE", options_.write_baseline,
                         "Record the findings, to be accepted from now on")),
          toggle("--explain-files", explain_files_,
                 "Show what each file is taken for, and check nothing"),
          option("--explain", "RULE", rule_, "Say what a rule checks and why; or all")}});
  }

  void foresee(Outputs& outputs) const override {
    if (!fix_ || !output_) return;
    outputs.files.erase(outputs.files.begin());
    outputs.prefixes.push_back((*output_ / "").string());
  }

  ExitStatus run(Console& console) override {
    if (rule_) {
      console.result(explain_rule(*rule_), {{"rule", *rule_}, {"text", explain_rule(*rule_)}});
      return ExitStatus::success;
    }
    const MaterialSources sources = materials_.sources();
    check_flags();
    if (fix_) options_.fix_folder = std::exchange(output_, std::nullopt);
    const ReportFormat format = choose_format(console);
    options_.previews = format == ReportFormat::html;
    const LintResult result = explain_files_ ? find_materials(sources, console.context())
                                             : lint(sources, options_, console.context());

    if (output_) save_report(*output_, result, format, console.context());
    const ReportFormat shown = console.wants_json() ? ReportFormat::json
                               : output_            ? ReportFormat::text
                                                    : format;
    const std::string text = explain_files_ && !console.wants_json() ? explain_files(result)
                                                                     : lint_report(result, shown);
    Json json = console.wants_json() ? Json::parse(text) : Json::object();
    if (explain_files_) {
      json.erase("findings");
      json.erase("suppressed");
    }
    console.result(text, json);
    for (const auto& [file, reason] :
         shown == ReportFormat::text ? std::vector<SkippedFile>() : result.unreadable) {
      console.error("cannot read " + file.string() + ": " + reason);
    }
    if (!explain_files_) console.note(lint_summary(result));
    if (output_) console.note("wrote " + output_->string());
    if (!result.written.empty()) console.note("wrote " + describe_files(result.written));
    if (!result.unreadable.empty()) return ExitStatus::error;
    return count_findings(result, Severity::error) > 0 ? ExitStatus::failed_check
                                                       : ExitStatus::success;
  }

 private:
  void check_flags() const {
    if (explain_files_ &&
        (output_ || format_ || options_.overlay_folder || options_.write_baseline))
      throw Error("--explain-files checks nothing, so it has no report and writes no files");
    if (fix_ && !output_)
      throw Error("--fix needs -o DIR for its copies. It never changes the originals.");
    if (!output_) return;
    if (fix_ && format_by_name(*output_)) {
      throw Error(
          fmt::format("with --fix, -o is the folder for the copies, but {} is a report's "
                      "name.\nFor a report too, pass --report FORMAT and redirect the output.",
                      output_->string()));
    }
    if (options_.write_baseline && full_path(*options_.write_baseline) == full_path(*output_))
      throw Error(fmt::format("-o and --write-baseline both name {}", output_->string()));
  }

  [[nodiscard]] ReportFormat choose_format(const Console& console) const {
    if (console.wants_json() && !output_ &&
        format_.value_or(ReportFormat::json) != ReportFormat::json) {
      throw Error("--json and --report both want standard output. Give the report a file with -o.");
    }
    if (format_ || !output_) return format_.value_or(ReportFormat::text);
    require_extension(*output_, {extensions.begin(), extensions.end()});
    return format_by_name(*output_).value_or(ReportFormat::text);
  }

  MaterialFlags materials_;
  LintOptions options_;
  std::optional<ReportFormat> format_;
  std::optional<std::filesystem::path> output_;
  std::optional<std::string> rule_;
  bool fix_ = false;
  bool explain_files_ = false;
};

}  // namespace

std::unique_ptr<Command> make_lint() {
  return std::make_unique<Lint>();
}

}  // namespace pbrbake::cli
