#include "material/layers.h"

#include "codec/losses.h"
#include "core/maths.h"
#include "core/parallel.h"
#include "shading/metalness.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

using enum Role;

Image image_of(const MapView& view, const Context& context) {
  const Size size = view.size();
  const bool alpha = view.role() == albedo && view.raster && has_alpha(view.raster->channels) &&
                     view.map->slot.channel == Channel::all;
  const int channels = channel_count(view.role());
  const Map alpha_map{{opacity, Channel::a}};
  Image image(size.width, size.height, channels + (alpha ? 1 : 0));
  view.for_each_row(size, context, [&](int y, std::span<Float4> values) {
    for (int x = 0; x < size.width; ++x)
      std::memcpy(image.texel(x, y), &values[x], channels * sizeof(float));
    if (!alpha) return;
    MapView{&alpha_map, view.raster}.read(size, y, values.data());
    for (int x = 0; x < size.width; ++x) image.texel(x, y)[3] = values[x][0];
  });
  return image;
}

/// One over the Blinn power: the variance of the normals that a lobe stands for.
double variance_of(double value, Gloss gloss) {
  if (gloss == Gloss::blinn) return maths::exp2(-10 * value - 1);
  const double alpha =
      maths::pow(std::clamp(gloss == Gloss::roughness ? value : 1 - value, 0.0, 1.0), 2);
  return alpha * alpha / std::max(2 - 2 * alpha * alpha, 1e-12);
}

/// The inverse of `variance_of`, within 0..1.
float gloss_of(double variance, Gloss gloss) {
  const double roughness = std::sqrt(std::sqrt(2 * variance / (1 + 2 * variance)));
  if (gloss == Gloss::blinn)
    return static_cast<float>(std::clamp((-maths::log2(variance) - 1) / 10, 0.0, 1.0));
  return static_cast<float>(gloss == Gloss::roughness ? roughness : 1 - roughness);
}

}  // namespace

Layers layers_of(const LoadedMaterial& material, const Context& context) {
  Layers layers;
  for (const MapView& view : material.views) {
    const MapView* colour = material.find(albedo);
    const bool in_albedo =
        view.role() == opacity && colour != nullptr && colour->raster == view.raster;
    if (view.role() >= mask || in_albedo) continue;
    const Int4 plain = (view.map->factor == 1) & (view.map->offset == 0);
    const bool linear_colour = is_colour(view.role()) && !view.map->is_srgb();
    layers[view.role()] = {image_of(view, context), &view,
                           (plain[0] & plain[1] & plain[2]) == 0 || view.borrowed || linear_colour};
  }
  return layers;
}

void to_workflow(Layers& layers, Workflow workflow, const Context& context) {
  const bool to_metallic = workflow == Workflow::metallic;
  const Role made = to_metallic ? metallic : specular;
  const auto colour = layers.find(albedo);
  if (layers.contains(made) || colour == layers.end()) return;
  const auto old = layers.extract(to_metallic ? specular : metallic);
  const int channels = to_metallic ? 1 : 3;
  if (old.empty()) {
    const Image constant = paint_image({4, 4}, channels, context,
                                       [&](int, int) { return splat(to_metallic ? 0 : usual_f0); });
    layers[made] = {constant, colour->second.origin, true, true};
    return;
  }
  const Layer& base = colour->second;
  const Layer& other = old.mapped();
  const Size size = larger(base.size(), other.size());
  Image second = paint_image(size, channels, context, [&](int x, int y) {
    const Float4 rgb = base.at(size, x, y);
    const Float4 value = other.at(size, x, y);
    return to_metallic ? splat(metalness(rgb, value)) : usual_f0 + (rgb - usual_f0) * value[0];
  });
  Image first = paint_image(size, base.image.channels(), context, [&](int x, int y) {
    const Float4 rgba = base.at(size, x, y);
    const Float4 value = other.at(size, x, y);
    const float metal = to_metallic ? *second.texel(x, y) : value[0];
    Float4 result = to_metallic ? base_colour_of(rgba, value, metal) : rgba * (1 - metal);
    result[3] = rgba[3];
    return result;
  });
  layers[made] = {std::move(second), other.origin, true, true};
  colour->second = {std::move(first), base.origin, true, true};
}

void to_gloss(Layers& layers, Gloss from, Gloss to) {
  if (from == to) return;
  auto entry = layers.extract(from == Gloss::roughness ? roughness : smoothness);
  if (entry.empty()) return;
  const bool inverted = from != Gloss::blinn && to != Gloss::blinn;
  for (float& value : entry.mapped().image.values())
    value = inverted ? 1 - value : gloss_of(variance_of(value, from), to);
  entry.mapped().changed = entry.mapped().edited = true;
  entry.key() = to == Gloss::roughness ? roughness : smoothness;
  layers.insert(std::move(entry));
}

void flip_green(Layers& layers) {
  const auto found = layers.find(normal);
  if (found == layers.end()) return;
  const std::span<float> values = found->second.image.values();
  for (std::size_t at = 1; at < values.size(); at += 3) values[at] = 1 - values[at];
  found->second.changed = found->second.edited = true;
}

// Unit normals whose mean has the length L have the variance (1 − L)/L, which adds to the lobe's
// (Toksvig, "Mipmapping Normal Maps", 2005).
void apply_toksvig(Texture& texture, int channel, Gloss gloss, const Image& normals,
                   const Context& context) {
  Texture means{.levels = {normals}, .usage = Usage::data};
  if (!channel_use(normals).blue) complete_normals(means.levels[0]);
  renormalise(means.levels[0]);
  means = with_mips(std::move(means), {}, context);
  for (Image& level : texture.levels) {
    const Size size = {level.width(), level.height()};
    // The smallest level that is as fine as this one. The first has no spread.
    std::size_t index = 0;
    while (index + 1 < means.levels.size() && means.levels[index + 1].width() >= size.width &&
           means.levels[index + 1].height() >= size.height)
      ++index;
    if (index == 0) continue;
    const Layer mean{means.levels[index]};
    parallel_rows(context, size.width, size.height, [&](int first, int end) {
      for (int y = first; y < end; ++y) {
        for (int x = 0; x < size.width; ++x) {
          const Float4 normal = mean.at(size, x, y) * 2 - 1;
          const double length = std::clamp<double>(std::sqrt(dot3(normal, normal)), 1e-3, 1);
          float& value = level.texel(x, y)[channel];
          // Float's rounding alone would take the shine off a mirror.
          if (length < 1 - 1e-6)
            value = gloss_of(variance_of(value, gloss) + (1 - length) / length, gloss);
        }
      }
    });
  }
}

}  // namespace pbrbake
