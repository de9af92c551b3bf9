// UV islands are packed as rectangles onto shelves, the highest first. The density is found by
// bisection.

#include <algorithm>
#include <numeric>

#include "core/report.h"
#include "trace/uv_islands.h"

namespace pbrbake {
namespace {

/// An island's rectangle is this many texels larger than the island, and a multiple of `block`.
struct IslandPadding {
  int texels;
  int block;

  [[nodiscard]] int side(double island) const {
    const int needed = static_cast<int>(std::ceil(std::max(island, 0.01))) + texels;
    return (needed + block - 1) / block * block;
  }
};

/// A texel on every side, and no block of a compressed format has two islands.
constexpr IslandPadding roomy = {2, 4};
/// Half a texel on every side, which is all that bilinear filtering reads.
constexpr IslandPadding tight = {1, 1};
/// Only the last shelves are searched for room, as there may be thousands.
constexpr std::size_t open_shelves = 16;

/// Empty if they do not fit.
std::vector<AtlasPlace> shelved(std::span<const UvIsland> islands,
                                std::span<const std::size_t> order, int size, double density,
                                IslandPadding padding) {
  std::vector<AtlasPlace> places(islands.size());
  std::vector<AtlasPlace> shelves;
  for (const std::size_t index : order) {
    if (islands[index].width * density > size) return {};
    AtlasPlace& place = places[index] = {0, 0, padding.side(islands[index].width * density),
                                         padding.side(islands[index].height * density)};
    const std::span open = std::span(shelves).last(std::min(shelves.size(), open_shelves));
    const auto found = std::ranges::find_if(
        open, [&](const AtlasPlace& shelf) { return shelf.x + place.width <= size; });
    const int top = shelves.empty() ? 0 : shelves.back().y + shelves.back().height;
    if (found == open.end() && (place.width > size || top + place.height > size)) return {};
    AtlasPlace& shelf =
        found == open.end() ? shelves.emplace_back(AtlasPlace{0, top, size, place.height}) : *found;
    place.x = shelf.x;
    place.y = shelf.y;
    shelf.x += place.width;
  }
  return places;
}

}  // namespace

std::vector<AtlasPlace> pack_islands(std::span<const UvIsland> islands, int size, CornerUvs& uvs,
                                     const Context& context) {
  std::vector<std::size_t> order(islands.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return islands[i].height; });
  const auto blocks = static_cast<std::size_t>(size / roomy.block) * (size / roomy.block);
  const bool crowded = 3 * islands.size() > 2 * blocks;
  const IslandPadding padding = crowded ? tight : roomy;
  double fitting = 0;
  std::vector<AtlasPlace> places = shelved(islands, order, size, fitting, padding);
  if (places.empty()) {
    fail(Fault::unsuitable_input,
         "the model has {} UV islands, which do not fit into {} px.\nPass a <size> of {:.0f} or "
         "more.",
         islands.size(), size, 5 * std::sqrt(static_cast<double>(islands.size())) + 4);
  }
  if (crowded) {
    warn(
        context, "crowded-lightmap",
        "{} UV islands crowd a lightmap of {} px, so they are not padded for block compression.\nA "
        "larger <size> would allow that.",
        islands.size(), size);
  }
  double area = 0;
  for (const UvIsland& island : islands) area += island.width * island.height;
  double too_dense = size / std::sqrt(area + 1e-60);
  for (int round = 0; round < 20; ++round) {
    const double density = (fitting + too_dense) / 2;
    std::vector<AtlasPlace> tried = shelved(islands, order, size, density, padding);
    (tried.empty() ? too_dense : fitting) = density;
    if (!tried.empty()) places = std::move(tried);
  }
  fitting =
      std::max(fitting, 1e-3 / std::ranges::max_element(islands, {}, &UvIsland::width)->width);

  for (std::size_t i = 0; i < islands.size(); ++i) {
    // An island starts on a texel's edge if it has room, so that its first texels are whole.
    const double inset = padding.texels / 2.0;
    for (const std::uint32_t triangle : islands[i].triangles) {
      for (auto& [u, v] : uvs[triangle]) {
        u = static_cast<float>((places[i].x + inset + u * fitting) / size);
        v = static_cast<float>((places[i].y + inset + v * fitting) / size);
      }
    }
  }
  return places;
}

}  // namespace pbrbake
