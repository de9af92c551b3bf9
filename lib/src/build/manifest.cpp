#include "build/manifest.h"

#include <fmt/ranges.h>

#include "core/toml_file.h"

namespace pbrbake {
namespace {

/// A list that is no list of numbers becomes text with commas.
Value value_in(const TomlFile& file, const toml::node& node, const Field& row) {
  if (row.kind == ValueKind::toggle) return file.boolean(node);
  if (row.kind == ValueKind::path) {
    std::string path = file.text(node);
    std::ranges::replace(path, '\\', '/');
    return path;
  }
  if (node.is_number()) return node.value_or(HUGE_VAL);
  if (node.is_string()) return file.text(node);
  if (!node.is_array())
    file.refuse(node.source(), "{} must be a number, or text in quotes", row.names.front());
  std::vector<double> numbers;
  std::vector<std::string> texts;
  for (const toml::node& one : *node.as_array()) {
    texts.push_back(to_text(value_in(file, one, row)));
    if (one.is_number()) numbers.push_back(one.value_or(HUGE_VAL));
  }
  return numbers.size() == texts.size() ? Value(numbers) : fmt::to_string(fmt::join(texts, ","));
}

void check_placeholders(const TomlFile& file, const toml::node& node, std::string_view text,
                        const Field& row) {
  for (std::size_t at = text.find('{'); at != std::string_view::npos; at = text.find('{', at + 1)) {
    const auto is_here = [&](std::string_view one) {
      return !one.empty() && text.substr(at).starts_with(one);
    };
    if (std::ranges::none_of(placeholders, is_here) && !is_here(row.own_placeholder)) {
      file.refuse(node.source(), "'{}' has an unknown placeholder. There are {}.", text,
                  fmt::join(placeholders, ", "));
    }
  }
}

/// The field's inputs or arguments, from the node of one of its keys.
void add_values(const TomlFile& file, const toml::node& node, const Field& row,
                std::string_view key, Call& call) {
  if (node.is_array() && (row.repeats || row.is_input())) {
    for (const toml::node& one : *node.as_array()) {
      static_cast<void>(file.text(one));
      add_values(file, one, row, key, call);
    }
  } else if (row.is_input()) {
    call.inputs.push_back(to_text(value_in(file, node, row)));
  } else {
    call.arguments.push_back({std::string(key), value_in(file, node, row)});
    check_placeholders(file, node, to_text(call.arguments.back().value), row);
  }
}

/// The commands that can write a file.
const Definition& definition_in(const TomlFile& file, const toml::node& node) {
  static const TomlFile::Keys names = [] {
    TomlFile::Keys writers;
    for (const Definition& one : job_definitions()) {
      if (std::ranges::any_of(one.make()->fields, &Field::is_output)) writers.push_back(one.name);
    }
    return writers;
  }();
  return *std::ranges::find(job_definitions(), names[file.choice(node, names)], &Definition::name);
}

ManifestJob read_job(const TomlFile& file, const toml::table& table) {
  const Definition& definition = definition_in(file, file.required(table, "run"));
  ManifestJob job{&definition,
                  {std::string(definition.name)},
                  fmt::format("{}:{}", file.path().generic_string(), table.source().begin.line)};
  const std::unique_ptr<AnyJob> blank = definition.make();
  TomlFile::Keys known = {"run", "inputs"};
  for (const Field& row : blank->fields) {
    job.takes_folders |= row.role == PathRole::file_or_folder;
    if (!row.is_input()) known.insert(known.end(), row.names.begin(), row.names.end());
  }
  file.check_keys(table, known);
  const Field inputs = field("inputs", ValueKind::path, "", {});
  for (const auto& [key, node] : table) {
    if (key != "run") {
      add_values(file, node, key == "inputs" ? inputs : *find_field(blank->fields, key), key,
                 job.call);
    }
  }
  for (const Field& row : blank->fields) {
    if (row.required)
      static_cast<void>(file.required(table, row.is_input() ? "inputs" : row.names.front()));
  }
  job.runs_for_each_input = runs_for_each_input(blank->fields, job.call);
  if (job.runs_for_each_input && job.call.inputs.empty())
    file.refuse(table.source(), "the job's output is named after its inputs, but it has no inputs");
  return job;
}

}  // namespace

Call ManifestJob::call_for(const std::vector<std::string>& inputs, std::string_view dir) const {
  return runs_for_each_input
             ? call_for_input(*definition, call, inputs.front(), inputs.front(), dir)
             : Call{call.command, inputs, call.arguments};
}

std::vector<ManifestJob> read_manifest(const fs::path& file, const Context& context) {
  const TomlFile toml(file, context);
  toml.check_keys(toml.root(), {"version", "job"});
  std::vector<ManifestJob> jobs;
  for (const toml::table* table : toml.tables("job")) jobs.push_back(read_job(toml, *table));
  if (jobs.empty()) fail(Fault::bad_settings, "{} has no [[job]]", file);
  return jobs;
}

}  // namespace pbrbake
