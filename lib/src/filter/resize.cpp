#include <algorithm>
#include <bit>

#include "codec/coverage.h"
#include "core/colour.h"
#include "core/option_ranges.h"
#include "filter/scaling.h"
#include "pbrbake/edit.h"
#include "sphere/stack.h"

namespace pbrbake {
namespace {

constexpr int longest_side = 1 << 20;

void check_resizing(Shape shape, const ResizeOptions& options) {
  for (const auto& [name, value] : {std::pair("<size>", options.width),
                                    {"<height>", options.height},
                                    {"<max-size>", options.max_size}})
    check_range(name, value, {0, longest_side});
  check_range("<multiple-of>", options.multiple_of, {1, longest_side});
  if (options.keep_coverage) check_cutoff("<keep-coverage>", *options.keep_coverage);
  const bool multiple = options.multiple_of > 1;
  if (multiple && options.power_of_two)
    fail(Fault::bad_option, "pass either <multiple-of> or <power-of-two>");
  if (options.pad && !multiple && !options.power_of_two)
    fail(Fault::bad_option, "<pad> needs <multiple-of> or <power-of-two>, to say how far");
  if (options.max_size > 0 && options.max_size < options.multiple_of)
    fail(Fault::bad_option, "<max-size> is {}, which is less than <multiple-of>", options.max_size);
  if (shape != Shape::flat && (options.pad || options.height > 0)) {
    fail(Fault::bad_option, "<pad> and <height> are for flat pictures, and this is a {}",
         name_of(shape));
  }
}

/// The allowed sizes at or below `side` and at or above it. Neither is 0.
std::array<int, 2> sizes_round(int side, const ResizeOptions& options) {
  if (options.power_of_two) {
    const auto bits = static_cast<unsigned>(side);
    return {static_cast<int>(std::bit_floor(bits)), static_cast<int>(std::bit_ceil(bits))};
  }
  const int unit = options.multiple_of;
  return {std::max(side / unit, 1) * unit, (side + unit - 1) / unit * unit};
}

/// What the picture is scaled to, and what it is then padded to.
struct NewSizes {
  std::array<int, 2> scaled;
  std::array<int, 2> padded;
};

NewSizes new_sizes(const Extent& old, const ResizeOptions& options) {
  const double aspect = 1.0 * old.width / old.height;
  const double width = options.width > 0    ? options.width
                       : options.height > 0 ? options.height * aspect
                                            : old.width;
  const std::array wanted = {width, options.height > 0 ? options.height : width / aspect};
  const int most = sizes_round(options.max_size > 0 ? options.max_size : 1 << 30, options)[0];
  const double shrink = std::min(1.0, most / std::ranges::max(wanted));
  NewSizes sizes{};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const int side = std::max(1, static_cast<int>(std::lround(wanted.at(axis) * shrink)));
    const auto [below, above] = sizes_round(side, options);
    const int allowed = options.pad || above - side <= side - below ? above : below;
    sizes.scaled.at(axis) = options.pad ? side : allowed;
    sizes.padded.at(axis) = allowed;
  }
  return sizes;
}

Image padded_level(const Image& image, const Extent& from, const Extent& to, Border border) {
  Image result(to.width, to.height * to.pictures(0), image.channels());
  for (int y = 0; y < result.height(); ++y) {
    const int row = y / to.height * from.height + within_border(y % to.height, from.height, border);
    for (int x = 0; x < to.width; ++x) {
      std::copy_n(image.texel(within_border(x, from.width, border), row), image.channels(),
                  result.texel(x, y));
    }
  }
  return result;
}

/// Calls `change(image, from, to)` for each level that the new size has.
template <typename Change>
void change_levels(Texture& texture, std::array<int, 2> size, Change change) {
  const Extent from = extent_of(texture);
  Extent to = from;
  to.width = size[0];
  to.height = size[1];
  texture.levels.resize(std::min(from.levels, to.full_levels()));
  for (int level = 0; level < std::ssize(texture.levels); ++level) {
    Image& image = texture.levels[level];
    Extent own = from.from_level(level);
    own.width = image.width();
    own.height = image.height() / own.pictures(0);
    image = change(image, own, to.from_level(level));
  }
}

Texture scaled_to(Texture texture, std::array<int, 2> size, const ResizeOptions& options,
                  const Context& context) {
  const Extent extent = extent_of(texture);
  for (int level = 0; level < (texture.recipe || texture.depth > 0 ? 1 : extent.levels); ++level) {
    if (std::array{level_size(extent.width, level), level_size(extent.height, level)} != size)
      continue;
    texture.levels.erase(texture.levels.begin(), texture.levels.begin() + level);
    return texture;
  }
  if (texture.shape != Shape::flat) return convert(texture, {.size = size[0]}, context);
  const NormalRepair normals(texture);
  change_levels(texture, size, [&](const Image& image, const Extent& from, const Extent& to) {
    return scaled_level(image, from, to, options.filtering, context);
  });
  normals.finish(texture, 0);
  return texture;
}

/// Adds the levels that an enlarged chain lacks at its small end.
void complete_chain(Texture& texture, const MipOptions& options, const Context& context) {
  const Extent extent = extent_of(texture);
  Texture tail = with_mips({.shape = texture.shape,
                            .levels = {texture.levels.back()},
                            .usage = texture.usage,
                            .depth = extent.from_level(extent.levels - 1).depth},
                           options, context);
  std::move(tail.levels.begin() + 1, tail.levels.end(), std::back_inserter(texture.levels));
}

}  // namespace

Texture resize(Texture texture, const ResizeOptions& options, const Context& context) {
  const Extent extent = extent_of(texture);
  check_resizing(texture.shape, options);
  const NewSizes sizes = new_sizes(extent, options);
  const std::array old = {extent.width, extent.height};
  if (sizes.scaled == old && sizes.padded == old) return texture;
  if (1.0 * sizes.padded[0] * sizes.padded[1] * extent.pictures(0) >
      static_cast<double>(std::min(context.max_texels, most_texels))) {
    fail(Fault::over_limit,
         "a size of {}x{} is over the limit of {} texels.\nPass a smaller one, or raise "
         "<max-texels>.",
         sizes.padded[0], sizes.padded[1], context.max_texels);
  }
  if (texture.layers > 0) {
    return map_layers(texture,
                      [&](Texture layer) { return resize(std::move(layer), options, context); });
  }

  const auto cutoff = static_cast<float>(options.keep_coverage.value_or(0));
  const bool covers = cutoff > 0 && sizes.scaled != old && has_alpha(texture.levels[0].channels());
  const double share = covers ? coverage(texture.levels[0], cutoff) : 0;
  texture = scaled_to(std::move(texture), sizes.scaled, options, context);
  if (covers) texture.levels[0] = with_coverage(std::move(texture.levels[0]), cutoff, share);
  const auto pad = [&](const Image& image, const Extent& from, const Extent& to) {
    return padded_level(image, from, to, options.filtering.border);
  };
  if (sizes.padded != sizes.scaled) change_levels(texture, sizes.padded, pad);
  if (extent.levels > 1 && extent.levels == extent.full_levels())
    complete_chain(texture, options.filtering, context);
  return texture;
}

}  // namespace pbrbake
