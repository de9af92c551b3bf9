#include "trace/layout.h"

#include "core/report.h"
#include "core/wording.h"
#include "trace/island_packing.h"
#include "trace/sides.h"
#include "trace/smooth_edges.h"
#include "trace/surface_cuts.h"
#include "trace/uv_overlap.h"

namespace pbrbake {
namespace {

/// An island that is larger than a page is cut into squares and triangles of these shares of one.
constexpr double square_share = 0.4;
constexpr double cut_share = 0.07;

double density_factor(const PartUse& use) {
  return use.lightmap_scale * use.place.scale();
}

double greatest_factor(const ModelPart& part) {
  return density_factor(std::ranges::max(part.uses, {}, density_factor));
}

void check_scales(const ModelPart& part) {
  for (const PartUse& use : part.uses) {
    if (use.lightmap_scale == 0 || (use.lightmap_scale >= 1e-6 && use.lightmap_scale <= 1e6))
      continue;
    fail(Fault::bad_option,
         "the lightmap_scale of nodes[{}], or of a node above it, must be 0 or a number from "
         "0.000001 to 1000000",
         use.node.value_or(0));
  }
}

/// With the model's own second UVs.
LitSurface surface_of(const LevelGeometry& geometry, const Context& context) {
  const Model& model = geometry.model();
  LitSurface surface{{.vertices = model.mesh.vertices, .triangles = model.mesh.triangles}};
  for (const VertexAttributes& vertex_data : model.vertex_attributes)
    surface.normals.push_back(vertex_data.normal);
  std::size_t degenerate = 0;
  for (std::uint32_t index = 0; index < model.parts.size(); ++index) {
    check_scales(model.parts[index]);
    const bool has_texels = greatest_factor(model.parts[index]) > 0;
    for (auto triangle = static_cast<std::uint32_t>(surface.triangles.size());
         triangle < model.end_of_triangles(index); ++triangle) {
      const bool has_area = area_of(model.mesh, triangle) > 0;
      const bool lit = has_area && has_texels && !geometry.material(triangle).unlit;
      degenerate += has_area ? 0 : 1;
      surface.triangles.push_back({.source = triangle, .part = index, .scale = lit ? 1.0F : 0.0F});
      const auto [a, b, c] = model.mesh.triangles[triangle];
      surface.uvs.push_back(lit ? UvCorners{model.uv(a, 1), model.uv(b, 1), model.uv(c, 1)}
                                : UvCorners{});
    }
  }
  if (degenerate == model.mesh.triangles.size())
    fail(Fault::unsuitable_input, "all its triangles are degenerate: they have no area");
  if (std::ranges::max(surface.triangles, {}, &LitTriangle::scale).scale == 0) {
    fail(Fault::unsuitable_input,
         "it has nothing to bake: each mesh is unlit, or has a lightmap_scale of 0");
  }
  if (degenerate > 0) {
    warn(context, "degenerate-triangles",
         "it has {} without area.\nThose stay in the model, and get no light.",
         counted(degenerate, "degenerate triangle"));
  }
  return surface;
}

bool keeps_own_uvs(const Model& model, const LitSurface& surface, const LightmapOptions& options,
                   const Context& context) {
  const auto is_scaled = [](const ModelPart& part) {
    return std::ranges::any_of(part.uses,
                               [](const PartUse& use) { return use.lightmap_scale != 1; });
  };
  if (options.new_uvs || options.texels_per_unit || std::ranges::any_of(model.parts, is_scaled) ||
      std::ranges::all_of(surface.uvs, [](const UvCorners& one) { return one == UvCorners{}; }))
    return false;
  const std::string fault = fault_of_uvs(model, surface, options.size);
  if (!fault.empty())
    warn(context, "uvs-replaced", "its own second UVs are replaced, since {}", fault);
  return fault.empty();
}

/// Whether a wall stands all along the side that two triangles of one plane share.
bool has_wall_on(const LevelGeometry& geometry, const LitSurface& surface, std::uint32_t side,
                 std::uint32_t twin) {
  const Vec3 normal = flat_normal_of(surface.mesh, side / 3);
  if (dot(normal, flat_normal_of(surface.mesh, twin / 3)) < 0.9999) return false;
  const std::array<Vec3, 3> corners = corners_of(surface.mesh, side / 3);
  const Vec3 start = corners.at(side % 3);
  const Vec3 along = corners.at((side + 1) % 3) - start;
  const Vec3 across = cross(along, normal) * 0.01;
  const Vec3 lift =
      normal * (0.01 * length(along) + geometry.clearance({surface.triangles[side / 3].source}));
  return std::ranges::all_of(std::array{0.5, 0.1, 0.9}, [&](double share) {
    return geometry.is_blocked(to_float4(start + along * share + lift - across), to_float4(across),
                               2);
  });
}

/// Those of the `twins` that an island may grow over.
std::vector<std::uint32_t> joining_twins(const LevelGeometry& geometry, const LitSurface& surface,
                                         std::vector<std::uint32_t> twins) {
  const auto kind_of = [&](std::uint32_t side) {
    const LitTriangle& lit = surface.triangles[side / 3];
    const ModelPart& part = geometry.part(lit.source);
    return std::tuple(lit.scale, part.uses[0].lightmap_scale, part.double_sided,
                      part.double_sided && geometry.material(lit.source).is_opaque());
  };
  for (std::uint32_t side = 0; side < twins.size(); ++side) {
    const std::uint32_t twin = twins[side];
    if (twin != no_twin && side < twin &&
        (kind_of(side) != kind_of(twin) || has_wall_on(geometry, surface, side, twin)))
      twins[side] = twins[twin] = no_twin;
  }
  return twins;
}

/// Makes islands for a surface, and keeps its twins up to date as it cuts it.
class Unwrapper {
 public:
  Unwrapper(const LevelGeometry& geometry, LitSurface& surface, std::vector<std::uint32_t>& twins)
      : geometry_(geometry), model_(geometry.model()), surface_(surface), twins_(twins) {}

  std::vector<UvIsland> for_one_page() {
    if (thin_out_backdrop(surface_, model_, twins_)) twins_ = smooth_twins(surface_, model_);
    std::vector<UvIsland> islands = grow();
    double area = 0;
    double longest = 0;
    for (const UvIsland& island : islands) {
      const double scale = surface_.triangles[island.triangles[0]].scale;
      for (const PartUse& use : part_of(island).uses)
        area += island.area * scale * scale * density_factor(use) * density_factor(use);
      longest = std::max(longest, std::max(island.width, island.height) * factor_of(island));
    }
    // A road or a wall that is much longer than the page would hold all else to its own density.
    const double page = 1.2 * std::sqrt(area);
    return longest > 2 * page ? cut_to_fit(std::move(islands), page) : islands;
  }

  std::vector<UvIsland> for_pages(int size, double density) {
    std::vector<UvIsland> islands = grow();
    const double page = (size - 8) / density;
    double area = 0;
    for (const UvIsland& island : islands)
      area += island.area * factor_of(island) * factor_of(island);
    if (!(area <= 1.2 * most_pages(size) * page * page)) fail_too_many_pages(size);
    return cut_to_fit(std::move(islands), page);
  }

 private:
  [[nodiscard]] const ModelPart& part_of(const UvIsland& island) const {
    return model_.parts[surface_.triangles[island.triangles[0]].part];
  }
  [[nodiscard]] double factor_of(const UvIsland& island) const {
    return surface_.triangles[island.triangles[0]].scale * greatest_factor(part_of(island));
  }

  /// `side` is that of a page, in the model's units.
  std::vector<UvIsland> cut_to_fit(std::vector<UvIsland> islands, double side) {
    const auto page_for = [&](const UvIsland& island) { return side / factor_of(island); };
    const auto is_too_large = [&](const UvIsland& island) {
      return std::max(island.width, island.height) > page_for(island);
    };
    std::map<double, std::vector<std::uint32_t>> to_cut;
    for (const UvIsland& island : islands) {
      if (is_too_large(island))
        std::ranges::copy(island.triangles, std::back_inserter(to_cut[page_for(island)]));
    }
    if (to_cut.empty()) return islands;
    for (const auto& [page, triangles] : to_cut) {
      std::vector<bool> marked(surface_.triangles.size());
      for (const std::uint32_t triangle : triangles) marked[triangle] = true;
      cut_long_sides(surface_, marked, [page](Vec3) { return cut_share * page; });
    }
    twins_ = smooth_twins(surface_, model_);
    islands.clear();
    for (const UvIsland& island : grow()) {
      std::ranges::move(is_too_large(island)
                            ? in_squares(island, square_share * page_for(island), surface_)
                            : std::vector{island},
                        std::back_inserter(islands));
    }
    return islands;
  }

  std::vector<UvIsland> grow() {
    return grow_islands(surface_, joining_twins(geometry_, surface_, twins_));
  }

  const LevelGeometry& geometry_;
  const Model& model_;
  LitSurface& surface_;
  std::vector<std::uint32_t>& twins_;
};

/// `originals` are as `choose_sides` gives them.
std::vector<std::array<std::uint32_t, 2>> seams_of(const LitSurface& surface,
                                                   std::span<const std::uint32_t> twins,
                                                   std::span<const std::uint32_t> originals) {
  std::map<std::uint32_t, std::uint32_t> copies;
  for (std::size_t i = 0; i < originals.size(); ++i)
    copies[originals[i]] = static_cast<std::uint32_t>(twins.size() / 3 + i);
  const auto copy_of = [&](std::uint32_t side) {
    return copies.contains(side / 3) ? 3 * copies[side / 3] + side % 3 : side;
  };
  const auto end_of = [&](std::uint32_t side, std::uint32_t end) {
    return std::pair(surface.triangles[side / 3].island,
                     surface.uvs[side / 3].at((side + end) % 3));
  };
  std::vector<std::array<std::uint32_t, 2>> seams;
  for (std::uint32_t side = 0; side < twins.size(); ++side) {
    const std::uint32_t twin = twins[side];
    if (twin == no_twin || twin < side ||
        (end_of(side, 0) == end_of(twin, 1) && end_of(side, 1) == end_of(twin, 0)))
      continue;
    seams.push_back({side, twin});
    if (const std::array backs = {copy_of(side), copy_of(twin)}; backs != seams.back())
      seams.push_back(backs);
  }
  return seams;
}

double mean_density(const LitSurface& surface, int size) {
  double in_map = 0;
  double on_model = 0;
  for (std::size_t triangle = 0; triangle < surface.uvs.size(); ++triangle) {
    in_map += std::abs(doubled_uv_area(surface.uvs[triangle])) / 2;
    on_model += area_of(surface.mesh, triangle) * surface.triangles[triangle].scale;
  }
  return size * std::sqrt(in_map / on_model);
}

}  // namespace

LightmapLayout lay_out_lightmap(const PathTracer& tracer, const LightmapOptions& options,
                                const Context& context) {
  const LevelGeometry& geometry = tracer.geometry();
  const Model& model = geometry.model();
  LightmapLayout layout{.surface = surface_of(geometry, context),
                        .size = options.size,
                        .texels_per_unit = options.texels_per_unit.value_or(0)};
  LitSurface& surface = layout.surface;
  layout.own_uvs = keeps_own_uvs(model, surface, options, context);
  std::vector<std::uint32_t> twins = smooth_twins(surface, model);
  Unwrapper unwrapper(geometry, surface, twins);
  std::vector<UvIsland> islands = layout.own_uvs ? islands_in(surface)
                                  : options.texels_per_unit
                                      ? unwrapper.for_pages(options.size, layout.texels_per_unit)
                                      : unwrapper.for_one_page();
  const std::vector<std::uint32_t> originals =
      choose_sides(tracer, surface, islands, !layout.own_uvs, context);
  for (std::uint32_t index = 0; index < islands.size(); ++index) {
    for (const std::uint32_t triangle : islands[index].triangles)
      surface.triangles[triangle].island = index;
    const LitTriangle& first = surface.triangles[islands[index].triangles[0]];
    layout.first_places.push_back(layout.places.size());
    for (const PartUse& use : model.parts[first.part].uses)
      layout.places.push_back({.scale = static_cast<float>(first.scale * density_factor(use))});
  }
  layout.seams = seams_of(surface, twins, originals);
  if (layout.own_uvs) {
    layout.owners.resize(std::size_t{1} * options.size * options.size);
    layout.texels_per_unit = mean_density(surface, options.size);
  } else {
    pack_islands(islands, layout);
  }
  return layout;
}

}  // namespace pbrbake
