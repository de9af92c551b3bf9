#pragma once

#include "pbrbake/preview.h"

namespace pbrbake {

/// `write_preview`, for options that have been checked.
[[nodiscard]] BakedMaterials draw_preview(const MaterialSources& sources,
                                          const std::filesystem::path& file,
                                          const PreviewOptions& options, const Context& context);

}  // namespace pbrbake
