// Each island has a mask of the texels that filtering reads for it. The largest goes first, into
// the topmost gap that takes it in any of four turns. The density is found by bisection.

#include "trace/island_packing.h"

#include <algorithm>
#include <bit>

#include "core/report.h"
#include "core/wording.h"

namespace pbrbake {
namespace {

/// An island owns whole cells, and all texels within the margin of it.
struct IslandPadding {
  int cell;
  double margin;

  /// About how much that adds to a side.
  [[nodiscard]] double growth() const { return 2 * margin + cell / 2.0; }
};
/// No block of a compressed format has two islands.
constexpr IslandPadding roomy = {4, 1};
/// All that bilinear filtering reads, and a little for rounding.
constexpr IslandPadding tight = {1, 0.51};
/// Roomy padding is taken if it needs no more than this many times the texels.
constexpr double most_roomy_cost = 1.3;

struct IslandMask {
  /// The first cell of each row, and the one after its last.
  std::vector<std::array<int, 2>> rows{};
  int width = 0;
  int cells = 0;
  /// With the origin in texels from its corner.
  IslandPlace place;

  [[nodiscard]] int height() const { return static_cast<int>(rows.size()); }
};

IslandMask mask_of(const UvIsland& island, const CornerUvs& uvs, double scale, int turns,
                   IslandPadding padding) {
  IslandMask mask{.place = {{}, static_cast<float>(scale), 0, static_cast<std::uint8_t>(turns)}};
  const auto [far_x, far_y] =
      mask.place({static_cast<float>(island.width), static_cast<float>(island.height)});
  const auto margin = static_cast<float>(padding.margin);
  mask.place.origin = {margin - std::min(far_x, 0.0F), margin - std::min(far_y, 0.0F)};
  const double reach = padding.margin - 0.005;
  const auto cell_of = [&](double place) {
    return static_cast<int>(std::max(place, 0.0) / padding.cell);
  };
  mask.width = cell_of(std::abs(far_x) + margin + reach) + 1;
  const int height = cell_of(std::abs(far_y) + margin + reach) + 1;
  mask.cells = mask.width * height;
  mask.rows.assign(height, {0, mask.width});
  if (std::min(mask.width, height) <= 2) return mask;

  mask.rows.assign(height, {mask.width, 0});
  const auto add_side = [&](std::array<float, 2> a, std::array<float, 2> b) {
    if (a[1] > b[1]) std::swap(a, b);
    const double slope = (double{b[0]} - a[0]) / std::max(double{b[1]} - a[1], 1e-30);
    for (int y = cell_of(a[1] - reach); y <= std::min(cell_of(b[1] + reach), height - 1); ++y) {
      const double top = y * padding.cell - reach;
      const double bottom = (y + 1) * padding.cell + reach;
      const auto [left, right] =
          std::minmax({top <= a[1] ? a[0] : a[0] + (top - a[1]) * slope,
                       bottom >= b[1] ? b[0] : a[0] + (bottom - a[1]) * slope});
      mask.rows[y] = {std::min(mask.rows[y][0], cell_of(left - reach)),
                      std::max(mask.rows[y][1], std::min(cell_of(right + reach) + 1, mask.width))};
    }
  };
  for (const std::uint32_t triangle : island.triangles) {
    for (int i = 0; i < 3; ++i)
      add_side(mask.place(uvs[triangle].at(i)), mask.place(uvs[triangle].at((i + 1) % 3)));
  }
  mask.cells = 0;
  for (auto& [first, end] : mask.rows) {
    first = std::min(first, end);
    mask.cells += end - first;
  }
  return mask;
}

/// Which cells are taken, on square pages that lie one below the other.
class CellGrid {
 public:
  /// The row, and then the column.
  using Spot = std::array<int, 2>;

  CellGrid(int side, int pages)
      : side_(side),
        words_(side / 64 + 1),
        bits_(std::size_t{1} * words_ * side * pages),
        free_(std::size_t{1} * side * pages, side) {}

  [[nodiscard]] int rows() const { return static_cast<int>(free_.size()); }

  /// Moves on to the next spot where the mask fits, and ends above the row `limit`.
  bool search(const IslandMask& mask, Spot& spot, int limit) const {
    for (auto& [y, x] = spot; y + mask.height() <= limit; ++y, x = 0) {
      if (y % side_ + mask.height() <= side_ && has_room(mask, y) && slide(mask, y, x)) return true;
    }
    return false;
  }

  void take(const IslandMask& mask, Spot spot) {
    for (int i = 0; i < mask.height(); ++i) {
      const auto [first, end] = mask.rows[i];
      free_[spot[0] + i] -= end - first;
      for (int x = spot[1] + first; x < spot[1] + end; ++x)
        bits_[std::size_t{1} * (spot[0] + i) * words_ + x / 64] |= std::uint64_t{1} << x % 64;
    }
  }

 private:
  [[nodiscard]] bool has_room(const IslandMask& mask, int y) const {
    for (int i = 0; i < mask.height(); i += 1 + mask.height() / 8) {
      if (free_[y + i] < mask.rows[i][1] - mask.rows[i][0]) return false;
    }
    return true;
  }

  /// The first cell from `x` on that is `taken` or not. It looks no further than `end`.
  [[nodiscard]] int next(int y, int x, int end, bool taken) const {
    for (; x < end; x += 64 - x % 64) {
      const std::uint64_t word = bits_[std::size_t{1} * y * words_ + x / 64];
      if (const std::uint64_t rest = (taken ? word : ~word) >> x % 64; rest != 0)
        return std::min(x + std::countr_zero(rest), end);
    }
    return end;
  }

  /// Each row that is in the way pushes the mask to the right.
  bool slide(const IslandMask& mask, int y, int& x) const {
    for (int i = 0, clear = 0; x + mask.width <= side_;) {
      const auto [first, end] = mask.rows[i];
      if (const int obstacle = next(y + i, x + first, x + end, true); obstacle < x + end) {
        x = next(y + i, obstacle, side_, false) - first;
        clear = 0;
        continue;
      }
      if (++clear == mask.height()) return true;
      i = (i + 1) % mask.height();
    }
    return false;
  }

  int side_;
  int words_;
  std::vector<std::uint64_t> bits_;
  std::vector<int> free_;
};

class IslandPacker {
 public:
  IslandPacker(std::span<const UvIsland> islands, const LightmapLayout& layout) : layout_(layout) {
    for (std::size_t i = 0; i < islands.size(); ++i) {
      const std::size_t end =
          i + 1 < islands.size() ? layout.first_places[i + 1] : layout.places.size();
      for (std::size_t place = layout.first_places[i]; place < end; ++place) {
        if (layout.places[place].scale > 0)
          items_.push_back({&islands[i], place, layout.places[place].scale});
      }
    }
    std::ranges::stable_sort(items_, std::greater(), [](const Item& item) {
      return (item.island->width + item.island->height) * item.scale;
    });
  }

  [[nodiscard]] std::size_t count() const { return items_.size(); }
  /// No more fits on one page.
  [[nodiscard]] double most_density() const {
    double area = 0;
    double longest = 0;
    for (const auto& [island, place, scale] : items_) {
      area += island->area * scale * scale;
      longest = std::max({longest, island->width * scale, island->height * scale});
    }
    return layout_.size / std::max(std::sqrt(area), longest);
  }
  /// An estimate.
  [[nodiscard]] double texels_at(double density, IslandPadding padding) const {
    double sum = 0;
    for (const auto& [island, place, scale] : items_) {
      const double side = density * scale;
      sum += island->area * side * side +
             ((island->width + island->height) * side + padding.growth()) * padding.growth();
    }
    return sum;
  }

  /// Calls `use(place, mask, spot)` for each. Returns whether all fit.
  [[nodiscard]] bool pack(double density, IslandPadding padding, int pages, const auto& use) const {
    CellGrid grid(layout_.size / padding.cell, pages);
    // Masks that are about alike go on from where the last one was put.
    std::map<std::array<int, 4>, CellGrid::Spot> starts;
    std::vector<IslandMask> masks;
    const Item* last = nullptr;
    for (const Item& item : items_) {
      if (std::max(item.island->width, item.island->height) * item.scale * density > layout_.size)
        return false;
      if (last == nullptr || last->island != item.island || last->scale != item.scale)
        masks = turned_masks(item, density, padding);
      last = &item;
      const IslandMask* best = nullptr;
      CellGrid::Spot best_spot{};
      for (const IslandMask& mask : masks) {
        const int eighths = 8 * mask.cells / (mask.width * mask.height());
        CellGrid::Spot& spot = starts[{mask.width, mask.height(), eighths,
                                       eighths == 8 ? 0 : mask.place.quarter_turns}];
        if (grid.search(mask, spot,
                        best == nullptr ? grid.rows() : best_spot[0] + best->height() - 1))
          std::tie(best, best_spot) = std::pair(&mask, spot);
      }
      if (best == nullptr) return false;
      grid.take(*best, best_spot);
      use(item.place, *best, best_spot);
    }
    return true;
  }

 private:
  struct Item {
    const UvIsland* island;
    std::size_t place;
    double scale;
  };

  [[nodiscard]] std::vector<IslandMask> turned_masks(const Item& item, double density,
                                                     IslandPadding padding) const {
    std::vector<IslandMask> masks;
    for (int turns = 0; turns < 4; ++turns) {
      if (turns == 2 && masks[0].cells == masks[0].width * masks[0].height()) break;
      masks.push_back(
          mask_of(*item.island, layout_.surface.uvs, item.scale * density, turns, padding));
    }
    return masks;
  }

  const LightmapLayout& layout_;
  std::vector<Item> items_;
};

/// The greatest density below `too_dense` that fits, to within a hundredth.
double densest(double too_dense, const auto& fits) {
  double fitting = 0;
  for (int round = 0; round < 24 && fitting < 0.99 * too_dense; ++round) {
    const double density = (fitting + too_dense) / 2;
    (fits(density) ? fitting : too_dense) = density;
  }
  return fitting;
}

}  // namespace

void fail_too_many_pages(int size) {
  fail(Fault::over_limit,
       "at this density it needs more than {} of {} px.\nLower <texels-per-unit>, or the "
       "lightmap_scale of its largest meshes.",
       counted(most_pages(size), "page"), size);
}

void pack_islands(std::span<const UvIsland> islands, LightmapLayout& layout) {
  const IslandPacker packer(islands, layout);
  const int size = layout.size;
  const double page = 1.0 * size * size;
  const int pages = layout.texels_per_unit > 0 ? most_pages(size) : 1;
  const auto estimate_on_one_page = [&] {
    return densest(packer.most_density(),
                   [&](double density) { return packer.texels_at(density, tight) < 0.9 * page; });
  };
  const double estimate =
      layout.texels_per_unit > 0 ? layout.texels_per_unit : estimate_on_one_page();
  const double needed = packer.texels_at(estimate, tight);
  const IslandPadding padding =
      packer.texels_at(estimate, roomy) <= most_roomy_cost * needed ? roomy : tight;
  double density = layout.texels_per_unit;
  if (density == 0 && 4.0 * static_cast<double>(packer.count()) <= page) {
    density = densest(std::min(packer.most_density(), estimate > 0 ? 1.3 * estimate : HUGE_VAL),
                      [&](double tried) {
                        return packer.pack(tried, padding, 1,
                                           [](std::size_t, const IslandMask&, CellGrid::Spot) {});
                      });
  }
  if (density == 0) {
    fail(Fault::unsuitable_input,
         "the model has {} UV islands, which do not fit into {} px.\nPass a <size> of {:.0f} or "
         "more.",
         packer.count(), size, 4 * std::sqrt(static_cast<double>(packer.count())) + 4);
  }

  std::vector<IslandPlace> places(layout.places.size());
  const auto put = [&](std::size_t index, const IslandMask& mask, CellGrid::Spot spot) {
    const int cell = padding.cell;
    const int own_page = spot[0] / (size / cell);
    const int left = spot[1] * cell;
    const int top = spot[0] % (size / cell) * cell;
    const auto on_page = [size](double texels) { return static_cast<float>(texels / size); };
    places[index] = {
        {on_page(left + double{mask.place.origin[0]}), on_page(top + double{mask.place.origin[1]})},
        on_page(mask.place.scale),
        static_cast<std::uint16_t>(own_page),
        mask.place.quarter_turns};
    layout.pages = std::max(layout.pages, own_page + 1);
    layout.owners.resize(std::size_t{1} * layout.pages * size * size);
    for (int y = 0; y < mask.height() * cell; ++y) {
      const auto [first, end] = mask.rows[y / cell];
      const auto row =
          layout.owners.begin() + (std::ptrdiff_t{1} * own_page * size + top + y) * size + left;
      std::fill(row + std::ptrdiff_t{1} * first * cell, row + std::ptrdiff_t{1} * end * cell,
                static_cast<std::uint32_t>(index + 1));
    }
  };
  if (!packer.pack(density, padding, pages, put)) fail_too_many_pages(size);
  layout.places = std::move(places);
  layout.texels_per_unit = density;
}

}  // namespace pbrbake
