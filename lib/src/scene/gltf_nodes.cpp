#include "scene/gltf_nodes.h"

namespace pbrbake {
namespace {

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

Transform transform_of(const GltfJson& node) {
  if (node.contains("matrix")) return from_columns(node.at("matrix").get<std::array<double, 16>>());
  return from_parts(to_vec3(node.value("translation", std::array{0.0, 0.0, 0.0})),
                    node.value("rotation", no_turn),
                    to_vec3(node.value("scale", std::array{1.0, 1.0, 1.0})));
}

double own_lightmap_scale(const GltfJson& node) {
  const GltfJson& extras = member_of(node, "extras");
  if (!extras.contains("lightmap_scale")) return 1;
  const GltfJson& scale = extras.at("lightmap_scale");
  return scale.is_number() && scale >= 0 ? scale.get<double>() : NAN;
}

}  // namespace

GltfNodes::GltfNodes(GltfFile& gltf) : gltf_(gltf) {
  const GltfJson& json = gltf.json();
  if (!json.contains("scenes")) return;
  const auto roots = json.at("scenes")
                         .at(json.value("scene", std::size_t{0}))
                         .value("nodes", std::vector<std::size_t>());
  std::vector<std::pair<std::size_t, State>> open(roots.size());
  for (std::size_t i = 0; i < roots.size(); ++i) open[i].first = roots[i];

  for (std::size_t visits = 0; !open.empty(); ++visits) {
    if (visits > json.at("nodes").size())
      fail(Fault::over_limit, "nodes[{}] has more than one parent", open.back().first);
    const auto [index, parent] = open.back();
    open.pop_back();
    const GltfJson& node = json.at("nodes").at(index);
    const GltfJson* visibility = extension_in(node, "KHR_node_visibility");
    const State& state = states_[index] = {
        parent.place * transform_of(node), parent.lightmap_scale * own_lightmap_scale(node),
        parent.visible && (visibility == nullptr || visibility->value("visible", true))};
    if (state.visible) shown_.push_back(index);
    for (const std::size_t child : node.value("children", std::vector<std::size_t>()))
      open.emplace_back(child, state);
  }
}

std::vector<Transform> GltfNodes::instances_of(std::size_t node) const {
  const Transform& place = place_of(node);
  const GltfJson* instancing =
      extension_in(gltf_.json().at("nodes").at(node), "EXT_mesh_gpu_instancing");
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

std::vector<Transform> GltfNodes::joints_of(std::size_t node) const {
  const GltfJson& owner = gltf_.json().at("nodes").at(node);
  if (!owner.contains("skin")) return {};
  const GltfJson& skin = gltf_.json().at("skins").at(owner.at("skin").get<std::size_t>());
  const std::vector<double> inverses = skin.contains("inverseBindMatrices")
                                           ? gltf_.values(skin.at("inverseBindMatrices"), 16)
                                           : std::vector<double>();
  std::vector<Transform> joints;
  for (const std::size_t joint : skin.at("joints").get<std::vector<std::size_t>>()) {
    const std::size_t at = 16 * joints.size();
    // A joint that is not in the scene leaves the mesh in its bind pose.
    const bool placed = states_.contains(joint);
    joints.push_back(placed ? place_of(joint) : Transform{});
    if (placed && at < inverses.size())
      joints.back() = joints.back() * from_columns(std::span(inverses).subspan(at));
  }
  return joints;
}

}  // namespace pbrbake
