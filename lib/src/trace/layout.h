#pragma once

#include "scene/lightmap_layout.h"
#include "trace/path_tracer.h"

namespace pbrbake {

/// Takes the model's own second UVs if they are sound, and warns if they are not. Throws Error if
/// the model has nothing to bake, or if its islands do not fit.
[[nodiscard]] LightmapLayout lay_out_lightmap(const PathTracer& tracer,
                                              const LightmapOptions& options,
                                              const Context& context);

}  // namespace pbrbake
