#include "render/preview_object.h"

#include "core/parallel.h"
#include "lint/reports.h"
#include "material/uv_space.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

using enum Role;

/// What a factor and an offset cannot do to a value after it has been averaged.
Float4 as_shown(const Map& map, const Material& material, Float4 value) {
  const Slot& slot = map.slot;
  value = saturate(value);
  if (slot.role == opacity && material.cuts_out)
    return splat(value[0] < material.least_opacity ? 0 : 1);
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

/// The same for two maps if `reduced` makes the same of them. Empty if that is not known.
std::string picture_key(const MapView& view, const Material& material) {
  if (view.borrowed || view.map->source.decoded) return "";
  const Map& map = *view.map;
  std::string key = fmt::format("{} {} {} {}", map.source.key(), slot_text(map.slot), map.is_srgb(),
                                map.slot.role == normal ? map.strength : 1);
  for (int c = 0; c < 3; ++c)
    key += fmt::format(" {} {}", float{map.factor[c]}, float{map.offset[c]});
  if (map.slot.role == opacity && material.cuts_out)
    key += fmt::format(" {}", material.least_opacity);
  return key;
}

}  // namespace

Float4 value_without_map(Role role) {
  if (role == albedo) return splat(0.18F);
  if (role == smoothness) return splat(0.5F);
  if (role == normal) return Float4{0.5F, 0.5F, 1};
  return splat(role == occlusion || role == opacity || role == wetness ? 1 : 0);
}

PreviewMap PreviewMaker::map_of(Image image, std::string key, const Context& context) const {
  std::vector<Image> levels;
  levels.push_back(std::move(image));
  const auto picture = std::make_shared<Sampler>(std::move(levels));
  if (wanted_.mips) picture->add_mips(context);
  return {.picture = picture, .key = std::move(key), .factor = splat(1)};
}

PreviewMap PreviewMaker::map_of(const MapView& view, const Material& material,
                                const Context& context) {
  const Role role = view.role();
  // Materials that differ only in their factors share a picture.
  const bool factors_later = view.raster && view.raster->depth != Raster::Depth::floats &&
                             role != normal && (role != opacity || !material.cuts_out);
  Map plain = *view.map;
  if (factors_later) std::tie(plain.factor, plain.offset) = std::pair(splat(1), Float4{});
  const MapView texels{&plain, view.raster, view.borrowed};
  const std::string key = view.raster ? picture_key(texels, material) : "";
  PreviewMap map{.picture = pictures_[key].lock(), .key = key, .factor = splat(1)};
  if (!map.picture)
    map = map_of(reduced(texels, material, wanted_.largest_side, context), key, context);
  if (!key.empty()) pictures_[key] = map.picture;
  if (factors_later)
    std::tie(map.factor, map.offset) = std::pair(view.map->factor, view.map->offset);
  if (!view.raster) map = {.offset = map.picture->factor()};
  const float scale = role == roughness ? -1 : role == occlusion ? view.map->strength : 1;
  map.factor *= scale;
  map.offset = map.offset * scale + (role == roughness ? 1 : 1 - scale);
  map.label = view.raster ? label_of(plain.source.file.filename(), plain.source.part) : "";
  map.slot = plain.slot;
  map.reduced = std::max(view.size().width, view.size().height) > wanted_.largest_side;
  return map;
}

PreviewObject PreviewMaker::make(const LoadedMaterial& as_read, const Settings& settings,
                                 const Context& context) {
  const MapView* colour = as_read.find(albedo);
  const LoadedMaterial material = colour != nullptr && !wanted_.on_model
                                      ? seen_from(as_read, *colour, reflection_roles, context)
                                      : as_read;
  PreviewObject object{.name = material.material->name, .settings = settings};
  Size largest;
  for (const MapView& view : material.views) {
    if (view.size().texels() > largest.texels()) largest = view.size();
    const Role role = view.role() == roughness ? smoothness : view.role();
    if (role != mask && !object.has(role))
      object.maps.emplace(role, map_of(view, *material.material, context));
  }
  const float aspect = static_cast<float>(largest.width) / static_cast<float>(largest.height);
  object.repeats = {std::max(1 / aspect, 1.0F), std::max(aspect, 1.0F)};
  last_maps_ = object.maps;
  if (wanted_.largest_fault_side == 0) return object;
  RangeFaults found = find_range_faults(as_read, settings, wanted_.largest_fault_side, context);
  for (std::size_t view = 0; view < object.faults.size(); ++view) {
    if (std::optional<Image>& shares = found.shares.at(view))
      object.faults.at(view) = map_of(std::move(*shares), "", context);
  }
  object.findings = std::move(found.findings);
  object.excused = std::move(found.excused);
  return object;
}

PreviewObject plain_object(std::string name, bool metal, float gloss) {
  return {.name = std::move(name),
          .maps = {{albedo, {.offset = metal ? splat(0.92F) : Float4{0.2F, 0.015F, 0.012F}}},
                   {metallic, {.offset = splat(metal ? 1 : 0)}},
                   {smoothness, {.offset = splat(gloss)}}}};
}

}  // namespace pbrbake
