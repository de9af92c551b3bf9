#include "material/map_view.h"

#include <algorithm>
#include <utility>

#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

/// Where a raster of this many channels keeps one. -1 for an alpha that it lacks.
int place_of(Channel channel, int channels) {
  if (channel == Channel::a) return has_alpha(channels) ? channels - 1 : -1;
  return channels < 3 || channel == Channel::all ? 0 : static_cast<int>(channel);
}

template <typename Value>
const std::vector<float>& linear_table() {
  static const std::vector<float> table = srgb_decode_table(static_cast<int>(full_scale<Value>));
  return table;
}

template <typename Value, typename Decode>
void read_row(const MapView& view, const Value* row, int width, Float4* values, Decode decode) {
  const int channels = view.raster->channels;
  const int own_width = view.raster->width;
  const Slot& slot = view.map->slot;
  const Float4 factor = view.map->factor;
  const Float4 offset = view.map->offset;
  const bool rgb = slot.channel == Channel::all && channels >= 3 && channel_count(slot.role) == 3;
  const int place = place_of(slot.channel, channels);
  const auto read_with = [=](auto column_of) {
    const auto texel_at = [=](int x) { return row + std::ptrdiff_t{column_of(x)} * channels; };
    for (int x = 0; x < width && rgb; ++x) {
      const Value* texel = texel_at(x);
      values[x] = offset + factor * Float4{decode(texel[0]), decode(texel[1]), decode(texel[2]), 0};
    }
    for (int x = 0; x < width && !rgb; ++x)
      values[x] = offset + factor * decode(texel_at(x)[place]);
  };
  // This spares most grids a division for each texel.
  if (const int stride = own_width / width; stride * width == own_width) {
    read_with([=](int x) { return x * stride + stride / 2; });
  } else {
    read_with([=](int x) { return nearest_index(x, width, own_width); });
  }
}

template <std::size_t step>
void copy_every(const std::uint8_t* from, std::span<std::uint8_t> to) {
  for (std::uint8_t& byte : to) byte = *std::exchange(from, from + step);
}

}  // namespace

void MapView::read(Size grid, int y, Float4* values) const {
  if (!raster || place_of(map->slot.channel, raster->channels) < 0) {
    std::fill_n(values, grid.width, map->factor + map->offset);
    return;
  }
  raster->visit([&]<typename Value>(std::span<Value> all) {
    const Value* row = &all[nearest_index(y, grid.height, raster->height) * raster->row_values()];
    if constexpr (std::is_integral_v<Value>) {
      if (map->is_srgb()) {
        read_row(*this, row, grid.width, values,
                 [table = linear_table<Value>().data()](Value code) { return table[code]; });
        return;
      }
    }
    read_row(*this, row, grid.width, values,
             [](Value code) { return static_cast<float>(code) * (1 / full_scale<Value>); });
  });
}

void MapView::read_smooth(Size grid, int y, Float4* values) const {
  const Size own = size();
  if (own == grid || own == Size{}) {
    read(grid, y, values);
    return;
  }
  const auto place = [](int index, int from, int to) {
    const double at = std::clamp((index + 0.5) * to / from - 0.5, 0.0, to - 1.0);
    return std::tuple(static_cast<int>(at), std::min(static_cast<int>(at) + 1, to - 1),
                      static_cast<float>(at - std::floor(at)));
  };
  const auto [top, bottom, down] = place(y, grid.height, own.height);
  std::vector<Float4> upper(own.width);
  std::vector<Float4> lower(own.width);
  read(own, top, upper.data());
  read(own, bottom, lower.data());
  for (int x = 0; x < own.width; ++x) upper[x] += (lower[x] - upper[x]) * down;
  for (int x = 0; x < grid.width; ++x) {
    const auto [left, right, across] = place(x, grid.width, own.width);
    values[x] = upper[left] + (upper[right] - upper[left]) * across;
  }
}

bool MapView::write(const Raster& copy, int y, const Float4* before, const Float4* after) const {
  const int first = place_of(map->slot.channel, copy.channels);
  if (first < 0) return false;
  // A grey map that is stored as RGB stays grey.
  const int count = map->slot.channel == Channel::all ? colour_channels(copy.channels) : 1;
  const bool colour = is_colour(role());
  const Float4 divisor = max4(map->factor, splat(1e-6F));
  bool changed = false;
  copy.visit([&]<typename Value>(std::span<Value> all) {
    Value* texel = &all[y * copy.row_values() + first];
    for (int x = 0; x < copy.width; ++x, texel += copy.channels) {
      const Int4 same = before[x] == after[x];
      if ((same[0] & same[1] & same[2]) != 0) continue;
      const Float4 value =
          ((colour && count == 1 ? splat(luminance(after[x])) : after[x]) - map->offset) / divisor;
      for (int c = 0; c < count; ++c) {
        if (map->factor[c] == 0) continue;
        const auto stored = stored_as<Value>(value[c], map->is_srgb());
        changed |= std::exchange(texel[c], stored) != stored;
      }
    }
  });
  return changed;
}

Plane MapView::codes(const Context& context) const {
  const Plane plane(size());
  const int width = size().width;
  const int place = raster ? place_of(map->slot.channel, raster->channels) : -1;
  const bool as_stored = place >= 0 && raster->depth == Raster::Depth::bytes &&
                         map->factor[0] == 1 && map->offset[0] == 0;
  parallel_rows(context, width, size().height, [&, width, place](int first, int end) {
    std::vector<Float4> values(as_stored ? 0 : width);
    for (int y = first; y < end; ++y) {
      std::uint8_t* to = plane.row(y);
      if (as_stored) {
        const std::size_t step = raster->channels;
        const auto* from = static_cast<const std::uint8_t*>(raster->memory.get()) +
                           y * raster->row_values() + place;
        constexpr std::array versions = {copy_every<1>, copy_every<2>, copy_every<3>,
                                         copy_every<4>};
        versions[step - 1](from, std::span(to, width));
        continue;
      }
      read(size(), y, values.data());
      for (int x = 0; x < width; ++x)
        to[x] = static_cast<std::uint8_t>(round_to_ints(saturate(values[x]) * 255)[0]);
    }
  });
  return plane;
}

}  // namespace pbrbake
