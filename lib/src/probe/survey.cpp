#include "probe/survey.h"

#include <map>

#include "codec/storage.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "scene/mesh_file.h"

namespace pbrbake {
namespace {

/// The cube's size on a GPU. A file that is not in a GPU format would be loaded as halves.
std::uintmax_t bytes_of(const LoadedTexture& cube) {
  Packing packing = packing_of(TexelFormat::rgba16f);
  for (const GpuFormat& format : gpu_formats()) {
    const bool is_gpu_format =
        format.packing.codec->has_blocks() || from_name<TexelFormat>(cube.format);
    if (!cube.layout && is_gpu_format && format.packing.name() == cube.format)
      packing = format.packing;
  }
  std::uintmax_t bytes = 0;
  for (const Image& level : cube.texture.levels)
    bytes += 6 * packing.face_bytes(level.width(), level.width());
  return bytes;
}

bool is_above(const Ground& ground, Vec3 at) {
  const Vec3 up = ground.box.axes.y;
  const double height = ground.box.local(at).y;
  if (up.y < 1e-3 || height < 0) return false;
  const Vec3 foot = absolute(ground.box.local(at - Vec3{0, height / up.y, 0}));
  return foot.x <= ground.box.half_size.x && foot.z <= ground.box.half_size.z;
}

void sum_up(const Survey& survey, const ProbeMapOptions& options, const std::vector<Probe>& probes,
            ProbeMap& map) {
  double count = 0;
  double widest = -1;
  for (int i = 0; i < std::ssize(survey.cells); ++i) {
    const Survey::Cell& cell = survey.cells[i];
    const Vec3 at = survey.centre_of(i % survey.width, i / survey.width);
    if (!cell.counts) continue;
    ++count;
    if (options.budget_bytes && static_cast<double>(cell.bytes) > *options.budget_bytes)
      ++map.over_budget;
    if (cell.bytes > map.most_bytes)
      std::tie(map.most_bytes, map.most_at) = std::pair(cell.bytes, to_array(at));
    if (cell.strongest >= 0) continue;
    ++map.gaps;
    double away = INFINITY;
    for (const Probe& probe : probes) away = std::min(away, distance_to(probe, at));
    if (away > widest) std::tie(widest, map.gap_at) = std::pair(away, to_array(at));
  }
  if (count == 0) {
    fail(Fault::unsuitable_input, "no ground lies below the height {:g}.\nPass another <height>.",
         map.height);
  }
  map.gaps /= count;
  map.over_budget /= count;
}

}  // namespace

Survey survey_level(const SceneContent& scene, const ProbeMapOptions& options, int size,
                    ProbeMap& map, const Context& context) {
  scene.require_probes();
  check_range("<preload>", options.preload, preload_distances);
  const std::vector<Probe>& probes = scene.probes;
  Bounds shown;
  Bounds positions;
  double heights = 0;
  for (const Probe& probe : probes) {
    shown.add(probe.influence.box.centre, probe.influence.is_sphere ? probe.influence.box.half_size
                                                                    : probe.influence.box.extent());
    shown.add(probe.position);
    positions.add(probe.position);
    heights += probe.position.y;
  }
  for (const Ground& ground : scene.grounds) shown.add(ground.box.centre, ground.box.extent());
  map.height = options.height.value_or(heights / static_cast<double>(probes.size()));
  Survey survey{{shown.least.x, map.height, shown.least.z},
                std::max(shown.size().x, shown.size().z) / size};
  survey.width = std::max(1, static_cast<int>(std::ceil(shown.size().x / survey.spacing - 1e-6)));
  survey.depth = std::max(1, static_cast<int>(std::ceil(shown.size().z / survey.spacing - 1e-6)));
  survey.cells.resize(static_cast<std::size_t>(survey.width) * survey.depth);

  // Probes that share a cube load it once.
  std::map<std::filesystem::path, std::vector<const Probe*>> users;
  for (const Probe& probe : probes) {
    std::vector<const Probe*>& others = users[probe.cubemap.path];
    survey.bytes.push_back(others.empty() ? bytes_of(probe.cubemap.load(true, context))
                                          : survey.bytes[others.front() - probes.data()]);
    others.push_back(&probe);
  }
  const auto fill_cell = [&](int x, int z) {
    const Vec3 at = survey.centre_of(x, z);
    Survey::Cell& cell = survey.cells[z * survey.width + x];
    const Vec3 outside = absolute(at - positions.centre()) - positions.size() * 0.5;
    cell.counts = scene.grounds.empty()
                      ? std::max(outside.x, outside.z) <= survey.spacing
                      : std::ranges::any_of(scene.grounds, [&](const Ground& ground) {
                          return is_above(ground, at);
                        });
    if (const std::vector<Weighted> weights = weights_at(probes, at); !weights.empty()) {
      cell.strongest = static_cast<int>(weights[0].probe - probes.data());
      cell.weight = static_cast<float>(weights[0].weight);
    }
    for (const auto& [path, sharing] : users) {
      if (std::ranges::any_of(sharing, [&](const Probe* probe) {
            return distance_to(*probe, at) <= options.preload;
          }))
        cell.bytes += survey.bytes[sharing.front() - probes.data()];
    }
  };
  parallel_texels(context, survey.width, survey.depth, fill_cell, "surveying");
  sum_up(survey, options, probes, map);
  return survey;
}

}  // namespace pbrbake
