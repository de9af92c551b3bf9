// What a baker leaves untouched is black or transparent, reaches the picture's edge and ends
// sharply at the islands. Crushed shadows fade instead, and painted black is mostly a stripe or a
// panel, so a plain rectangle passes for padding only if another map is empty there too.

#include "lint/padding.h"

#include "codec/packed_texels.h"

namespace pbrbake {
namespace {

constexpr int padding_grid_side = 512;
constexpr int least_atlas_side = 64;
/// Codes. Grading and JPEG leave black a few off.
constexpr int blackest = 9;
constexpr int least_edge_step = 24;

using Place = std::array<int, 2>;
constexpr std::array<Place, 4> four_ways = {{{-1, 0}, {1, 0}, {0, -1}, {0, 1}}};

bool is_on(Size grid, int x, int y) {
  return x >= 0 && y >= 0 && x < grid.width && y < grid.height;
}

/// The brightest channel of a picture as it is stored, or its alpha.
Plane stored_codes(const MapView& view, Channel channel, Size grid) {
  const Map plain{.slot = {Role::normal, channel}};
  const Plane codes(grid);
  std::vector<Float4> values(grid.width);
  for (int y = 0; y < grid.height; ++y) {
    MapView{&plain, view.raster}.read(grid, y, values.data());
    std::ranges::transform(values, codes.row(y), [&](Float4 value) {
      return view.raster->depth == Raster::Depth::floats
                 ? srgb_code(max3(value))
                 : static_cast<std::uint8_t>(255 * max3(value));
    });
  }
  return codes;
}

/// Black texels that hang together.
class BlackArea {
 public:
  /// Clears what it takes in `islands`.
  BlackArea(const Plane& codes, const Plane& islands, Place seed) : codes_(codes), places_{seed} {
    islands.row(seed[1])[seed[0]] = 0;
    for (std::size_t i = 0; i < places_.size(); ++i) {
      for (const auto [dx, dy] : four_ways) {
        const int x = places_[i][0] + dx;
        const int y = places_[i][1] + dy;
        if (!is_on(codes.size(), x, y)) continue;
        if (codes.row(y)[x] > blackest) {
          count_edge(x, y, dx, dy);
        } else if (std::exchange(islands.row(y)[x], 0) != 0) {
          places_.push_back({x, y});
        }
      }
    }
  }

  [[nodiscard]] bool is_padding(const LoadedMaterial& material) const {
    const std::size_t outline = edges_[0] + edges_[1];
    const bool broad = 50 * places_.size() >= codes_.size().texels() && places_.size() >= outline;
    if (!broad || edges_[1] < edges_[0]) return false;
    return !is_rectangle() || std::ranges::any_of(material.views, [&](const MapView& view) {
      return is_empty_in(view);
    });
  }

 private:
  void count_edge(int x, int y, int dx, int dy) {
    int code = 0;
    for (int step = 0; step < 4 && is_on(codes_.size(), x, y); ++step, x += dx, y += dy) {
      code = codes_.row(y)[x];
      if (code <= blackest) return;  // A speck of JPEG's.
      if (code >= least_edge_step) break;
    }
    ++edges_[code >= least_edge_step ? 1 : 0];
  }

  [[nodiscard]] bool is_rectangle() const {
    const auto span = [&](int axis) {
      const auto [low, high] =
          std::ranges::minmax(places_, {}, [&](Place place) { return place[axis]; });
      return static_cast<std::size_t>(high[axis] - low[axis]);
    };
    return places_.size() >= span(0) * span(1);
  }

  /// Whether a map that is never black where it is used is black here.
  [[nodiscard]] bool is_empty_in(const MapView& view) const {
    const Role role = view.role();
    if (!view.raster ||
        (role != Role::normal && role != Role::roughness && role != Role::occlusion))
      return false;
    const Plane other = stored_codes(view, view.map->slot.channel, codes_.size());
    const auto is_black = [](int code) { return code <= blackest; };
    const auto here = static_cast<double>(std::ranges::count_if(
        places_, [&](Place place) { return is_black(other.row(place[1])[place[0]]); }));
    return here > 0.9 * static_cast<double>(places_.size()) &&
           static_cast<double>(std::ranges::count_if(other.all(), is_black)) <
               0.9 * static_cast<double>(other.size().texels());
  }

  const Plane& codes_;
  std::vector<Place> places_;
  /// The steps out of it that are soft, and those that are sharp.
  std::array<std::size_t, 2> edges_{};
};

/// An island's rim is mixed with the ground.
Plane shrunk(const Plane& islands) {
  const Size grid = islands.size();
  const Plane result(grid);
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x) {
      result.row(y)[x] = islands.row(y)[x];
      for (const auto [dx, dy] : four_ways) {
        if (is_on(grid, x + dx, y + dy)) result.row(y)[x] &= islands.row(y + dy)[x + dx];
      }
    }
  }
  return result;
}

}  // namespace

std::optional<Plane> find_islands(const LoadedMaterial& material) {
  const MapView* albedo = material.find(Role::albedo);
  // In the specular workflow, black is the albedo of a metal.
  const MapView* specular = material.find(Role::specular);
  if (albedo == nullptr || std::min(albedo->size().width, albedo->size().height) < least_atlas_side)
    return std::nullopt;
  const Size grid = {std::min(albedo->size().width, padding_grid_side),
                     std::min(albedo->size().height, padding_grid_side)};
  const Plane codes = stored_codes(*albedo, Channel::all, grid);
  if (specular != nullptr) {
    const Plane f0 = specular->raster ? stored_codes(*specular, Channel::all, grid)
                                      : Plane(grid, srgb_code(max3(specular->map->factor)));
    std::ranges::transform(
        codes.all(), f0.all(), codes.all().begin(),
        [](std::uint8_t code, int other) { return other > 128 ? std::uint8_t{255} : code; });
  }
  const Plane islands(grid, 1);
  bool found = false;
  // What is both black and clear was left untouched, whatever its shape.
  std::vector<std::size_t> untouched;
  if (albedo->map->alpha_unread && has_alpha(albedo->raster->channels)) {
    const Plane alphas = stored_codes(*albedo, Channel::a, grid);
    for (std::size_t i = 0; i < grid.texels(); ++i) {
      if (alphas.all()[i] == 0 && std::exchange(codes.all()[i], 0) <= blackest)
        untouched.push_back(i);
    }
  }
  for (int y = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; x += y == 0 || y == grid.height - 1 ? 1 : grid.width - 1) {
      if (codes.row(y)[x] <= blackest && islands.row(y)[x] != 0)
        found |= BlackArea(codes, islands, {x, y}).is_padding(material);
    }
  }
  for (const std::size_t i : untouched) islands.all()[i] = 0;
  if ((!found && untouched.empty()) ||
      10 * static_cast<std::size_t>(std::ranges::count(islands.all(), 1)) < grid.texels())
    return std::nullopt;
  return shrunk(islands);
}

}  // namespace pbrbake
