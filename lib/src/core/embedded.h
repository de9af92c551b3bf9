#pragma once

#include <string_view>

namespace pbrbake {

/// A shader, a part of the viewer, the charts' table or a font, by its name without folders.
[[nodiscard]] std::string_view embedded_file(std::string_view name);

}  // namespace pbrbake
