#include "core/report.h"
#include "io/gltf_file.h"
#include "io/mesh_file.h"

namespace pbrbake {
namespace {

struct Transform {
  Mat3 linear{};
  Vec3 shift{};

  [[nodiscard]] Vec3 operator*(Vec3 point) const { return linear * point + shift; }
  [[nodiscard]] Transform operator*(const Transform& inner) const {
    return {linear * inner.linear, *this * inner.shift};
  }
  [[nodiscard]] bool mirrors() const { return dot(cross(linear.x, linear.y), linear.z) < 0; }
};

Vec3 vector_at(std::span<const double> values, std::size_t first) {
  return {values[first], values[first + 1], values[first + 2]};
}

/// From sixteen numbers, column by column.
Transform from_columns(std::span<const double> m) {
  return {{vector_at(m, 0), vector_at(m, 4), vector_at(m, 8)}, vector_at(m, 12)};
}

Transform from_parts(Vec3 shift, std::span<const double> quaternion, Vec3 scale) {
  const auto turned = [&](Vec3 v) {
    const Vec3 axis = vector_at(quaternion, 0);
    return v + cross(axis, cross(axis, v) + v * quaternion[3]) * 2;
  };
  return {{turned({scale.x, 0, 0}), turned({0, scale.y, 0}), turned({0, 0, scale.z})}, shift};
}

constexpr std::array<double, 4> no_turn = {0, 0, 0, 1};

Transform transform_of(const nlohmann::json& node) {
  if (node.contains("matrix")) return from_columns(node.at("matrix").get<std::array<double, 16>>());
  return from_parts(to_vec3(node.value("translation", std::array{0.0, 0.0, 0.0})),
                    node.value("rotation", no_turn),
                    to_vec3(node.value("scale", std::array{1.0, 1.0, 1.0})));
}

class GltfScene {
 public:
  GltfScene(GltfFile& gltf, Mesh& mesh) : gltf_(gltf), json_(gltf.json()), mesh_(mesh) {}

  void add_all() {
    if (!json_.contains("scenes")) {
      for (const nlohmann::json& one : json_.value("meshes", nlohmann::json::array()))
        add_mesh(one, nlohmann::json::object(), {});
      return;
    }
    const nlohmann::json& scene = json_.at("scenes").at(json_.value("scene", std::size_t{0}));
    for (const std::size_t index : place_nodes(scene.value("nodes", std::vector<std::size_t>()))) {
      const nlohmann::json& node = json_.at("nodes").at(index);
      if (!node.contains("mesh")) continue;
      const nlohmann::json& one = json_.at("meshes").at(node.at("mesh").get<std::size_t>());
      add_mesh(one, node, places_.at(index));
    }
  }

 private:
  /// Finds where these nodes and all below them are, and returns them.
  std::vector<std::size_t> place_nodes(const std::vector<std::size_t>& roots) {
    std::vector<std::pair<std::size_t, Transform>> open(roots.size());
    for (std::size_t i = 0; i < roots.size(); ++i) open[i].first = roots[i];
    std::vector<std::size_t> found;
    while (!open.empty()) {
      if (found.size() > json_.at("nodes").size()) fail("its nodes form a loop");
      const auto [index, parent] = open.back();
      open.pop_back();
      const nlohmann::json& node = json_.at("nodes").at(index);
      const Transform& place = places_[index] = parent * transform_of(node);
      found.push_back(index);
      for (const std::size_t child : node.value("children", std::vector<std::size_t>()))
        open.emplace_back(child, place);
    }
    return found;
  }

  /// One transform, unless the node has EXT_mesh_gpu_instancing.
  std::vector<Transform> instances_of(const nlohmann::json& node, const Transform& place) {
    const nlohmann::json* instancing = extension_in(node, "EXT_mesh_gpu_instancing");
    if (instancing == nullptr) return {place};
    const auto read = [&](const char* name, int components) {
      return instancing->at("attributes").contains(name)
                 ? gltf_.attribute(*instancing, name, components)
                 : std::vector<double>();
    };
    const std::vector<double> shifts = read("TRANSLATION", 3);
    const std::vector<double> turns = read("ROTATION", 4);
    const std::vector<double> scales = read("SCALE", 3);
    std::vector<Transform> all(std::max({shifts.size() / 3, turns.size() / 4, scales.size() / 3}));
    for (std::size_t i = 0; i < all.size(); ++i) {
      all[i] = place * from_parts(3 * i < shifts.size() ? vector_at(shifts, 3 * i) : Vec3{},
                                  4 * i < turns.size() ? std::span(turns).subspan(4 * i)
                                                       : std::span<const double>(no_turn),
                                  3 * i < scales.size() ? vector_at(scales, 3 * i) : Vec3{1, 1, 1});
    }
    return all;
  }

  /// What each joint of a skin does to its vertices.
  std::vector<Transform> joints_of(const nlohmann::json& skin) {
    const std::vector<double> inverses = skin.contains("inverseBindMatrices")
                                             ? gltf_.values(skin.at("inverseBindMatrices"), 16)
                                             : std::vector<double>();
    std::vector<Transform> joints;
    for (const std::size_t node : skin.at("joints").get<std::vector<std::size_t>>()) {
      const std::size_t at = 16 * joints.size();
      // A joint that is not in the scene leaves the mesh in its bind pose.
      const bool placed = places_.contains(node);
      joints.push_back(placed ? places_[node] : Transform{});
      if (placed && at < inverses.size())
        joints.back() = joints.back() * from_columns(std::span(inverses).subspan(at));
    }
    return joints;
  }

  /// With the morph targets at these weights.
  std::vector<Vec3> positions_of(const nlohmann::json& primitive,
                                 const std::vector<double>& weights) {
    const std::vector<double> values = gltf_.attribute(primitive, "POSITION", 3);
    std::vector<Vec3> positions(values.size() / 3);
    for (std::size_t i = 0; i < positions.size(); ++i) positions[i] = vector_at(values, 3 * i);
    const nlohmann::json targets = primitive.value("targets", nlohmann::json::array());
    for (std::size_t t = 0; t < std::min(weights.size(), targets.size()); ++t) {
      if (weights[t] == 0 || !targets.at(t).contains("POSITION")) continue;
      const std::vector<double> moves = gltf_.values(targets.at(t).at("POSITION"), 3);
      if (moves.size() != values.size()) fail("a morph target does not have its mesh's length");
      for (std::size_t i = 0; i < positions.size(); ++i)
        positions[i] = positions[i] + vector_at(moves, 3 * i) * weights[t];
    }
    return positions;
  }

  void apply_skin(const nlohmann::json& primitive, const std::vector<Transform>& joints,
                  std::vector<Vec3>& positions) {
    std::vector<Vec3> sums(positions.size());
    std::vector<double> totals(positions.size());
    for (int set = 0; primitive.at("attributes").contains(fmt::format("JOINTS_{}", set)); ++set) {
      const auto indices = gltf_.attribute(primitive, fmt::format("JOINTS_{}", set), 4);
      const auto weights = gltf_.attribute(primitive, fmt::format("WEIGHTS_{}", set), 4);
      if (indices.size() != 4 * positions.size() || weights.size() != indices.size())
        fail("a skin's joints or weights do not have their mesh's length");
      for (std::size_t i = 0; i < indices.size(); ++i) {
        if (weights[i] == 0) continue;
        if (!(indices[i] >= 0 && indices[i] < static_cast<double>(joints.size())))
          fail("a vertex has a joint that does not exist");
        const Transform& joint = joints[static_cast<std::size_t>(indices[i])];
        sums[i / 4] = sums[i / 4] + joint * positions[i / 4] * weights[i];
        totals[i / 4] += weights[i];
      }
    }
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (totals[i] > 0) positions[i] = sums[i] * (1 / totals[i]);
    }
  }

  void add_mesh(const nlohmann::json& one, const nlohmann::json& node, const Transform& place) {
    const auto weights = node.value("weights", one.value("weights", std::vector<double>()));
    const bool skinned = node.contains("skin");
    const std::vector<Transform> joints =
        skinned ? joints_of(json_.at("skins").at(node.at("skin").get<std::size_t>()))
                : std::vector<Transform>();
    for (const nlohmann::json& primitive : one.at("primitives")) {
      if (!has_triangles(primitive) || !primitive.at("attributes").contains("POSITION")) continue;
      std::vector<Vec3> positions = positions_of(primitive, weights);
      const auto triangles = gltf_.triangles(primitive, positions.size());
      if (skinned && primitive.at("attributes").contains("JOINTS_0")) {
        // The joints alone place such a mesh, and its own node does not.
        apply_skin(primitive, joints, positions);
        add_instances(positions, triangles, {{}}, !joints.empty() && joints.front().mirrors());
      } else {
        add_instances(positions, triangles, instances_of(node, place), false);
      }
    }
  }

  void add_instances(const std::vector<Vec3>& positions,
                     const std::vector<std::array<std::size_t, 3>>& triangles,
                     const std::vector<Transform>& places, bool mirrored) {
    if (mesh_.vertices.size() + places.size() * positions.size() > 3 * most_triangles)
      fail("it has more than {} vertices", 3 * most_triangles);
    if (mesh_.triangles.size() + places.size() * triangles.size() > most_triangles)
      fail("it has more than {} triangles", most_triangles);
    for (const Transform& place : places) {
      const std::size_t first = mesh_.vertices.size();
      for (const Vec3 position : positions) {
        const Float4 vertex = to_float4(place * position);
        mesh_.vertices.push_back({vertex[0], vertex[1], vertex[2]});
      }
      const auto index = [first](std::size_t own) {
        return static_cast<std::uint32_t>(first + own);
      };
      for (auto [a, b, c] : triangles) {
        if (place.mirrors() != mirrored) std::swap(b, c);
        mesh_.triangles.push_back({index(a), index(b), index(c)});
      }
    }
  }

  GltfFile& gltf_;
  const nlohmann::json& json_;
  Mesh& mesh_;
  /// Of each node of the scene.
  std::map<std::size_t, Transform> places_;
};

}  // namespace

void read_gltf(const std::filesystem::path& file, Mesh& mesh, const Context& context) {
  GltfFile gltf(file, context);
  for (const nlohmann::json& buffer : gltf.json().value("buffers", nlohmann::json::array())) {
    if (const auto name = gltf.file_of(buffer)) mesh.files.push_back(*name);
  }
  GltfScene(gltf, mesh).add_all();
}

}  // namespace pbrbake
