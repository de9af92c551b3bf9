#pragma once

#include <fmt/format.h>
// toml++ 3.3 asserts things that a faulty file makes false, and then goes on to report that fault.
// So they must be neither checked nor assumed.
#if __has_include(<toml++/impl/preprocessor.h>)
#include <toml++/impl/preprocessor.h>
#undef TOML_ASSERT
#undef TOML_ASSERT_ASSUME
#define TOML_ASSERT(condition) static_assert(true)
#define TOML_ASSERT_ASSUME(condition) static_assert(true)
#endif
#include <toml++/toml.h>

#include <span>

#include "core/report.h"
#include "pbrbake/names.h"

namespace pbrbake {

/// A TOML file that people write. Whatever is wrong with it throws Error with its name and line.
class TomlFile {
 public:
  using Keys = std::vector<std::string_view>;

  /// Refuses any `version` but 1.
  TomlFile(const std::filesystem::path& file, const Context& context);
  TomlFile(std::filesystem::path name, std::string_view content);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const toml::table& root() const { return root_; }

  template <typename... Args>
  [[noreturn]] void refuse(const toml::source_region& where, fmt::format_string<Args...> format,
                           Args&&... args) const {
    fail("{}:{}: {}", path_.generic_string(), where.begin.line,
         fmt::format(format, std::forward<Args>(args)...));
  }

  /// Adds the line to an Error.
  template <typename Action>
  void at_line(const toml::source_region& where, Action action) const {
    try {
      action();
    } catch (const Error& error) {
      refuse(where, "{}", error.what());
    }
  }

  void check_keys(const toml::table& table, const Keys& known) const;
  [[nodiscard]] const toml::node& required(const toml::table& table, std::string_view key) const;

  [[nodiscard]] const toml::table& table(const toml::node& node) const;
  /// The tables under `[[key]]`, if there are any.
  [[nodiscard]] std::vector<const toml::table*> tables(std::string_view key) const;
  [[nodiscard]] bool boolean(const toml::node& node) const;
  [[nodiscard]] double number(const toml::node& node, std::string_view key, double least,
                              double most) const;
  /// It is not blank.
  [[nodiscard]] std::string text(const toml::node& node) const;
  /// One text or a list of them.
  [[nodiscard]] std::vector<std::string> texts(const toml::node& node) const;
  [[nodiscard]] std::size_t choice(const toml::node& node,
                                   std::span<const std::string_view> names) const;
  template <typename Enum>
  [[nodiscard]] Enum choice(const toml::node& node) const {
    return static_cast<Enum>(choice(node, Names<Enum>::all));
  }

 private:
  std::filesystem::path path_;
  toml::table root_;
};

}  // namespace pbrbake
