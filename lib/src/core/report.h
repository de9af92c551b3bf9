#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <utility>

#include "pbrbake/context.h"
#include "pbrbake/error.h"

namespace pbrbake {

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
  throw Error(fmt::format(format, std::forward<Args>(args)...));
}

template <typename... Args>
void warn(const Context& context, fmt::format_string<Args...> format, Args&&... args) {
  if (context.on_warning) context.on_warning(fmt::format(format, std::forward<Args>(args)...));
}

/// For damage that leaves part of a file readable. It throws Error, unless the context salvages.
template <typename... Args>
void report_damage(const Context& context, fmt::format_string<Args...> format, Args&&... args) {
  const std::string damage = fmt::format(format, std::forward<Args>(args)...);
  if (!context.salvage) fail("{}.\n`pbrbake convert --salvage` keeps the rest.", damage);
  warn(context, "{}", damage);
}

/// Returns what `action` returns. If it throws Error, puts `prefix` and a colon before the message.
template <typename Action>
auto with_error_prefix(std::string_view prefix, Action action) {
  try {
    return action();
  } catch (const Error& error) {
    fail("{}: {}", prefix, error.what());
  }
}

/// The same with "cannot read" and the name of the file, and also if memory runs out.
template <typename Action>
auto reading_file(const std::filesystem::path& file, Action action) {
  try {
    return with_error_prefix("cannot read " + file.generic_string(), action);
  } catch (const std::bad_alloc&) {
    fail("cannot read {}: out of memory", file.generic_string());
  }
}

/// A context whose warnings start with the name of a file. It refers to `context`.
inline Context naming(const std::filesystem::path& file, const Context& context) {
  Context named = context;
  named.on_warning = [&context, name = file.generic_string()](std::string_view message) {
    warn(context, "{}: {}", name, message);
  };
  return named;
}

}  // namespace pbrbake
