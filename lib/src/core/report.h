#pragma once

#include <fmt/core.h>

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

}  // namespace pbrbake
