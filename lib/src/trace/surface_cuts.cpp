#include "trace/surface_cuts.h"

#include <algorithm>

#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

constexpr std::size_t most_cuts = 1 << 22;
/// A backdrop has this many times the area of all else, and each of its sheets is this many times
/// as wide as any other.
constexpr double backdrop_area_ratio = 16;
constexpr double backdrop_width_ratio = 4;
/// What reaches above all else and is narrower than this, in the model's units, is a room.
constexpr double widest_room = 100;
/// The density falls by this factor where the distance doubles.
constexpr double backdrop_falloff = 0.354;
constexpr std::size_t most_detail_boxes = 256;

/// Triangles that are joined by smooth edges, or one use of a part that has several.
struct Sheet {
  std::vector<std::uint32_t> triangles{};
  Bounds bounds{};
  /// These two count `lightmap_scale`.
  double area = 0;
  Vec3 facing{};

  [[nodiscard]] double width() const { return length(bounds.size()); }
};

double scaled_area(const LitSurface& surface, const Model& model, std::size_t triangle) {
  const LitTriangle& lit = surface.triangles[triangle];
  const double scale = lit.scale * model.parts[lit.part].uses[0].lightmap_scale;
  return area_of(surface.mesh, triangle) * scale * scale;
}

void add_instanced_sheets(const Model& model, std::size_t index, std::vector<Sheet>& sheets) {
  Sheet own;
  for (std::size_t i = model.parts[index].first_triangle; i < model.end_of_triangles(index); ++i) {
    for (const Vec3 corner : corners_of(model.mesh, i)) own.bounds.add(corner);
    own.area += area_of(model.mesh, i);
  }
  for (const PartUse& use : model.parts[index].uses) {
    const double scale = use.place.scale();
    if (!(own.area * use.lightmap_scale > 0)) continue;
    Sheet& sheet = sheets.emplace_back(
        Sheet{.area = own.area * scale * scale * use.lightmap_scale * use.lightmap_scale});
    sheet.bounds.add(use.place * own.bounds.centre(),
                     Vec3{1, 1, 1} * (most_of(own.bounds.size()) * scale / 2));
  }
}

/// The widest first.
std::vector<Sheet> sheets_of(const LitSurface& surface, const Model& model,
                             std::span<const std::uint32_t> twins) {
  std::vector<Sheet> sheets;
  std::vector<bool> taken(surface.triangles.size());
  for (std::uint32_t seed = 0; seed < taken.size(); ++seed) {
    const LitTriangle& lit = surface.triangles[seed];
    if (taken[seed] || lit.scale == 0 || model.parts[lit.part].uses.size() > 1) continue;
    Sheet& sheet = sheets.emplace_back(Sheet{{seed}});
    taken[seed] = true;
    for (std::size_t i = 0; i < sheet.triangles.size(); ++i) {
      const std::size_t triangle = sheet.triangles[i];
      for (const Vec3 corner : corners_of(surface.mesh, triangle)) sheet.bounds.add(corner);
      const double area = scaled_area(surface, model, triangle);
      sheet.area += area;
      sheet.facing = sheet.facing + flat_normal_of(surface.mesh, triangle) * area;
      for (const std::uint32_t twin : twins.subspan(3 * triangle, 3)) {
        if (twin == no_twin || taken[twin / 3]) continue;
        taken[twin / 3] = true;
        sheet.triangles.push_back(twin / 3);
      }
    }
  }
  for (std::size_t part = 0; part < model.parts.size(); ++part) {
    if (model.parts[part].uses.size() > 1) add_instanced_sheets(model, part, sheets);
  }
  std::ranges::stable_sort(sheets, std::greater(), &Sheet::width);
  return sheets;
}

/// The bounds, the area and the sum of the flat areas of several.
Sheet joined(std::span<const Sheet> sheets) {
  Sheet all;
  for (const Sheet& sheet : sheets) {
    all.bounds.add(sheet.bounds.centre(), sheet.bounds.size() * 0.5);
    all.area += sheet.area;
    all.facing.y += length(sheet.facing);
  }
  return all;
}

/// How many of the first sheets are the backdrop.
std::size_t backdrop_count(std::span<const Sheet> sheets) {
  const double total = joined(sheets).area;
  double area = 0;
  for (std::size_t count = 1; count < sheets.size() && !sheets[count - 1].triangles.empty();
       ++count) {
    area += sheets[count - 1].area;
    if (area < backdrop_area_ratio * (total - area) ||
        sheets[count - 1].width() < backdrop_width_ratio * sheets[count].width())
      continue;
    const Sheet backdrop = joined(sheets.first(count));
    const bool is_room = backdrop.bounds.most.y >= joined(sheets.subspan(count)).bounds.most.y &&
                         backdrop.width() < widest_room;
    return is_room ? 0 : count;
  }
  return 0;
}

/// Where the rest of the level is, in a few boxes.
class Details {
 public:
  Details(std::span<const Sheet> sheets, const Model& model, double backdrop_width) {
    const double area = joined(sheets).area;
    std::vector<Bounds> all;
    for (const Sheet& sheet : sheets) {
      reach_ += 0.75 * sheet.width() * sheet.area / area;
      all.push_back(sheet.bounds);
    }
    reach_ = std::max(reach_, backdrop_width / 65536);
    for (const Lamp& lamp : model.lamps) {
      if (lamp.kind != Lamp::Kind::directional) all.emplace_back().add(lamp.position);
    }
    for (double cell = 2 * reach_; boxes_.empty() || boxes_.size() > most_detail_boxes; cell *= 2) {
      boxes_.clear();
      for (const Bounds& one : all) {
        const Vec3 at = one.centre() * (1 / cell);
        boxes_[{std::floor(at.x), std::floor(at.y), std::floor(at.z)}].add(one.centre(),
                                                                           one.size() * 0.5);
      }
    }
  }

  /// Their shadows are taken to be this long.
  [[nodiscard]] double reach() const { return reach_; }
  [[nodiscard]] double distance(Vec3 point) const {
    double least = HUGE_VAL;
    for (const auto& [cell, box] : boxes_)
      least = std::min(least, length(most_of(most_of(box.least - point, point - box.most), {})));
    return least;
  }

 private:
  double reach_ = 0;
  std::map<std::array<double, 3>, Bounds> boxes_;
};

double scale_in_backdrop(const std::array<Vec3, 3>& corners, const Details& details) {
  double distance = details.distance((corners[0] + corners[1] + corners[2]) * (1.0 / 3));
  double scale = 1;
  while (distance > 1.2 * details.reach()) {
    distance /= 2;
    scale *= backdrop_falloff;
  }
  return scale;
}

}  // namespace

void cut_long_sides(LitSurface& surface, std::vector<bool>& marked,
                    const std::function<double(Vec3)>& longest_at) {
  Mesh& mesh = surface.mesh;
  const std::size_t own_vertices = mesh.vertices.size() - surface.blends.size();
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> middles;
  const auto middle_of = [&](std::uint32_t a, std::uint32_t b) {
    const auto [entry, fresh] =
        middles.try_emplace(std::minmax(a, b), static_cast<std::uint32_t>(mesh.vertices.size()));
    if (!fresh) return entry->second;
    for (auto* list : {&mesh.vertices, &surface.normals}) {
      const Float4 mean = to_float4((to_vec3((*list)[a]) + to_vec3((*list)[b])) * 0.5);
      list->push_back({mean[0], mean[1], mean[2]});
    }
    std::map<std::uint32_t, double> blend;
    for (const std::uint32_t end : {a, b}) {
      using Blend = std::map<std::uint32_t, double>;
      for (const auto& [source, weight] :
           end < own_vertices ? Blend{{end, 1}} : surface.blends[end - own_vertices])
        blend[source] += weight / 2;
    }
    surface.blends.push_back(std::move(blend));
    return entry->second;
  };
  for (std::size_t triangle = 0, cuts = 0; triangle < mesh.triangles.size() && cuts < most_cuts;) {
    const std::array<Vec3, 3> corners = corners_of(mesh, triangle);
    int side = -1;
    double longest = 0;
    for (int i = 0; i < 3 && marked[triangle]; ++i) {
      const double span = length(corners.at((i + 1) % 3) - corners.at(i));
      if (span > longest && span > longest_at((corners.at(i) + corners.at((i + 1) % 3)) * 0.5))
        std::tie(side, longest) = std::pair(i, span);
    }
    if (side < 0) {
      ++triangle;
      continue;
    }
    std::array<std::uint32_t, 3> second = mesh.triangles[triangle];
    second.at(side) = mesh.triangles[triangle].at((side + 1) % 3) =
        middle_of(second.at(side), second.at((side + 1) % 3));
    mesh.triangles.push_back(second);
    surface.triangles.push_back(surface.triangles[triangle]);
    marked.push_back(true);
    ++cuts;
  }
}

bool thin_out_backdrop(LitSurface& surface, const Model& model,
                       std::span<const std::uint32_t> twins) {
  const std::vector<Sheet> sheets = sheets_of(surface, model, twins);
  const std::size_t count = backdrop_count(sheets);
  if (count == 0) return false;
  const Sheet backdrop = joined(std::span(sheets).first(count));
  const Details details{std::span(sheets).subspan(count), model, backdrop.width()};
  LitSurface cut = surface;
  std::vector<bool> marked(cut.triangles.size());
  for (const Sheet& sheet : std::span(sheets).first(count)) {
    for (const std::uint32_t triangle : sheet.triangles) marked[triangle] = true;
  }
  cut_long_sides(cut, marked,
                 [&](Vec3 at) { return std::max(details.distance(at), details.reach()) / 1.5; });

  const double rest = joined(std::span(sheets).subspan(count)).area;
  double thinned = rest;
  for (std::size_t triangle = 0; triangle < marked.size(); ++triangle) {
    if (!marked[triangle]) continue;
    // Nobody sees a ground from below.
    const bool underside = flat_normal_of(cut.mesh, triangle).y < -0.99 &&
                           !model.parts[cut.triangles[triangle].part].double_sided;
    cut.triangles[triangle].scale =
        underside ? 0
                  : static_cast<float>(scale_in_backdrop(corners_of(cut.mesh, triangle), details));
    thinned += scaled_area(cut, model, triangle);
  }
  if (4 * thinned > backdrop.area + rest) return false;
  // However far it is, it keeps a share of the texels: a small one if it is flat, and half if it
  // has hills to shade.
  const double share = backdrop.facing.y > 0.999 * backdrop.area ? 0.1 : 1;
  const auto least = static_cast<float>(std::sqrt(share * thinned / backdrop.area));
  for (std::size_t triangle = 0; triangle < marked.size(); ++triangle) {
    if (marked[triangle])
      cut.triangles[triangle].scale = std::max(cut.triangles[triangle].scale, least);
  }
  surface = std::move(cut);
  return true;
}

}  // namespace pbrbake
