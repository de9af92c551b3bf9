#include "material/packing.h"

#include "core/report.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum Role;

/// A part of a glTF file is named as if it were a picture beside it. The maps of an engine's
/// material are all named after it, since no file ties their copies together.
fs::path name_of_origin(const MapView& origin, const Material& material) {
  const Source& source = origin.map->source;
  const std::string role =
      fmt::format("{}{}", name_of(origin.role()), origin.map->slot.green_down ? "_dx" : "");
  if (is_from_engine(material)) {
    return material.model_files[0].parent_path() /
           fmt::format("{}_{}.png", plain_name(material), role);
  }
  if (source.part.empty()) return source.file;
  return source.file.parent_path() / fmt::format("{}_{}_{}.png", source.file.stem().string(),
                                                 plain_name(material), name_of(origin.role()));
}

std::optional<PackedFile> packed_file(const LoadedMaterial& material, const Layers& layers,
                                      MapPacking packing) {
  using enum Channel;
  // A spare version of the normal map has nothing to pack.
  if (packing == MapPacking::none || layers.begin()->first >= normal) return std::nullopt;
  const std::vector<std::pair<std::string_view, std::vector<Slot>>> kinds = {
      {"", {}},
      {"", {{normal}, {smoothness, a}}},
      {"specularSmoothness", {{specular}, {smoothness, a}}},
      {"ORM", {{occlusion, r}, {metallic, b}, {roughness, g}}},
      {"maskMap", {{metallic, r}, {occlusion, g}, {smoothness, a}}}};
  auto [word, slots] = kinds.at(static_cast<std::size_t>(packing));
  if (!layers.contains(slots.back().role)) {
    fail(Fault::unsuitable_input, "<pack={}> needs a map of smoothness or roughness",
         name_of(packing));
  }
  if (slots[0].channel == all && !layers.contains(slots[0].role)) {
    fail(Fault::unsuitable_input, "<pack={}> needs a {} map", name_of(packing),
         name_of(slots[0].role));
  }
  const MapView* origin =
      layers.at((slots[0].channel == all ? slots.front() : slots.back()).role).origin;
  PackedFile file{name_of_origin(*origin, *material.material), {}, origin};
  if (!word.empty()) file.name = with_role(file.name, word);
  for (const Slot& slot : slots) {
    if (layers.contains(slot.role)) file.slots.push_back(slot);
    if (slot.role == metallic) file.blank[static_cast<int>(slot.channel)] = 0;
  }
  return file;
}

bool has_role(const std::vector<PackedFile>& files, Role role) {
  return std::ranges::any_of(files, [&](const PackedFile& file) {
    return std::ranges::count(file.slots, role, &Slot::role) > 0;
  });
}

bool share_channel(const Slot& a, const Slot& b) {
  return a.channel == b.channel || (std::max(a.channel, b.channel) == Channel::all &&
                                    std::min(a.channel, b.channel) != Channel::a);
}

/// The file of `origin` with its old packing, if each of its maps is still a layer of the same size
/// that no file in `taken` holds, and none that has changed shares a channel with another.
std::optional<PackedFile> intact_file(const LoadedMaterial& material, const Layers& layers,
                                      const MapView& origin, const std::vector<PackedFile>& taken) {
  if (!origin.raster || !origin.map->source.part.empty() || is_from_engine(*material.material))
    return std::nullopt;
  PackedFile file{origin.map->source.file, {}, &origin, true};
  for (const MapView& view : material.views) {
    if (view.raster != origin.raster || (view.role() == opacity && !layers.contains(opacity)))
      continue;
    const auto layer = layers.find(view.role());
    if (layer == layers.end() || layer->second.origin != &view ||
        layer->second.size() != view.size() || has_role(taken, view.role()))
      return std::nullopt;
    file.slots.push_back(view.map->slot);
  }
  for (const Slot& a : file.slots) {
    for (const Slot& b : file.slots) {
      if (&a != &b && layers.at(a.role).changed && share_channel(a, b)) return std::nullopt;
    }
  }
  return file;
}

Float4 with_layer(Float4 texel, Channel channel, const Layer& layer, Float4 value) {
  if (channel != Channel::all) {
    texel[static_cast<int>(channel)] = value[0];
    return texel;
  }
  if (!has_alpha(layer.image.channels())) value[3] = texel[3];
  return value;
}

bool same_slots(const PackedFile& a, const PackedFile& b) {
  return std::ranges::is_permutation(a.slots, b.slots, [](const Slot& x, const Slot& y) {
    return x.role == y.role && x.channel == y.channel;
  });
}

}  // namespace

std::string plain_name(const Material& material) {
  std::string name = material.name;
  std::ranges::replace_if(
      name, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; }, '_');
  return name;
}

bool PackedFile::is_copy(const Layers& layers) const {
  return intact && !origin->map->source.decoded &&
         std::ranges::none_of(slots,
                              [&](const Slot& slot) { return layers.at(slot.role).changed; });
}

Usage PackedFile::usage() const {
  return usage_for(std::ranges::max(slots, {}, &Slot::channel).role);
}

std::vector<PackedFile> plan_files(const LoadedMaterial& material, const Layers& layers,
                                   std::optional<MapPacking> packing) {
  std::vector<PackedFile> files;
  if (layers.empty()) return files;
  if (const auto packed = packed_file(material, layers, packing.value_or(MapPacking::none))) {
    const auto as_it_was = intact_file(material, layers, *packed->origin, {});
    files.push_back(as_it_was && same_slots(*as_it_was, *packed) ? *as_it_was : *packed);
  }
  for (const auto& [role, layer] : layers) {
    if (has_role(files, role)) continue;
    const MapView& origin = *layer.origin;
    const auto intact =
        origin.role() == role ? intact_file(material, layers, origin, files) : std::nullopt;
    if (intact && (!packing || intact->slots.size() == 1)) {
      files.push_back(*intact);
      continue;
    }
    const fs::path name = name_of_origin(origin, *material.material);
    const bool still_right = origin.role() == role && (role == albedo || role == normal);
    fs::path own = still_right ? name : with_role(name, name_of(role));
    if (std::ranges::count(files, own, &PackedFile::name) > 0) {
      own.replace_filename(
          fmt::format("{}_{}{}", own.stem().string(), name_of(role), own.extension().string()));
    }
    files.push_back({own, {{role}}, &origin});
  }
  return files;
}

Image assemble(const PackedFile& file, const Layers& layers, const Context& context) {
  Size size;
  int channels = 1;
  std::vector<std::pair<Channel, const Layer*>> parts;
  for (const Slot& slot : file.slots) {
    const Layer& layer = layers.at(slot.role);
    parts.emplace_back(slot.channel, &layer);
    size = larger(size, layer.size());
    channels = std::max(channels, slot.channel == Channel::all ? layer.image.channels()
                                  : slot.channel == Channel::a ? 4
                                                               : 3);
  }
  const Layer old{file.intact
                      ? to_image(*file.origin->raster, file.usage() == Usage::colour, context)
                      : Image()};
  if (file.intact && (old.image.channels() >= 3 || file.usage() != Usage::data))
    channels = std::max(channels, old.image.channels());
  return paint_image(size, channels, context, [&](int x, int y) {
    Float4 texel = file.intact ? old.at(size, x, y) : file.blank;
    for (const auto& [channel, layer] : parts)
      texel = with_layer(texel, channel, *layer, layer->at(size, x, y));
    return texel;
  });
}

Raster format_for(const PackedFile& file, const Layers& layers) {
  Raster like = file.origin->raster ? *file.origin->raster : Raster{};
  like.memory.reset();
  for (const Slot& slot : file.slots) {
    if (const auto& raster = layers.at(slot.role).origin->raster)
      like.depth = std::max(like.depth, raster->depth);
    like.wet |= layers.at(slot.role).wet;
    if (slot.channel == Channel::a && slot.role != Role::opacity) like.multiplies = false;
  }
  // JPEG mixes channels and has no alpha, so maps that are newly packed do not go into one.
  const bool repacked = !file.intact && file.slots.size() > 1;
  const bool narrow = like.container == "jpeg" || like.container == "hdr" ||
                      (like.container == "tga" && like.depth != Raster::Depth::bytes);
  const Source& source = file.origin->map->source;
  const bool renamed = file.name.extension() != source.file.extension();
  if (!source.part.empty() || source.decoded || renamed || (repacked && narrow))
    like.container = like.depth == Raster::Depth::floats ? "exr" : "png";
  return like;
}

}  // namespace pbrbake
