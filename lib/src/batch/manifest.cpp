#include "batch/manifest.h"

#include <algorithm>

#include "core/toml_file.h"

namespace pbrbake {
namespace {

constexpr auto placeholders = std::to_array<std::string_view>({"{stem}", "{name}", "{dir}"});

std::string with_slashes(std::string path) {
  std::ranges::replace(path, '\\', '/');
  return path;
}

std::string value_text(const TomlFile& file, const toml::node& node, const JobKey& key) {
  if (key.is_switch) return file.boolean(node) ? "true" : "false";
  if (key.is_path) return with_slashes(file.text(node));
  if (node.is_integer()) return std::to_string(node.as_integer()->get());
  if (node.is_floating_point()) return fmt::to_string(node.as_floating_point()->get());
  if (!node.is_string())
    file.refuse(node.source(), "{} must be a number, or text in quotes", key.name);
  return file.text(node);
}

std::vector<std::string> values_of(const TomlFile& file, const toml::node& node,
                                   const JobKey& key) {
  if (!node.is_array() || key.is_switch || (key.is_path && !key.repeats))
    return {value_text(file, node, key)};
  std::vector<std::string> values;
  for (const toml::node& one : *node.as_array()) values.push_back(value_text(file, one, key));
  return key.repeats ? values : std::vector{fmt::format("{}", fmt::join(values, ","))};
}

bool has_placeholder(const TomlFile& file, const toml::node& node, std::string_view value) {
  for (std::size_t at = value.find('{'); at != std::string_view::npos;
       at = value.find('{', at + 1)) {
    if (std::ranges::none_of(placeholders, [&](std::string_view one) {
          return value.substr(at).starts_with(one);
        })) {
      file.refuse(node.source(), "'{}' has an unknown placeholder. There are {}.", value,
                  fmt::join(placeholders, ", "));
    }
  }
  return value.find('{') != std::string_view::npos;
}

/// Leaves out each folder whose whole name is {dir}, so that no path comes to start at the root.
std::string without_dir_folders(const std::filesystem::path& path) {
  std::filesystem::path rest;
  for (const std::filesystem::path& name : path) {
    if (name != "{dir}") rest /= name;
  }
  return rest.empty() ? "." : rest.string();
}

Job read_job(const TomlFile& file, const toml::table& table, const Commands& commands) {
  const std::vector<std::string> names = commands.names();
  Job job{
      {names[file.choice(file.required(table, "run"), TomlFile::Keys(names.begin(), names.end()))]},
      fmt::format("{}:{}", file.path().string(), table.source().begin.line)};
  const std::vector<JobKey> keys = commands.keys(job.call.command);
  TomlFile::Keys known = {"run", "inputs"};
  for (const JobKey& key : keys) {
    job.takes_folders |= key.is_positional && key.takes_folders;
    if (!key.is_positional || !key.is_path) known.emplace_back(key.name);
  }
  file.check_keys(table, known);
  if (const toml::node* inputs = table.get("inputs"))
    job.call.inputs = values_of(file, *inputs, {.repeats = true, .is_path = true});
  for (const JobKey& key : keys) {
    const toml::node* node = key.is_positional && key.is_path ? nullptr : table.get(key.name);
    if (node == nullptr) continue;
    for (std::string& value : values_of(file, *node, key)) {
      job.fans_out |= has_placeholder(file, *node, value);
      if (!key.is_switch || value == "true")
        job.call.options.emplace_back(key.name, std::move(value));
    }
  }
  if (job.fans_out && job.call.inputs.empty())
    file.refuse(table.source(), "the job has a placeholder, but no inputs to fill it");
  return job;
}

}  // namespace

Call Job::call_for(std::vector<std::string> inputs, std::string_view dir) const {
  Call filled{call.command, std::move(inputs), call.options};
  if (!fans_out) return filled;
  const std::filesystem::path input = filled.inputs.front();
  const std::array<std::string, placeholders.size()> parts = {
      input.stem().string(), input.filename().string(), std::string(dir)};
  for (auto& [key, value] : filled.options) {
    if (dir.empty() && value.find("{dir}") != std::string::npos) value = without_dir_folders(value);
    for (std::size_t at = value.find('{'); at != std::string::npos; at = value.find('{', at)) {
      const std::size_t length = value.find('}', at) + 1 - at;
      const std::string& part = parts.at(std::ranges::find(placeholders, value.substr(at, length)) -
                                         placeholders.begin());
      value.replace(at, length, part);
      at += part.size();
    }
  }
  return filled;
}

std::vector<Job> read_manifest(const std::filesystem::path& file, const Commands& commands) {
  const TomlFile toml(file, Context());
  toml.check_keys(toml.root(), {"version", "job"});
  std::vector<Job> jobs;
  for (const toml::table* table : toml.tables("job"))
    jobs.push_back(read_job(toml, *table, commands));
  if (jobs.empty()) fail("{} has no [[job]]", file.string());
  return jobs;
}

}  // namespace pbrbake
