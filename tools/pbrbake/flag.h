#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pbrbake/error.h"
#include "pbrbake/names.h"

namespace pbrbake::cli {

/// One flag or positional argument. The command line, manifests, the man page and completion all go
/// by it.
struct Flag {
  /// "--size", "-o,--output", or a bare word for a positional argument.
  std::string names;
  /// What the help calls its value; empty for a switch.
  std::string value_name;
  std::string help;
  /// Called with each value. Throws Error with what it expected.
  std::function<void(const std::string&)> set;
  bool required = false;
  bool repeated = false;
  /// It names a file or a folder to write.
  bool writes = false;
  std::vector<std::string_view> choices{};

  [[nodiscard]] bool is_positional() const { return !names.starts_with('-'); }
  /// "output" for "-o,--output".
  [[nodiscard]] std::string key() const {
    return is_positional() ? names : names.substr(names.find("--") + 2);
  }
  [[nodiscard]] bool is_path() const;
  /// `set`, with the flag's name and the value in its Error.
  void apply(const std::string& text, std::string_view name) const;
};

void parse(const std::string& text, bool& value);
void parse(const std::string& text, int& value);
void parse(const std::string& text, double& value);
void parse(const std::string& text, std::string& value);
void parse(const std::string& text, std::filesystem::path& value);
/// Numbers with commas between them.
void parse(const std::string& text, std::vector<double>& values);
template <std::size_t count>
void parse(const std::string& text, std::array<double, count>& values) {
  std::vector<double> list;
  parse(text, list);
  if (list.size() != count)
    throw Error(std::to_string(count) + " numbers with commas between them");
  std::ranges::copy(list, values.begin());
}
/// A number, perhaps with K, M or G for powers of 1024.
[[nodiscard]] double parse_size(const std::string& text);
/// Appends.
void parse(const std::string& text, std::vector<std::filesystem::path>& values);

template <typename Enum>
std::string choices(std::string_view separator) {
  std::string text;
  for (const std::string_view name : Names<Enum>::all) {
    text.append(text.empty() ? "" : separator).append(name);
  }
  return text;
}

template <typename Enum>
  requires std::is_enum_v<Enum>
void parse(const std::string& text, Enum& value) {
  const std::optional<Enum> found = from_name<Enum>(text);
  if (!found) throw Error("one of " + choices<Enum>(", "));
  value = *found;
}

template <typename Value>
void parse(const std::string& text, std::optional<Value>& value) {
  parse(text, value.emplace());
}

template <typename Value>
std::vector<std::string_view> names_of(const Value& /*value*/) {
  if constexpr (requires { Value().has_value(); }) {
    return names_of(typename Value::value_type());
  } else if constexpr (std::is_enum_v<Value>) {
    return {Names<Value>::all.begin(), Names<Value>::all.end()};
  }
  return {};
}

template <typename Value>
Flag option(std::string names, std::string value_name, Value& value, std::string help) {
  const bool writes = names.starts_with("-o,");
  return {std::move(names),
          std::move(value_name),
          std::move(help),
          [&value](const std::string& text) { parse(text, value); },
          /*required=*/false,
          std::is_same_v<Value, std::vector<std::filesystem::path>>,
          writes,
          names_of(value)};
}

inline Flag written(Flag flag) {
  flag.writes = true;
  return flag;
}

inline Flag toggle(std::string names, bool& value, std::string help) {
  return option(std::move(names), "", value, std::move(help));
}

inline Flag required(Flag flag) {
  flag.required = true;
  return flag;
}

[[nodiscard]] std::vector<Flag> joined(std::initializer_list<std::vector<Flag>> parts);

}  // namespace pbrbake::cli
