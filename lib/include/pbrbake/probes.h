#pragma once

#include <memory>

#include "pbrbake/mesh.h"

/// Local reflections and occlusion. docs/probes.md has the scene's format and the methods.
namespace pbrbake {

struct SceneContent;

/// Probes, grounds, proxies, characters and capsules. Cubes and pictures are read when they are
/// needed.
class ProbeScene {
 public:
  /// Throws Error with the file, the line and the cause. So does each function below, for a file of
  /// the scene that it cannot read.
  explicit ProbeScene(const std::filesystem::path& file, const Context& context = {});

  /// The scene's own, and all that it names.
  [[nodiscard]] std::vector<std::filesystem::path> files() const;

 private:
  friend const SceneContent& content_of(const ProbeScene& scene);
  std::shared_ptr<const SceneContent> content_;
};

struct ProbeWeight {
  std::string name{};
  double weight = 0;
};

/// Those above 0, the largest first. They add up to 1, unless no probe reaches the point.
[[nodiscard]] std::vector<ProbeWeight> probe_weights(const ProbeScene& scene, const Position& at);

/// The probes' cubes by those weights, with the size and the recipe of the largest. Throws Error if
/// no probe reaches the point. `lights` gets those that were taken out of the cubes, mixed alike.
[[nodiscard]] Texture mix_probes(const ProbeScene& scene, const Position& at,
                                 const Context& context = {},
                                 std::vector<DirectionalLight>* lights = nullptr);

struct ProbeArray {
  Texture cubes{};
  /// Of the probe in each layer.
  std::vector<std::string> names{};
  /// Those that were taken out of the cubes.
  std::vector<DirectionalLight> lights{};
};

/// All probes' cubes in the scene's order, with the size and the recipe of the largest.
[[nodiscard]] ProbeArray probe_array(const ProbeScene& scene, const Context& context = {});

/// A probe's cube as seen from another point in its parallax volume. An empty name is the probe
/// that weighs most there. `lights` gets those that were taken out of its cube.
[[nodiscard]] Texture reproject_probe(const ProbeScene& scene, std::string_view name,
                                      const Position& at, const Context& context = {},
                                      std::vector<DirectionalLight>* lights = nullptr);

struct PlanarOptions {
  Position camera{};
  Position look_at{};
  /// From the top of the screen to its bottom.
  double fov_degrees = 60;
  /// The screen's width over its height. The texture is square.
  double aspect = 16.0 / 9;
  int size = 256;
  /// Empty is the first.
  std::string ground{};
  /// Where the probes are weighed. Unset is at the camera.
  std::optional<Position> at{};
};

/// What a ground reflects at each place on the screen, with plain mips.
[[nodiscard]] Texture planar_reflection(const ProbeScene& scene, const PlanarOptions& options,
                                        const Context& context = {});

struct ProbeMapOptions {
  /// Of the cut. Unset is the mean of the probes'.
  std::optional<double> height{};
  /// A cube is in memory from this far outside its influence.
  double preload = 0;
  std::optional<double> budget_bytes{};
};

struct ProbeMap {
  Texture picture{};
  double height = 0;
  /// These two are shares of the level's area.
  double gaps = 0;
  double over_budget = 0;
  /// A place that no probe reaches, if there is one.
  std::optional<Position> gap_at{};
  std::uintmax_t most_bytes = 0;
  Position most_at{};
};

[[nodiscard]] ProbeMap map_probes(const ProbeScene& scene, const ProbeMapOptions& options,
                                  const Context& context = {});

struct IrradianceVolumeOptions {
  /// Unset is a sixteenth of the longest side of all influence volumes.
  std::optional<double> spacing{};
  /// Their count must be 9.
  HarmonicsOptions harmonics{};
};

/// Nine volumes, one behind the other: one for each coefficient.
[[nodiscard]] Volume irradiance_volume(const ProbeScene& scene,
                                       const IrradianceVolumeOptions& options,
                                       const Context& context = {});

/// Outside it, a capsule dims nothing.
struct OcclusionBox {
  std::string name{};
  Position centre{};
  Position half_size{};
  std::array<Position, 3> axes{};
};

[[nodiscard]] std::vector<OcclusionBox> occlusion_boxes(const ProbeScene& scene);

/// The share of indirect light that the capsules leave on a ground; an empty name is the first. The
/// ground's x runs to the right and its z down, and `size` texels span the longer of them.
[[nodiscard]] Texture ground_occlusion(const ProbeScene& scene, std::string_view ground, int size,
                                       const Context& context = {});

}  // namespace pbrbake
