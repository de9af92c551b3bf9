#include "material/wet.h"

#include <atomic>

#include "core/parallel.h"
#include "core/report.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

using enum Role;

/// Works out one row at a time, on any grid.
class WetRows {
 public:
  WetRows(const LoadedMaterial& material, const WetOptions& options, Size grid)
      : material_(material),
        options_(options),
        grid_(grid),
        values_(grid.width),
        row_(grid.width) {}

  const std::vector<Wetness>& operator()(int y) {
    // Until the end, `albedo` holds the level of wetness and `roughness` the porosity.
    std::ranges::fill(row_, Wetness{static_cast<float>(options_.level), 0, 0});
    with(material_.find(wetness), y,
         [](Wetness& wet, Float4 mask) { wet.albedo *= unit(mask[0]); });
    if (const auto flood = static_cast<float>(options_.flood); flood > 0) {
      with(material_.find(height), y, [flood](Wetness& wet, Float4 ground) {
        wet.standing = standing_water(flood, ground[0], 0);
      });
    }
    with(material_.find(puddles), y,
         [](Wetness& wet, Float4 depth) { wet.standing = std::max(wet.standing, unit(depth[0])); });
    if (const MapView* pores = material_.find(porosity)) {
      with(pores, y, [](Wetness& wet, Float4 value) { wet.roughness = unit(value[0]); });
    } else {
      const bool rough = material_.find(roughness) != nullptr;
      with(material_.gloss(), y, [rough](Wetness& wet, Float4 value) {
        wet.roughness = porosity_of(rough ? 1 - value[0] : value[0]);
      });
    }
    with(material_.find(metallic), y,
         [](Wetness& wet, Float4 metal) { wet.roughness *= 1 - unit(metal[0]); });
    with(material_.find(specular), y,
         [](Wetness& wet, Float4 f0) { wet.roughness *= 1 - metalness_of(f0); });
    for (Wetness& wet : row_) wet = wetness_of(wet.roughness, wet.albedo, wet.standing);
    return row_;
  }

 private:
  template <typename Apply>
  void with(const MapView* view, int y, Apply apply) {
    if (view == nullptr) return;
    view->read_smooth(grid_, y, values_.data());
    for (int x = 0; x < grid_.width; ++x) apply(row_[x], values_[x]);
  }

  const LoadedMaterial& material_;
  const WetOptions& options_;
  Size grid_;
  std::vector<Float4> values_;
  std::vector<Wetness> row_;
};

/// A blue of 0 marks a map of two channels, and stays.
Float4 flattened(Float4 stored, float share) {
  Float4 normal = stored * 2 - 1;
  if (stored[2] == 0) normal[2] = unit_z(normal);
  normal += (Float4{0, 0, 1, 0} - normal) * share;
  normal = normal * (0.5F / std::sqrt(std::max(dot3(normal, normal), 1e-6F))) + 0.5F;
  if (stored[2] == 0) normal[2] = 0;
  return normal;
}

Float4 wetted(Role role, Float4 value, const Wetness& wet) {
  switch (role) {
    case albedo:
      return value * wet.albedo;
    case roughness:
      return value * wet.roughness;
    case smoothness:
      return value + (1 - value) * (1 - wet.roughness);
    case specular:
      return value + (water_f0 - value) * wet.standing;
    case metallic:
      return value * (1 - wet.standing);
    default:
      return wet.standing > 0 ? flattened(value, wet.standing) : value;
  }
}

}  // namespace

std::vector<const MapView*> maps_to_wet(const LoadedMaterial& material, const WetOptions& options) {
  const bool standing = options.flood > 0 || material.find(puddles) != nullptr;
  std::vector<const MapView*> maps;
  for (const MapView& view : material.views) {
    const Role role = view.role();
    if (role == albedo || role == roughness || role == smoothness || (standing && role <= normal))
      maps.push_back(&view);
  }
  if (options.level == 0 && !standing) maps.clear();
  if (!maps.empty() && options.flood > 0 && material.find(height) == nullptr) {
    fail(Fault::unsuitable_input,
         "<flood> needs a height map.\nIf its name does not say so, pass <map=height=FILE>.");
  }
  if (!maps.empty() && material.find(albedo) != nullptr && material.gloss() == nullptr &&
      material.find(porosity) == nullptr) {
    fail(Fault::unsuitable_input,
         "it has no smoothness or roughness to tell how porous it is.\nPass <porosity=FILE>, or "
         "name the .mat or .tres file that describes it.");
  }
  return maps;
}

bool wet_map(const LoadedMaterial& material, const MapView& map, const WetOptions& options,
             const Raster& copy, const Context& context) {
  const Size grid = map.size();
  // The factor is left out: darkening does not depend on it, and materials that share the picture
  // may have different ones.
  const Map plain{map.map->slot};
  const MapView texels = map.role() == albedo ? MapView{&plain, map.raster} : map;
  std::atomic<bool> changed = false;
  parallel_rows(context, grid.width, grid.height, [&](int first, int end) {
    WetRows rows(material, options, grid);
    std::vector<Float4> before(grid.width);
    std::vector<Float4> after(grid.width);
    for (int y = first; y < end; ++y) {
      texels.read(grid, y, before.data());
      std::ranges::transform(before, rows(y), after.begin(),
                             [role = map.role()](Float4 value, const Wetness& wet) {
                               return wetted(role, value, wet);
                             });
      if (texels.write(copy, y, before.data(), after.data())) changed = true;
    }
  });
  return changed;
}

void wet_layer(const LoadedMaterial& material, const WetOptions& options, Layer& layer,
               const Context& context) {
  const Role role = layer.origin->role();
  const bool factor = is_factor(layer);
  Size grid = layer.size();
  for (const MapView& view : material.views) {
    const bool steers = view.role() != albedo && (view.role() < normal || view.role() > mask ||
                                                  (view.role() == height && options.flood > 0));
    if (factor && steers) grid = larger(grid, view.size());
  }
  Image image(grid.width, grid.height, layer.image.channels());
  parallel_rows(context, grid.width, grid.height, [&](int first, int end) {
    WetRows rows(material, options, grid);
    for (int y = first; y < end; ++y) {
      const std::vector<Wetness>& water = rows(y);
      for (int x = 0; x < grid.width; ++x) {
        const Float4 dry = layer.at(grid, x, y);
        Float4 value = wetted(role, dry, water[x]);
        value[3] = dry[3];
        store_rgba(value, image.texel(x, y), image.channels());
      }
    }
  });
  const std::span<const float> values = image.values();
  if (factor && std::equal(values.begin() + image.channels(), values.end(), values.begin())) {
    std::copy_n(values.begin(), image.channels(), layer.image.values().begin());
  } else {
    layer.image = std::move(image);
  }
  layer.changed = layer.edited = layer.wet = true;
}

}  // namespace pbrbake
