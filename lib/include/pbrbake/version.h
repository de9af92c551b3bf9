#pragma once

#include <string_view>

namespace pbrbake {

/// The library's version, as "major.minor.patch".
[[nodiscard]] std::string_view version();

}  // namespace pbrbake
