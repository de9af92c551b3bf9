#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pbrbake/error.h"
#include "pbrbake/names.h"

namespace pbrbake::cli {

class Console;

enum class ExitStatus { success, failed_check, error };

/// One flag or positional argument.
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
};

/// A subcommand. Its flags write into its own members, which `run` then reads.
class Command {
 public:
  struct About {
    std::string name;
    std::string summary;
    std::string examples;
  };

  Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  virtual ~Command() = default;

  [[nodiscard]] virtual About about() const = 0;
  [[nodiscard]] virtual std::vector<Flag> flags() = 0;
  virtual ExitStatus run(Console& console) = 0;
};

std::unique_ptr<Command> make_prefilter();
std::unique_ptr<Command> make_irradiance();
std::unique_ptr<Command> make_brdf_table();
std::unique_ptr<Command> make_convert();
std::unique_ptr<Command> make_compress();
std::unique_ptr<Command> make_info();
std::unique_ptr<Command> make_compare();
std::unique_ptr<Command> make_lint();
std::unique_ptr<Command> make_wet();
std::unique_ptr<Command> make_material();
std::unique_ptr<Command> make_calibrate();
std::unique_ptr<Command> make_sky();
std::unique_ptr<Command> make_grade();
std::unique_ptr<Command> make_chart();
std::unique_ptr<Command> make_preview();
std::unique_ptr<Command> make_power();
std::unique_ptr<Command> make_f0();

void parse(const std::string& text, bool& value);
void parse(const std::string& text, int& value);
void parse(const std::string& text, double& value);
void parse(const std::string& text, std::string& value);
void parse(const std::string& text, std::filesystem::path& value);
/// Numbers with commas between them.
void parse(const std::string& text, std::vector<double>& values);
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
Flag option(std::string names, std::string value_name, Value& value, std::string help) {
  return {std::move(names),   std::move(value_name),
          std::move(help),    [&value](const std::string& text) { parse(text, value); },
          /*required=*/false, std::is_same_v<Value, std::vector<std::filesystem::path>>};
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
