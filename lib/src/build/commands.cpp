// The public side of the table of commands. It is here because `build` is a command too.

#include "core/output_files.h"
#include "core/text.h"
#include "core/wording.h"
#include "jobs/each_input.h"
#include "jobs/recorder.h"
#include "scene/material.h"

namespace pbrbake {

Definition define_build();

namespace {

constexpr int json_version = 1;

/// The options that belong to a call, and not to its job.
struct CallOptions {
  Context context{};
  bool quiet = false;
  bool json = false;
  std::optional<fs::path> depfile{};
  std::string depfile_target{};
};

Fields common_fields(CallOptions& options) {
  return {
      field("--threads N", options.context.threads, "The most threads to use")
          .by_default("every core"),
      field("--max-texels N", options.context.max_texels, "The largest image to read, such as 1G")
          .as(ValueKind::size)
          .by_default(fmt::format("{}M", Context().max_texels >> 20)),
      field("-q,--quiet", options.quiet, "No progress or summary; warnings still show"),
      field("--json", options.json, "Print the result as JSON")};
}

Fields depfile_fields(const Fields& job_fields, CallOptions& options) {
  if (std::ranges::none_of(job_fields, &Field::is_output)) return {};
  return {field("--depfile FILE", options.depfile, "Write what was read, for Make or Ninja"),
          field("--depfile-target NAME", options.depfile_target, "The depfile's target")
              .by_default("the first file written")};
}

const std::vector<Definition>& all_definitions() {
  static const std::vector<Definition> all = [] {
    std::vector<Definition> definitions = job_definitions();
    definitions.push_back(define_build());
    return definitions;
  }();
  return all;
}

const Definition& find_definition(std::string_view name) {
  std::vector<std::string_view> names;
  for (const Definition& definition : all_definitions()) {
    if (definition.name == lower_case(std::string(name))) return definition;
    names.insert(names.end(),
                 {definition.name, definition.name.substr(0, definition.name.find(' '))});
  }
  fail(Fault::bad_option, "there is no command '{}'.{}", name, did_you_mean(name, names));
}

std::vector<Option> described(const Fields& fields) {
  std::vector<Option> options(fields.size());
  std::ranges::transform(fields, options.begin(), &Field::described);
  return options;
}

const Field& field_named(const Fields& fields, std::string_view command, std::string_view name) {
  if (const Field* row = find_field(fields, name)) return *row;
  std::vector<std::string_view> names;
  for (const Field& row : fields) {
    if (!row.positional) names.insert(names.end(), row.names.begin(), row.names.end());
  }
  const std::size_t dashes = std::min(name.find_first_not_of('-'), name.size());
  fail(Fault::bad_option, "{} has no option '{}'.{}", command, name,
       did_you_mean(name.substr(dashes), names, dashes > 0 ? "--" : ""));
}

/// Takes the call's own options out of it.
void take_options(const Definition& definition, Call& call, CallOptions& options) {
  const std::unique_ptr<AnyJob> blank = definition.make();
  const Fields own = common_fields(options) + depfile_fields(blank->fields, options);
  const Fields all = own + blank->fields;
  for (const Argument& argument : call.arguments) field_named(all, definition.name, argument.name);
  set_fields(own, {.arguments = call.arguments});
  check_range("<threads>", options.context.threads, {0});
  if (options.context.max_texels > 1LL << 31)
    fail(Fault::bad_option, "<max-texels> must be at most 2G");
  if (!options.depfile && !options.depfile_target.empty())
    fail(Fault::bad_option, "<depfile-target> is for <depfile>");
  std::erase_if(call.arguments,
                [&](const Argument& one) { return find_field(own, one.name) != nullptr; });
}

/// Throws Error, before any work, if the depfile could not be written.
void check_depfile(const fs::path& depfile, const PlannedFiles& files) {
  std::vector<fs::path> named = files.reads;
  named.insert(named.end(), files.writes.begin(), files.writes.end());
  if (std::ranges::count(named, full_path(depfile), full_path) > 0)
    fail(Fault::protected_file, "<depfile> is '{}', which is also an input or an output", depfile);
  if (depfile.generic_string().find("{stem}") != std::string::npos)
    fail(Fault::bad_option, "<depfile> is one file for all inputs, so it takes no {{stem}}");
  OutputFiles(named, {}).add(depfile, {});
}

Summary run_call(Call call, CallOptions& options,
                 const std::function<void(const Report&)>& on_part) {
  const Definition& definition = find_definition(call.command);
  take_options(definition, call, options);
  Context context = options.context;
  if (options.quiet) context.on_progress = {};
  const std::vector<Call> calls = split_by_input(definition, call);
  const std::unique_ptr<AnyJob> job = calls.empty() ? make_job(definition, call) : nullptr;
  const PlannedFiles files = !job              ? plan_each(definition, calls)
                             : options.depfile ? planned_files(*job)
                                               : PlannedFiles();
  Recorder recorder;
  if (options.depfile || !job) context.file_log = &recorder;
  if (options.depfile) check_depfile(*options.depfile, files);
  const Reporting reporting{options.json, on_part, call.wording};
  // The outputs wait for their depfile, which can be made only after them.
  OutputFiles outputs({}, context);
  const Context own = options.depfile ? outputs.gathering(context) : context;
  Summary summary =
      job ? run_job(*job, own, reporting) : run_each(definition, calls, own, reporting);
  if (options.depfile && summary.status != ExitStatus::error) {
    std::vector<fs::path> written = outputs.paths();
    if (!job)
      std::ranges::sort(written, {}, [](const fs::path& path) { return path.generic_string(); });
    recorder.write_depfile(*options.depfile, options.depfile_target, written, own);
  }
  if (options.depfile) outputs.commit();
  // Which of several inputs is done first is left to chance.
  if (!job) summary.json["files"] = recorder.sorted_outputs(options.depfile.value_or(""));
  return summary;
}

Json public_json(const Diagnostic& one, const OptionWording& wording) {
  return {{"code", one.code},
          {"severity", one.is_error ? "error" : "warning"},
          {"file", one.file.generic_string()},
          {"place", one.place},
          {"options", one.options()},
          {"finding", Diagnostic::worded(one.finding, wording)},
          {"advice", Diagnostic::worded(one.advice, wording)},
          {"message", one.text(wording)}};
}

/// `all` has the diagnostics that were shown along the way too.
std::string json_text(const Summary& summary, const std::vector<Diagnostic>& all,
                      const OptionWording& wording) {
  Json whole = {{"version", json_version}};
  if (summary.json.is_object()) whole.update(summary.json);
  Json warnings = Json::array();
  Json diagnostics = Json::array();
  for (const Diagnostic& one : all) {
    const Json json = public_json(one, wording);
    if (!diagnostics.empty() && diagnostics.back() == json) continue;
    diagnostics.push_back(json);
    if (!one.is_error) warnings.push_back(json["message"]);
  }
  whole.update({{"warnings", warnings}, {"diagnostics", diagnostics}});
  return whole.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string error_json(const Error& error) {
  return json_text({}, {error.diagnostic()}, {});
}

std::vector<Command> commands() {
  return {all_definitions().begin(), all_definitions().end()};
}

std::vector<Option> options_of(const Command& command) {
  CallOptions options;
  const std::unique_ptr<AnyJob> blank = find_definition(command.name).make();
  std::vector<Option> all = described(blank->fields + depfile_fields(blank->fields, options));
  if (!takes_many_inputs(blank->fields)) return all;
  for (Option& option : all) {
    option.repeats |= option.positional && option.kind == ValueKind::path;
    if (option.letter == 'o' && option.value_name == "FILE")
      option.help += ". For many inputs, a folder/ or a name with {stem}";
  }
  return all;
}

std::vector<Option> common_options() {
  CallOptions options;
  return described(common_fields(options));
}

Command find_command(std::string_view name) {
  return static_cast<const Command&>(find_definition(name));
}

Option find_option(const Command& command, std::string_view name) {
  CallOptions options;
  const std::unique_ptr<AnyJob> blank = find_definition(command.name).make();
  return field_named(
             blank->fields + depfile_fields(blank->fields, options) + common_fields(options),
             command.name, name)
      .described();
}

Report run(const Call& call, const Context& context,
           const std::function<void(const Report&)>& on_part) {
  Report report;
  const auto add = [&report](const Report& part) {
    report.output += part.output;
    std::ranges::copy(part.diagnostics, std::back_inserter(report.diagnostics));
    std::ranges::copy(part.notes, std::back_inserter(report.notes));
  };
  std::vector<Diagnostic> all;
  const auto pass_on = [&](const Report& part) {
    std::ranges::copy(part.diagnostics, std::back_inserter(all));
    on_part ? on_part(with_messages(part, call.wording)) : add(part);
  };
  CallOptions options;
  Summary summary = attempt(context, [&](const Context& own) {
    options.context = own;
    return run_call(call, options, pass_on);
  });
  std::ranges::copy(summary.diagnostics, std::back_inserter(all));
  if (options.json) summary.output = json_text(summary, all, call.wording);
  if (options.quiet) summary.notes.clear();
  add(summary);
  report.status = summary.status;
  report.textures = std::move(summary.textures);
  return with_messages(std::move(report), call.wording);
}

}  // namespace pbrbake
