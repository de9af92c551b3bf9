#include "trace/finish.h"

#include "core/report.h"
#include "core/text.h"
#include "project/model_materials.h"

namespace pbrbake {
namespace {

std::shared_ptr<const std::vector<float>> srgb_table(Raster::Depth depth) {
  static const auto bytes = std::make_shared<const std::vector<float>>(srgb_decode_table(255));
  if (depth == Raster::Depth::bytes) return bytes;
  static const auto words = std::make_shared<const std::vector<float>>(srgb_decode_table(65535));
  return words;
}

int wrapped_texel(float place, Wrap wrap, int size) {
  if (wrap == Wrap::repeat) place -= std::floor(place);
  if (wrap == Wrap::mirror) place = 1 - std::abs(place - 2 * std::floor(place / 2) - 1);
  return std::min(static_cast<int>(unit(place) * static_cast<float>(size)), size - 1);
}

}  // namespace

FinishMap::FinishMap(const MapView& view, float strength)
    : factor_(min4(max4(view.map->factor * strength, Float4{}), splat(1e20F))),
      raster_(view.raster),
      channel_(view.map->slot.channel) {
  if (!raster_) return;
  if (view.map->is_srgb() && raster_->depth != Raster::Depth::floats)
    decoded_ = srgb_table(raster_->depth);
  const UvMapping mapping = view.map->mapping.value_or(UvMapping{});
  const int first = mapping.set == 1 ? 2 : 0;
  offsets_ = mapping(0, 0);
  for (int axis = 0; axis < 2; ++axis) {
    factors_.at(axis)[first] = mapping(1, 0).at(axis) - offsets_.at(axis);
    factors_.at(axis)[first + 1] = mapping(0, 1).at(axis) - offsets_.at(axis);
  }
  wrap_ = mapping.wrap;
}

Float4 FinishMap::texel(UvPairs uvs) const {
  const auto place = [&](int axis, int size) {
    const Float4 terms = uvs * factors_[axis];
    return static_cast<std::size_t>(
        wrapped_texel(sum3(terms) + terms[3] + offsets_[axis], wrap_[axis], size));
  };
  const int channels = raster_->channels;
  const std::size_t start =
      (place(1, raster_->height) * raster_->width + place(0, raster_->width)) * channels;
  Float4 result = splat(1);
  raster_->visit([&]<typename Value>(std::span<Value> values) {
    for (int c = 0; c < 3; ++c) {
      const int wanted = channel_ == Channel::all ? c : static_cast<int>(channel_);
      if (wanted == 3 && !has_alpha(channels)) return;
      const Value value = values[start + (wanted == 3 ? channels - 1 : channels < 3 ? 0 : wanted)];
      if constexpr (std::is_floating_point_v<Value>) {
        result[c] = value > 0 ? std::min(value, 1e10F) : 0;
      } else {
        result[c] = decoded_ ? (*decoded_)[value] : static_cast<float>(value) / full_scale<Value>;
      }
    }
  });
  return result;
}

std::vector<Finish> load_finishes(const Model& model, std::vector<Material> materials,
                                  const Context& context) {
  for (Material& material : materials) {
    std::erase_if(material.maps, [](const Map& map) {
      const Role role = map.slot.role;
      return role != Role::albedo && role != Role::emissive && role != Role::opacity;
    });
    for (const Map& map : material.absent) {
      fail(Fault::cannot_read, "{}: the material '{}' has the {}, which does not exist",
           map.source.file, printable(material.name), printable(map.source.part));
    }
  }
  const Finish plain{FinishMap(splat(model.is_obj ? usual_obj_albedo : 1))};
  std::vector<Finish> finishes;
  const std::vector<SkippedFile> unreadable =
      for_each_loaded(materials, context, [&](const LoadedMaterial& loaded) {
        const Material& material = *loaded.material;
        Finish& finish = finishes.emplace_back(plain);
        if (const MapView* view = loaded.find(Role::albedo)) finish.albedo = {*view, 1};
        if (const MapView* view = loaded.find(Role::emissive))
          finish.emission = {*view, material.emissive_strength};
        if (const MapView* view = loaded.find(Role::opacity)) finish.opacity = {*view, 1};
        if (material.cuts_out) finish.cutoff = material.least_opacity;
        if (material.transmits) finish = {finish.albedo, finish.emission, FinishMap(Float4{})};
      });
  if (!unreadable.empty()) {
    fail(Fault::cannot_read, "cannot read {}, a texture of {}: {}", unreadable[0].file,
         model.mesh.files.front(), unreadable[0].reason);
  }
  finishes.push_back(plain);
  return finishes;
}

}  // namespace pbrbake
