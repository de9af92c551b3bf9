#pragma once

#include "scene/lightmap_layout.h"
#include "trace/path_tracer.h"

namespace pbrbake {

/// `samples` is the mean over the texels.
[[nodiscard]] Lightmap bake_lightmap(const PathTracer& tracer, const LightmapLayout& layout,
                                     const LightmapOptions& options, int samples,
                                     const Context& context);

}  // namespace pbrbake
