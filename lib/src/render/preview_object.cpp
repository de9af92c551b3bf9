#include "render/preview_object.h"

#include "material/uv_space.h"

#include "core/parallel.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

using enum Role;

void set_constant(PreviewObject& object, Role role, Float4 value) {
  if (object.has(role)) return;
  std::vector<Image> levels;
  store_rgba(value, levels.emplace_back(1, 1, channel_count(role)).texel(0, 0),
             channel_count(role));
  object.material[role] = Sampler(std::move(levels));
}

void add_missing(PreviewObject& object) {
  set_constant(object, albedo, splat(0.18F));
  set_constant(object, smoothness, splat(0.5F));
  set_constant(object, normal, Float4{0.5F, 0.5F, 1});
  for (const Role role : {occlusion, opacity, wetness}) set_constant(object, role, splat(1));
  for (const Role role : {metallic, height, emissive, puddles})
    set_constant(object, role, splat(0));
}

Float4 as_shown(const Map& map, const Material& material, Float4 value) {
  const Slot& slot = map.slot;
  value = saturate(value);
  if (slot.role == opacity && material.cuts_out)
    return splat(value[0] < material.least_opacity ? 0 : 1);
  if (slot.role == occlusion) return saturate(mix(splat(1), value, map.strength));
  if (slot.role == roughness) return 1 - value;
  if (slot.role != normal) return value;
  if (value[2] == 0) value[2] = unit_z(value * 2 - 1) / 2 + 0.5F;
  if (slot.green_down) value[1] = 1 - value[1];
  return map.strength == 1
             ? value
             : normalized((value * 2 - 1) * Float4{map.strength, map.strength, 1, 0}) / 2 + 0.5F;
}

Image reduced(const MapView& view, const Material& material, int largest_side,
              const Context& context) {
  const Size from = view.size();
  const int step = (std::max(from.width, from.height) - 1) / largest_side + 1;
  const int channels = channel_count(view.role());
  Image image((from.width - 1) / step + 1, (from.height - 1) / step + 1, channels);
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    std::vector<Float4> row(from.width);
    for (int y = first; y < end; ++y) {
      // The fourth lane holds the number of texels in the sum.
      std::vector<Float4> sums(image.width());
      for (int line = y * step; line < std::min(from.height, (y + 1) * step); ++line) {
        view.read(from, line, row.data());
        for (int x = 0; x < from.width; ++x) {
          Float4 value = as_shown(*view.map, material, row[x]);
          value[3] = 1;
          sums[x / step] += value;
        }
      }
      for (int x = 0; x < image.width(); ++x) {
        for (int c = 0; c < channels; ++c) image.texel(x, y)[c] = sums[x][c] / sums[x][3];
      }
    }
  });
  return image;
}

}  // namespace

PreviewObject preview_object(const LoadedMaterial& as_read, const Limits& limits, int largest_side,
                             bool on_model, const Context& context) {
  const MapView* colour = as_read.find(albedo);
  const LoadedMaterial material = colour != nullptr && !on_model
                                      ? seen_from(as_read, *colour, reflection_roles, context)
                                      : as_read;
  PreviewObject object{material.material->name, {}, limits};
  Size largest;
  for (const MapView& view : material.views) {
    if (view.size().texels() > largest.texels()) largest = view.size();
    const Role role = view.role() == roughness ? smoothness : view.role();
    if (role == mask || object.has(role)) continue;
    std::vector<Image> levels;
    levels.push_back(reduced(view, *material.material, largest_side, context));
    object.material[role] = Sampler(std::move(levels));
  }
  const float aspect = static_cast<float>(largest.width) / static_cast<float>(largest.height);
  object.repeats = {std::max(1 / aspect, 1.0F), std::max(aspect, 1.0F)};
  add_missing(object);
  return object;
}

PreviewObject blank_object(std::string name) {
  PreviewObject object{std::move(name), {}, {}};
  add_missing(object);
  return object;
}

PreviewObject plain_object(std::string name, bool metal, float gloss) {
  PreviewObject object{std::move(name), {}, {}};
  set_constant(object, albedo, metal ? splat(0.92F) : Float4{0.2F, 0.015F, 0.012F});
  set_constant(object, metallic, splat(metal ? 1 : 0));
  set_constant(object, smoothness, splat(gloss));
  add_missing(object);
  return object;
}

}  // namespace pbrbake
