#include "jobs/call.h"

#include "core/wording.h"
#include "io/face_names.h"
#include "project/allowed_paths.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

/// Takes from `inputs` those that are for this field.
std::vector<Argument> arguments_for(const Fields& fields, const Field& row, const Call& call,
                                    std::span<const std::string>& inputs) {
  std::vector<Argument> own;
  for (const Argument& argument : call.arguments) {
    if (find_field(fields, argument.name) != &row) continue;
    if (!row.repeats) own.clear();
    own.push_back(argument);
  }
  const bool takes_all =
      row.repeats && (row.role != PathRole::faces || inputs.size() == face_suffixes.size());
  while (row.is_input() && !inputs.empty() && (own.empty() || takes_all)) {
    own.push_back({row.label(), inputs.front()});
    inputs = inputs.subspan(1);
  }
  return own;
}

bool is_output_folder(const Fields& fields, const Argument& argument) {
  const Field* row = find_field(fields, argument.name);
  return row != nullptr && row->letter == 'o' && !row->extensions.empty() &&
         to_text(argument.value).ends_with('/');
}

std::string filled_in(std::string text, const fs::path& input, std::string_view dir) {
  if (dir.empty() && text.find("{dir}") != std::string::npos) {
    // A folder whose whole name is {dir} is left out, so that no path comes to start at the root.
    fs::path rest;
    for (const fs::path& name : fs::path(text)) {
      if (name != "{dir}") rest /= name;
    }
    text = !rest.empty() ? rest.generic_string() : text.ends_with('/') ? "./" : ".";
  }
  const std::array parts = {input.stem().string(), input.filename().string(), std::string(dir)};
  std::string filled;
  for (std::string_view rest = text; !rest.empty();) {
    const auto* found = std::ranges::find_if(
        placeholders, [&](std::string_view one) { return rest.starts_with(one); });
    const bool plain = found == placeholders.end();
    filled += plain ? rest.substr(0, 1) : parts.at(found - placeholders.begin());
    rest.remove_prefix(plain ? 1 : found->size());
  }
  return filled;
}

}  // namespace

void AnyJob::add_reference_fields() {
  if (std::ranges::none_of(fields, &Field::refers)) return;
  fields.push_back(
      field("--allow-path DIR", allowed_paths_,
            "Models and materials may refer to files in this folder too. May be repeated")
          .as(PathRole::none));
}

Context AnyJob::allowing_paths(Context context) const {
  for (const fs::path& folder : allowed_paths_) {
    if (std::error_code ignored; !fs::exists(folder, ignored))
      fail(Fault::bad_option, "<allow-path> is '{}', which does not exist", folder);
    context.allowed_paths.push_back(folder);
  }
  // The jobs for materials see to their settings themselves.
  if (std::ranges::none_of(fields, &Field::refers) || find_field(fields, "settings") != nullptr)
    return context;
  MaterialSources named;
  for (const Field& row : fields) {
    for (const Value& value : row.refers || row.is_input() ? row.load() : std::vector<Value>())
      named.paths.emplace_back(to_text(value));
  }
  return with_allowed_paths(context, named);
}

std::string set_fields(const Fields& fields, const Call& call) {
  std::string text = call.command;
  std::span<const std::string> inputs = call.inputs;
  for (const Field& row : fields) {
    const std::vector<Argument> own = arguments_for(fields, row, call, inputs);
    if (row.required && own.empty() && !(call.in_memory && row.may_stay_in_memory))
      fail(Fault::bad_option, "{} is required", format_marked(row.mention()));
    for (const auto& [name, value] : own)
      text += fmt::format(" {} {:?}", row.label(), to_text(row.set(name, value)));
  }
  if (inputs.empty()) return text;
  if (inputs.size() == call.inputs.size())
    fail(Fault::bad_option, "{} takes no inputs", call.command);
  fail(Fault::output_clash,
       "{} inputs would all be written to one output.\nPut {{stem}} in its name, or end it with a "
       "slash.{}",
       call.inputs.size(),
       std::ranges::count(fields, PathRole::faces, &Field::role) == 0
           ? ""
           : fmt::format("\nIf {} is a face of a cube, pass all six", call.inputs[0]) +
                 missing_faces({call.inputs.begin(), call.inputs.end()}));
}

std::unique_ptr<AnyJob> make_job(const Definition& definition, const Call& call) {
  std::unique_ptr<AnyJob> job = definition.make();
  job->cache_key = set_fields(job->fields, call);
  for (const Input& texture : call.textures) {
    for (const Field& row : job->fields) {
      const bool named = std::ranges::count(row.load(), Value(texture.name().generic_string())) > 0;
      if (!row.attach(texture) && named && row.kind == ValueKind::path) {
        fail(Fault::bad_option, "{} takes the name of a file, and no texture",
             format_marked(row.mention()));
      }
    }
  }
  return job;
}

PlannedFiles planned_files(const AnyJob& job) {
  PlannedFiles files;
  for (const Field& row : job.fields) {
    if (row.role == PathRole::none) continue;
    for (const Value& value : row.load()) {
      const fs::path path = to_text(value);
      if (row.role == PathRole::scene) files.scene = path;
      if (row.role == PathRole::output_folder)
        files.prefixes.push_back((path / "").generic_string());
      if (row.role == PathRole::output_file) files.writes.push_back(path);
      if (!row.is_output()) files.reads.push_back(path);
    }
  }
  job.plan(files);
  return files;
}

bool runs_for_each_input(const Fields& fields, const Call& call) {
  return std::ranges::any_of(call.arguments, [&](const Argument& argument) {
    const auto has = [text = to_text(argument.value)](std::string_view one) {
      return text.find(one) != std::string::npos;
    };
    return std::ranges::any_of(placeholders, has) || is_output_folder(fields, argument);
  });
}

Call call_for_input(const Definition& definition, const Call& call, const std::string& input,
                    const fs::path& name, std::string_view dir) {
  Call own{call.command, {input}, call.arguments, call.textures};
  for (Argument& argument : own.arguments) {
    if (auto* text = std::get_if<std::string>(&argument.value)) *text = filled_in(*text, name, dir);
  }
  for (Argument& argument : own.arguments) {
    if (!to_text(argument.value).ends_with('/')) continue;
    const std::unique_ptr<AnyJob> job = make_job(definition, own);
    if (!is_output_folder(job->fields, argument)) continue;
    std::string extension = job->extension();
    if (extension.empty()) extension = find_field(job->fields, "output")->extensions.front();
    std::get<std::string>(argument.value) += name.stem().string() + extension;
  }
  return own;
}

Diagnostic about_input(const std::string& input, Diagnostic diagnostic) {
  return diagnostic.file.empty() ? located(std::move(diagnostic), in_file(input)) : diagnostic;
}

Report with_messages(Report report, const OptionWording& wording) {
  report.warnings = report.errors = {};
  for (const Diagnostic& one : report.diagnostics)
    (one.is_error ? report.errors : report.warnings).push_back(one.text(wording));
  return report;
}

Summary attempt(const Context& context, const std::function<Summary(const Context&)>& action) {
  std::vector<Diagnostic> warnings;
  Summary summary{{ExitStatus::error}, Json()};
  try {
    summary = action(collecting(warnings, context));
  } catch (const Error& error) {
    summary.diagnostics = {error.diagnostic()};
  } catch (const std::bad_alloc&) {
    summary.diagnostics = {make_error(Fault::over_limit, "out of memory")};
  } catch (const std::exception& error) {
    summary.diagnostics = {make_error(Fault::failed, "{}", error.what())};
  }
  summary.diagnostics.insert(summary.diagnostics.begin(), warnings.begin(), warnings.end());
  return summary;
}

Summary run_job(AnyJob& job, const Context& context, const Reporting& reporting) {
  return attempt(context, [&](const Context& own) {
    for (const Field& row : job.fields) {
      if (row.role != PathRole::output_folder || row.load().empty()) continue;
      const std::string folder = to_text(row.load().front());
      if (std::error_code ignored; is_picture_name(folder) && !fs::is_directory(folder, ignored)) {
        fail(Fault::bad_option,
             "{} is '{}', but must be a folder.\nIf that is its name, end it with a slash.",
             format_marked(row.mention()), folder);
      }
    }
    Summary summary = job.run(own, reporting);
    const Field* output = find_field(job.fields, "output");
    if (output == nullptr || !output->load().empty()) summary.textures.clear();
    return summary;
  });
}

}  // namespace pbrbake
