#include "lint/uv_layout.h"

#include <bit>

#include "pbrbake/error.h"
#include "scene/gltf_surfaces.h"

namespace pbrbake {

UvLayout uv_layout(const LoadedMaterial& material, const Context& context) {
  const auto rank = [](const MapView& view) {
    return std::tuple(view.raster && view.map->mapping && !view.borrowed,
                      view.role() == Role::albedo, view.size().texels());
  };
  const auto view = std::ranges::max_element(material.views, {}, rank);
  if (!material.material->open_surfaces || view == material.views.end() ||
      !std::get<0>(rank(*view)))
    return {};
  const Material& own = *material.material;
  try {
    const std::shared_ptr<GltfSurfaces> surfaces = own.open_surfaces(context);
    UvLayout layout{
        &*view,
        surfaces->uv_triangles(own.index.value_or(0), view->map->mapping.value_or(UvMapping{})),
        surfaces->corners(own.index.value_or(0))};
    if (layout.uvs.empty() || layout.uvs.size() != layout.corners.size()) return {};
    return layout;
  } catch (const Error&) {
    return {};  // `used_texels` warns of meshes that cannot be read.
  }
}

TexelDensities::TexelDensities(const UvLayout& layout) {
  if (layout.view == nullptr) return;
  // A float's exponent and its first three bits give bins that are at most 6 % wide in density.
  constexpr int dropped_bits = 20;
  bins_.resize(std::size_t{1} << (31 - dropped_bits));
  const auto edge = [](Float4 from, Float4 to) {
    return Vec3{to[0] - from[0], to[1] - from[1], to[2] - from[2]};
  };
  const auto texels = static_cast<double>(layout.view->size().texels());
  for (std::size_t i = 0; i < layout.uvs.size(); ++i) {
    const auto& [a, b, c] = layout.uvs[i];
    const auto& [first, second, third] = layout.corners[i];
    const Areas own{
        texels *
            std::abs(1.0 * (b[0] - a[0]) * (c[1] - a[1]) - 1.0 * (c[0] - a[0]) * (b[1] - a[1])) / 2,
        length(cross(edge(first, second), edge(first, third))) / 2};
    const double square = own.texels / own.square_metres;
    if (!(square > 1e-30 && square < 1e30)) continue;
    for (Areas* sum :
         {&all_, &bins_[std::bit_cast<std::uint32_t>(static_cast<float>(square)) >> dropped_bits]})
      *sum = {sum->texels + own.texels, sum->square_metres + own.square_metres};
  }
  std::erase_if(bins_, [](const Areas& bin) { return bin.square_metres == 0; });
}

double TexelDensities::below(double share) const {
  double left = share * all_.square_metres;
  auto bin = bins_.begin();
  for (; bin + 1 != bins_.end() && left > bin->square_metres; ++bin) left -= bin->square_metres;
  return std::sqrt(bin->texels / bin->square_metres);
}

}  // namespace pbrbake
