#pragma once

#include <functional>

#include "pbrbake/probes.h"
#include "pbrbake/tracing.h"
#include "probe/billboard.h"

namespace pbrbake {

/// A file that a scene names, and reads only when it is needed.
struct SceneFile {
  std::filesystem::path path;
  /// Such as "level.toml:12".
  std::string place;
  /// Gives a cube or a flat picture. Throws Error with the place.
  std::function<LoadedTexture(bool as_cube, const Context&)> load;
};

struct Probe {
  std::string name;
  std::string place;
  SceneFile cubemap;
  Vec3 position;
  /// The outer range, and the half size of the inner.
  Solid influence;
  Vec3 inner;
  /// At most one of these is set.
  std::optional<Solid> parallax{};
  std::shared_ptr<const Mesh> parallax_mesh{};
  /// The probes whose inner ranges meet its own, and the share that it gives up to each.
  std::vector<std::pair<std::size_t, double>> rivals{};

  /// The side of a cube of the same volume.
  [[nodiscard]] double size() const;
};

struct Ground {
  std::string name;
  /// Its y axis is the normal.
  OrientedBox box;
};

enum class ProxyMode { fixed, camera, axis };

struct Proxy {
  SceneFile texture;
  /// With ProxyMode::axis, it turns about its own y axis.
  Quad quad;
  ProxyMode mode;
  /// The tint, and the opacity.
  Float4 colour;
};

struct Character {
  OrientedBox box;
  Float4 colour;
};

struct Capsule {
  std::string name;
  OrientedBox box;
  double fade;
};

struct SceneContent {
  std::filesystem::path file;
  /// With +Y up and +Z ahead, +X is to the left.
  bool right_handed = false;
  std::vector<Probe> probes{};
  std::vector<Ground> grounds{};
  std::vector<Proxy> proxies{};
  std::vector<Character> characters{};
  std::vector<Capsule> capsules{};

  /// An empty name is the first. Throws Error if there is none.
  [[nodiscard]] const Ground& ground(std::string_view name) const;
  /// Throws Error if there is none.
  void require_probes() const;
};

inline const SceneContent& content_of(const ProbeScene& scene) {
  return *scene.content_;
}

}  // namespace pbrbake
