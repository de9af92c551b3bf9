#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "pbrbake/context.h"
#include "pbrbake/names.h"

/// Making warnings and errors. In the format of a message, `<size>` and `<layout=panorama>` are
/// options, which each front end words in its own way, and the first line break starts the advice.
/// The first argument that is a path is the diagnostic's file.
namespace pbrbake {

/// The codes of errors. docs/commands.md says what each means. A warning's code is where it is
/// made.
enum class Fault {
  bad_option,
  bad_settings,
  cannot_read,
  damaged,
  unsupported,
  over_limit,
  outside_project,
  ambiguous_input,
  unsuitable_input,
  no_triangles,
  does_not_fit,
  cannot_write,
  protected_file,
  output_clash,
  missing_library,
  check_failed,
  failed
};
template <>
struct Names<Fault> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"bad-option", "bad-settings", "cannot-read", "damaged", "unsupported", "over-limit",
       "outside-project", "ambiguous-input", "unsuitable-input", "no-triangles", "does-not-fit",
       "cannot-write", "protected-file", "output-clash", "missing-library", "check-failed",
       "failed"});
};

/// The arguments of a message: what fmt takes, paths, and errors, which keep their options.
template <typename Value>
const Value& shown(const Value& value) {
  return value;  // NOLINT(bugprone-return-const-ref-from-parameter): it is used within the call.
}
inline std::string shown(const std::filesystem::path& path) {
  return path.generic_string();
}
[[nodiscard]] std::string shown(const Diagnostic& diagnostic);
inline std::string shown(const Error& error) {
  return shown(error.diagnostic());
}

template <typename... Args>
using MessageFormat =
    fmt::format_string<std::remove_cvref_t<decltype(shown(std::declval<const Args&>()))>...>;

/// With the options and the advice of `format` marked.
[[nodiscard]] std::string format_marked(fmt::string_view format, fmt::format_args args = {});

/// A part of a message. It is of no use outside one.
template <typename... Args>
[[nodiscard]] std::string phrase(MessageFormat<Args...> format, const Args&... args) {
  return [&](const auto&... all) {
#if FMT_VERSION < 100000
    return format_marked(format, fmt::make_format_args(all...));
#else
    return format_marked(format.get(), fmt::make_format_args(all...));
#endif
  }(shown(args)...);
}

[[nodiscard]] Diagnostic diagnostic_of(std::string_view code, bool is_error,
                                       const std::filesystem::path* file, std::string_view message);

template <typename... Args>
const std::filesystem::path* first_path(const Args&... args) {
  const std::filesystem::path* first = nullptr;
  [[maybe_unused]] const auto look = [&first]<typename Value>(const Value& value) {
    if constexpr (std::is_same_v<Value, std::filesystem::path>)
      first = first != nullptr ? first : &value;
  };
  (look(args), ...);
  return first;
}

template <typename... Args>
[[nodiscard]] Diagnostic make_error(Fault fault, MessageFormat<Args...> format,
                                    const Args&... args) {
  return diagnostic_of(name_of(fault), true, first_path(args...), phrase<Args...>(format, args...));
}

template <typename... Args>
[[nodiscard]] Diagnostic make_warning(std::string_view code, MessageFormat<Args...> format,
                                      const Args&... args) {
  return diagnostic_of(code, false, first_path(args...), phrase<Args...>(format, args...));
}

template <typename... Args>
[[noreturn]] void fail(Fault fault, MessageFormat<Args...> format, const Args&... args) {
  throw Error(make_error<Args...>(fault, format, args...));
}

void warn(const Context& context, const Diagnostic& warning);

template <typename... Args>
void warn(const Context& context, std::string_view code, MessageFormat<Args...> format,
          const Args&... args) {
  warn(context, make_warning<Args...>(code, format, args...));
}

/// For damage that leaves part of a file readable. It throws Error, unless the context salvages.
template <typename... Args>
void report_damage(const Context& context, MessageFormat<Args...> format, const Args&... args) {
  const std::string damage = phrase<Args...>(format, args...);
  if (!context.salvage)
    fail(Fault::damaged, "{}.\n`convert` with <salvage> keeps the rest.", damage);
  warn(context, "salvaged", "{}", damage);
}

/// Where something happened. Its members are as in Diagnostic.
struct Whereabouts {
  std::string subject;
  std::filesystem::path file{};
  std::string place{};
};

inline Whereabouts in_file(const std::filesystem::path& file, std::string_view action = "") {
  return {std::string(action) + file.generic_string(), file};
}
inline Whereabouts at_place(const std::string& place) {
  return {place, {}, place};
}
/// "bake.toml:12"
[[nodiscard]] Whereabouts at_line_of(const std::filesystem::path& file, std::size_t line);
/// The same from that form, in which manifests and scenes keep the places of their entries.
inline Whereabouts at_line_of(const std::string& place) {
  const std::size_t colon = place.rfind(':');
  return {place, place.substr(0, colon), "line " + place.substr(colon + 1)};
}

/// Puts the subject in front. A file replaces the one that it had, and then the place does too.
[[nodiscard]] Diagnostic located(Diagnostic diagnostic, const Whereabouts& where);

/// Returns what `action` returns. If it throws Error, that is located.
template <typename Action>
auto locating(const Whereabouts& where, Action action) {
  try {
    return action();
  } catch (const Error& error) {
    throw Error(located(error.diagnostic(), where));
  }
}

/// The same with "cannot read" and the name of the file, and also if memory runs out.
template <typename Action>
auto reading_file(const std::filesystem::path& file, Action action) {
  try {
    return locating(in_file(file, "cannot read "), action);
  } catch (const std::bad_alloc&) {
    fail(Fault::over_limit, "cannot read {}: out of memory", file);
  }
}

template <typename Action>
auto writing_file(const std::filesystem::path& file, Action action) {
  return locating(in_file(file, "cannot write "), action);
}

/// A context whose warnings go to `listener` alone, which may be unset.
[[nodiscard]] Context heard_by(std::function<void(const Diagnostic&)> listener, Context context);

/// A context that adds its warnings to a list.
[[nodiscard]] Context collecting(std::vector<Diagnostic>& warnings, const Context& context);

/// A context whose warnings are about a file. It refers to `context`.
[[nodiscard]] Context naming(const std::filesystem::path& file, const Context& context);

}  // namespace pbrbake
