#pragma once

#include <memory>

#include "pbrbake/mesh.h"

/// Local reflections and ground occlusion. docs/probes.md has the scene's format and the methods.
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

/// A probe's cube as seen from another point in its parallax volume. An empty name is the probe
/// that weighs most there. `lights` gets those that were taken out of its cube.
[[nodiscard]] Texture reproject_probe(const ProbeScene& scene, std::string_view name,
                                      const Position& at, const Context& context = {},
                                      std::vector<DirectionalLight>* lights = nullptr);

/// The share of indirect light that the capsules leave on a ground; an empty name is the first. The
/// ground's x runs to the right and its z down, and `size` texels span the longer of them.
[[nodiscard]] Texture ground_occlusion(const ProbeScene& scene, std::string_view ground, int size,
                                       const Context& context = {});

}  // namespace pbrbake
