#include "core/toml_file.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "core/text.h"
#include "core/toml_text.h"
#include "core/wording.h"

namespace pbrbake {
namespace {

constexpr int current_version = 1;

}  // namespace

TomlFile::TomlFile(const std::filesystem::path& file, const Context& context)
    : TomlFile(file, reading_file(file, [&] { return read_text(file, context); })) {}

TomlFile::TomlFile(std::filesystem::path name, std::string_view content) : path_(std::move(name)) {
  const TomlText prepared = prepare_toml(content);
  if (prepared.too_deep_at) {
    fail(Fault::over_limit, "{}:{}: a key is over the limit of {} parts", path_,
         *prepared.too_deep_at, max_key_parts);
  }
  try {
    root_ = toml::parse(prepared.text);
  } catch (const toml::parse_error& error) {
    if (error.description().find("utf-8") != std::string_view::npos)
      refuse(error.source(), "it is not in UTF-8 or UTF-16. Save it as one of those.");
    refuse(error.source(), "it is not valid TOML. {}", error.description());
  }
  if (const toml::node* version = root_.get("version");
      version != nullptr && version->value<int>() != current_version) {
    refuse(version->source(), "this pbrbake reads files of version {} only, written without quotes",
           current_version);
  }
}

void TomlFile::check_keys(const toml::table& table, const Keys& known) const {
  for (const auto& [key, value] : table) {
    if (std::ranges::count(known, key.str()) == 0) {
      refuse(key.source(), "unknown key '{}'.{}\nThe keys here are {}.", key.str(),
             did_you_mean(key.str(), known), fmt::join(known, ", "));
    }
  }
}

const toml::node& TomlFile::required(const toml::table& table, std::string_view key) const {
  if (!table.contains(key)) refuse(table.source(), "the key '{}' is missing", key);
  return table.at(key);
}

const toml::table& TomlFile::table(const toml::node& node) const {
  if (!node.is_table()) refuse(node.source(), "expected a table");
  return *node.as_table();
}

std::vector<const toml::table*> TomlFile::tables(std::string_view key) const {
  std::vector<const toml::table*> all;
  const toml::node* node = root_.get(key);
  if (node == nullptr) return all;
  if (!node->is_array()) refuse(node->source(), "expected tables, each under [[{}]]", key);
  for (const toml::node& one : *node->as_array()) all.push_back(&table(one));
  return all;
}

bool TomlFile::boolean(const toml::node& node) const {
  if (!node.is_boolean()) refuse(node.source(), "expected true or false");
  return node.as_boolean()->get();
}

double TomlFile::number(const toml::node& node, std::string_view key, double least,
                        double most) const {
  const double value = node.is_number() ? node.value_or(least - 1) : least - 1;
  if (!(value >= least && value <= most))
    refuse(node.source(), "{} must be a number from {} to {}", key, least, most);
  return value;
}

std::string TomlFile::text(const toml::node& node) const {
  if (!node.is_string()) refuse(node.source(), "expected text in quotes");
  std::string value = node.as_string()->get();
  if (value.find_first_not_of(' ') == std::string::npos) refuse(node.source(), "the text is empty");
  return value;
}

std::vector<std::string> TomlFile::texts(const toml::node& node) const {
  if (!node.is_array()) return {text(node)};
  std::vector<std::string> all;
  for (const toml::node& one : *node.as_array()) all.push_back(text(one));
  return all;
}

std::size_t TomlFile::choice(const toml::node& node,
                             std::span<const std::string_view> names) const {
  const std::string word = lower_case(node.value_or(std::string()));
  const auto found = std::ranges::find(names, word);
  if (found == names.end()) {
    refuse(node.source(), "expected one of \"{}\".{}", fmt::join(names, "\", \""),
           did_you_mean(word, names));
  }
  return found - names.begin();
}

}  // namespace pbrbake
