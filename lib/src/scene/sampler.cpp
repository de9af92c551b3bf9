#include "scene/sampler.h"

#include "core/colour.h"
#include "shading/model.h"

namespace pbrbake {
namespace {

std::span<const float> srgb_table(Raster::Depth depth) {
  static const std::vector<float> bytes = srgb_decode_table(255);
  if (depth == Raster::Depth::bytes) return bytes;
  static const std::vector<float> words = srgb_decode_table(65535);
  return words;
}

}  // namespace

Sampler::Sampler(std::vector<Image> levels, Wrap wrap)
    : varies_(levels.front().width() > 1 || levels.front().height() > 1),
      wrap_{wrap, wrap},
      levels_(std::move(levels)) {
  if (!varies_) factor_ = load_rgba(levels_.front(), 0, 0);
}

Sampler::Sampler(const Map& map, std::shared_ptr<const Raster> raster, float strength)
    : factor_(min4(max4(map.factor * strength, Float4{}), splat(1e20F))),
      varies_(raster != nullptr),
      raster_(std::move(raster)),
      channel_(map.slot.channel) {
  if (!raster_) return;
  if (map.is_srgb() && raster_->depth != Raster::Depth::floats)
    decoded_ = srgb_table(raster_->depth);
  const UvMapping mapping = map.mapping.value_or(map.tiling);
  uv_set_ = mapping.set;
  for (int axis = 0; axis < 2; ++axis) {
    const float offset = mapping(0, 0).at(axis);
    uv_weights_.at(axis) = {mapping(1, 0).at(axis) - offset, mapping(0, 1).at(axis) - offset,
                            offset};
  }
  wrap_ = mapping.wrap;
}

void Sampler::add_mips(const Context& context) {
  if (!levels_.empty())
    levels_ = with_mips({.levels = std::move(levels_), .usage = Usage::data}, {}, context).levels;
}

std::array<int, 2> Sampler::size_of(std::size_t level) const {
  return raster_ ? std::array{raster_->width, raster_->height}
                 : std::array{levels_[level].width(), levels_[level].height()};
}

Float4 Sampler::stored_texel(int x, int y) const {
  const int channels = raster_->channels;
  const std::size_t start = (std::size_t{1} * y * raster_->width + x) * channels;
  Float4 result = splat(1);
  raster_->visit([&]<typename Value>(std::span<Value> values) {
    for (int c = 0; c < 3; ++c) {
      const int wanted = channel_ == Channel::all ? c : static_cast<int>(channel_);
      if (wanted == 3 && !has_alpha(channels)) return;
      const Value value = values[start + (wanted == 3 ? channels - 1 : channels < 3 ? 0 : wanted)];
      if constexpr (std::is_floating_point_v<Value>) {
        result[c] = value > 0 ? std::min(value, 1e10F) : 0;
      } else {
        result[c] =
            decoded_.empty() ? static_cast<float>(value) / full_scale<Value> : decoded_[value];
      }
    }
  });
  return result * factor_;
}

Float4 Sampler::texel(std::size_t level, int x, int y) const {
  return raster_ ? stored_texel(x, y) : load_rgba(levels_[level], x, y);
}

Float4 Sampler::nearest(float u, float v) const {
  if (!varies_) return factor_;
  const auto index = [size = size_of(0), this](int axis, float place) {
    const float texels = wrapped_place(place, wrap_[axis]) * static_cast<float>(size[axis]);
    return std::min(static_cast<int>(texels), size[axis] - 1);
  };
  return texel(0, index(0, u), index(1, v));
}

Float4 Sampler::on_mesh(float u, float v) const {
  const auto place = [&](int axis) {
    return u * uv_weights_[axis][0] + v * uv_weights_[axis][1] + uv_weights_[axis][2];
  };
  return nearest(place(0), place(1));
}

template <typename Real>
Float4 Sampler::trilinear(Real u, Real v, Real lod) const {
  if (!varies_) return factor_;
  const std::array places = {wrapped_place(u, wrap_[0]), wrapped_place(v, wrap_[1])};
  const auto bilinear = [&](std::size_t level) {
    // The texels on either side of the place, and the weight of the second.
    const auto pair_on = [&, size = size_of(level)](int axis) {
      const Real place = places[axis] * static_cast<Real>(size[axis]) + Real{0.5};
      const auto second = static_cast<int>(place);
      const int last = size[axis] - 1;
      const bool repeats = wrap_[axis] == Wrap::repeat;
      return std::tuple(second > 0 ? second - 1
                        : repeats  ? last
                                   : 0,
                        second <= last ? second
                        : repeats      ? 0
                                       : last,
                        static_cast<float>(place - static_cast<Real>(second)));
    };
    const auto [left, right, across] = pair_on(0);
    const auto [top, bottom, down] = pair_on(1);
    return mix(mix(texel(level, left, top), texel(level, right, top), across),
               mix(texel(level, left, bottom), texel(level, right, bottom), across), down);
  };
  lod = lod > 0 ? std::min(lod, static_cast<Real>(raster_ ? 0 : levels_.size() - 1)) : 0;
  const auto sharper = static_cast<std::size_t>(lod);
  const auto blend = static_cast<float>(lod - static_cast<Real>(sharper));
  return blend > 0 ? mix(bilinear(sharper), bilinear(sharper + 1), blend) : bilinear(sharper);
}

template Float4 Sampler::trilinear(float, float, float) const;
template Float4 Sampler::trilinear(double, double, double) const;

Float4 Sampler::under_pixel(float u, float v, float footprint) const {
  if (!varies_ || footprint == 0) return nearest(u, v);
  const float texels = footprint * static_cast<float>(std::ranges::max(size_of(0)));
  return trilinear<float>(u, v, texels > 1 ? maths::log2(texels) : 0);
}

}  // namespace pbrbake
