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

/// A context whose warnings start with the name of a file. It refers to `context`.
inline Context naming(const std::filesystem::path& file, const Context& context) {
  Context named = context;
  named.on_warning = [&context, name = file.string()](std::string_view message) {
    warn(context, "{}: {}", name, message);
  };
  return named;
}

}  // namespace pbrbake
