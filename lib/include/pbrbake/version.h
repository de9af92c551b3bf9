#pragma once

#include <string_view>
#include <vector>

namespace pbrbake {

/// The library's version, as "major.minor.patch".
[[nodiscard]] std::string_view version();

/// The optional libraries that this build has, such as "zstd" and "Embree".
[[nodiscard]] std::vector<std::string_view> libraries();

}  // namespace pbrbake
