#pragma once

#include "pbrbake/image.h"
#include "scene/gltf_writer.h"
#include "scene/polylines.h"

namespace pbrbake {

inline constexpr float strand_cutoff = 0.5F;
inline constexpr std::size_t most_hair_triangles = std::size_t{1} << 23;

[[nodiscard]] double length_of(const Polyline& line);

/// `segments` pieces along a line, which are equally long as measured on it.
[[nodiscard]] Polyline evenly_cut(const Polyline& line, int segments);

/// A strip for each guide, with `strands` as its picture. docs/samaritan.md has the attributes.
/// Each guide has two points or more, and no point twice in a row.
[[nodiscard]] GltfWriter hair_strips(const std::vector<Polyline>& guides, double width,
                                     const Image& strands, const Context& context);

}  // namespace pbrbake
