#pragma once

#include "trace/path_tracer.h"
#include "trace/uv_islands.h"

namespace pbrbake {

/// Where a model's triangles lie in its lightmap.
struct LightmapLayout {
  CornerUvs uvs;
  /// Empty if the UVs are the model's own.
  std::vector<AtlasPlace> places;
  /// `smooth_twins`
  std::vector<std::uint32_t> twins;
};

/// Takes the model's own second UVs if they are sound, and warns if they are not. Throws Error if
/// the model has no area, or too many islands for the size.
[[nodiscard]] LightmapLayout lay_out_lightmap(const Model& model, const LightmapOptions& options,
                                              const Context& context);

[[nodiscard]] Lightmap bake_lightmap(const PathTracer& tracer, const LightmapLayout& layout,
                                     const LightmapOptions& options, int samples,
                                     const Context& context);

}  // namespace pbrbake
