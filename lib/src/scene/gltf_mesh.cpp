#include "core/report.h"
#include "scene/gltf_nodes.h"
#include "scene/model.h"

namespace pbrbake {
namespace {

/// 0 if it has no direction.
std::array<float, 3> unit_or_zero(Vec3 v) {
  const double size = length(v);
  const Float4 unit = size > 0 && std::isfinite(size) ? to_float4(v * (1 / size)) : Float4{};
  return {unit[0], unit[1], unit[2]};
}

VertexAttributes moved_attributes(VertexAttributes vertex_data, const Transform& place) {
  vertex_data.normal = unit_or_zero(place.of_normal(to_vec3(vertex_data.normal)));
  const auto [x, y, z] = unit_or_zero(
      place.linear * Vec3{vertex_data.tangent[0], vertex_data.tangent[1], vertex_data.tangent[2]});
  vertex_data.tangent = {x, y, z, (vertex_data.tangent[3] < 0) != place.mirrors() ? -1.0F : 1.0F};
  return vertex_data;
}

/// One primitive, in its mesh's own space.
struct Primitive {
  std::vector<Vec3> positions;
  std::vector<VertexAttributes> vertex_attributes{};
  std::vector<std::array<std::size_t, 3>> triangles{};
  ModelPart part{};
};

/// Instances let a small file stand for a scene that takes gigabytes.
constexpr std::size_t free_placed = 1 << 18;
constexpr std::size_t placed_per_byte = 512;

class GltfScene {
 public:
  GltfScene(GltfFile& gltf, Model& model, bool with_attributes)
      : gltf_(gltf),
        json_(gltf.json()),
        nodes_(gltf),
        model_(model),
        mesh_(model.mesh),
        with_attributes_(with_attributes) {}

  void add_all() {
    if (!json_.contains("scenes")) {
      const std::size_t count = json_.contains("meshes") ? json_.at("meshes").size() : 0;
      for (std::size_t mesh = 0; mesh < count; ++mesh) add_mesh({.mesh = mesh}, GltfJson::object());
      return;
    }
    for (const std::size_t index : nodes_.shown()) {
      const GltfJson& node = json_.at("nodes").at(index);
      if (const GltfJson* lamp = extension_in(node, "KHR_lights_punctual");
          lamp != nullptr && with_attributes_)
        add_lamp(lamp->at("light"), nodes_.place_of(index));
      if (node.contains("mesh"))
        add_mesh({.node = index, .mesh = node.at("mesh").get<std::size_t>()}, node);
    }
  }

 private:
  /// With the morph targets at these weights.
  std::vector<Vec3> positions_of(const GltfJson& primitive, const std::vector<double>& weights) {
    const std::vector<double> values = gltf_.attribute(primitive, "POSITION", 3);
    std::vector<Vec3> positions(values.size() / 3);
    for (std::size_t i = 0; i < positions.size(); ++i) positions[i] = vector_at(values, 3 * i);
    const GltfJson targets = primitive.value("targets", GltfJson::array());
    for (std::size_t t = 0; t < std::min(weights.size(), targets.size()); ++t) {
      if (weights[t] == 0 || !targets.at(t).contains("POSITION")) continue;
      const std::vector<double> moves = gltf_.values(targets.at(t).at("POSITION"), 3);
      if (moves.size() != values.size())
        fail(Fault::damaged, "a morph target does not have its mesh's length");
      for (std::size_t i = 0; i < positions.size(); ++i)
        positions[i] = positions[i] + vector_at(moves, 3 * i) * weights[t];
    }
    return positions;
  }

  std::vector<VertexAttributes> attributes_of(const GltfJson& primitive, std::size_t count) {
    std::vector<VertexAttributes> vertex_attributes(count);
    const GltfJson& attributes = primitive.at("attributes");
    const auto read = [&](const char* name, std::size_t components, auto place_in) {
      if (!attributes.contains(name)) return;
      const std::vector<double> values =
          gltf_.attribute(primitive, name, static_cast<int>(components));
      if (values.size() != components * count)
        fail(Fault::damaged, "{} does not have its mesh's length", name);
      for (std::size_t i = 0; i < values.size(); ++i) {
        place_in(vertex_attributes[i / components])[i % components] =
            std::abs(values[i]) < 1e15 ? static_cast<float>(values[i]) : 0;
      }
    };
    read("NORMAL", 3, [](VertexAttributes& vertex_data) { return vertex_data.normal.data(); });
    read("TANGENT", 4, [](VertexAttributes& vertex_data) { return vertex_data.tangent.data(); });
    read("TEXCOORD_0", 2, [](VertexAttributes& vertex_data) { return vertex_data.uvs[0].data(); });
    read("TEXCOORD_1", 2, [](VertexAttributes& vertex_data) { return vertex_data.uvs[1].data(); });
    const bool with_alpha =
        attributes.contains("COLOR_0") &&
        json_.at("accessors").at(attributes.at("COLOR_0").get<std::size_t>()).value("type", "") ==
            "VEC4";
    read("COLOR_0", with_alpha ? 4 : 3,
         [](VertexAttributes& vertex_data) { return vertex_data.colour.data(); });
    return vertex_attributes;
  }

  void apply_skin(const GltfJson& primitive, const std::vector<Transform>& joints,
                  Primitive& read) {
    std::vector<Vec3>& positions = read.positions;
    std::vector<Vec3> sums(positions.size());
    std::vector<Transform> blends(read.vertex_attributes.size(), {{{}, {}, {}}});
    std::vector<double> totals(positions.size());
    for (int set = 0; primitive.at("attributes").contains(fmt::format("JOINTS_{}", set)); ++set) {
      const auto indices = gltf_.attribute(primitive, fmt::format("JOINTS_{}", set), 4);
      const auto weights = gltf_.attribute(primitive, fmt::format("WEIGHTS_{}", set), 4);
      if (indices.size() != 4 * positions.size() || weights.size() != indices.size())
        fail(Fault::damaged, "a skin's joints or weights do not have their mesh's length");
      for (std::size_t i = 0; i < indices.size(); ++i) {
        if (weights[i] == 0) continue;
        if (!(indices[i] >= 0 && indices[i] < static_cast<double>(joints.size())))
          fail(Fault::damaged, "a vertex has a joint that does not exist");
        const Transform& joint = joints[static_cast<std::size_t>(indices[i])];
        sums[i / 4] = sums[i / 4] + joint * positions[i / 4] * weights[i];
        totals[i / 4] += weights[i];
        if (with_attributes_) blends[i / 4].add(joint, weights[i]);
      }
    }
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (totals[i] > 0) positions[i] = sums[i] * (1 / totals[i]);
      if (totals[i] > 0 && with_attributes_)
        read.vertex_attributes[i] = moved_attributes(read.vertex_attributes[i], blends[i]);
    }
  }

  void add_lamp(std::size_t index, const Transform& place) {
    const GltfJson& light = json_.at("extensions").at("KHR_lights_punctual").at("lights").at(index);
    const std::string type = light.at("type");
    constexpr auto kinds = std::to_array<std::string_view>({"directional", "point", "spot"});
    const auto* kind = std::ranges::find(kinds, type);
    Lamp lamp{
        static_cast<Lamp::Kind>(kind - kinds.begin()), place.shift,
        to_vec3(unit_or_zero(place.linear.z * -1)),
        to_vec3(light.value("color", std::array{1.0, 1.0, 1.0})) * light.value("intensity", 1.0),
        light.value("range", HUGE_VAL)};
    if (lamp.kind == Lamp::Kind::spot) {
      const GltfJson cone = light.value("spot", GltfJson::object());
      lamp.inner_angle = cone.value("innerConeAngle", 0.0);
      lamp.outer_angle = cone.value("outerConeAngle", pi / 4);
    }
    if (kind == kinds.end() || !(least_of(lamp.intensity) >= 0 && most_of(lamp.intensity) < 1e20 &&
                                 lamp.range > 0 && length(lamp.position) < 1e15)) {
      fail(Fault::over_limit,
           "extensions.KHR_lights_punctual.lights[{}] has an unknown type, or a number that is "
           "negative or too large",
           index);
    }
    model_.lamps.push_back(lamp);
  }

  /// `where` has the node and the mesh.
  void add_mesh(ModelPart where, const GltfJson& node) {
    const GltfJson& one = json_.at("meshes").at(where.mesh);
    const auto weights = node.value("weights", one.value("weights", std::vector<double>()));
    const std::vector<Transform> joints =
        where.node ? nodes_.joints_of(*where.node) : std::vector<Transform>();
    for (; where.primitive < one.at("primitives").size(); ++where.primitive) {
      const GltfJson& primitive = one.at("primitives").at(where.primitive);
      const std::string name =
          fmt::format("meshes[{}].primitives[{}]", where.mesh, where.primitive);
      if (!primitive.contains("attributes"))
        fail(Fault::damaged, "it is not valid glTF: {}.attributes is missing", name);
      if (!has_triangles(primitive) || !primitive.at("attributes").contains("POSITION")) continue;
      locating(at_place(name), [&] {
        Primitive read = read_primitive(primitive, weights, where);
        if (node.contains("skin") && primitive.at("attributes").contains("JOINTS_0")) {
          // The joints alone place such a mesh, and its own node does not.
          apply_skin(primitive, joints, read);
          add_instances(read, {{}}, !joints.empty() && joints.front().mirrors());
        } else {
          add_instances(read,
                        where.node ? nodes_.instances_of(*where.node) : std::vector<Transform>(1),
                        false);
        }
      });
    }
  }

  Primitive read_primitive(const GltfJson& primitive, const std::vector<double>& weights,
                           const ModelPart& where) {
    Primitive read{.positions = positions_of(primitive, weights), .part = where};
    read.triangles = gltf_.triangles(primitive, read.positions.size());
    if (with_attributes_) read.vertex_attributes = attributes_of(primitive, read.positions.size());
    if (with_attributes_ && primitive.contains("material")) {
      const std::size_t material = primitive.at("material");
      read.part.material = material;
      read.part.double_sided = json_.at("materials").at(material).value("doubleSided", false);
    }
    return read;
  }

  void add_instances(const Primitive& read, const std::vector<Transform>& places, bool mirrored) {
    const auto& [positions, vertex_attributes, triangles, part] = read;
    placed_ += std::max<std::size_t>(places.size(), 1) * (1 + positions.size() + triangles.size());
    if (const std::size_t most = free_placed + placed_per_byte * gltf_.size(); placed_ > most) {
      fail(Fault::over_limit,
           "its instances, vertices and triangles are over the limit for a model of {} bytes, {}",
           gltf_.size(), most);
    }
    if (mesh_.vertices.size() + places.size() * positions.size() > 3 * most_triangles)
      fail(Fault::over_limit, "it has more than {} vertices", 3 * most_triangles);
    if (mesh_.triangles.size() + places.size() * triangles.size() > most_triangles)
      fail(Fault::over_limit, "it has more than {} triangles", most_triangles);
    for (const Transform& place : places) {
      const std::size_t first = mesh_.vertices.size();
      if (with_attributes_) {
        ModelPart& own = model_.parts.emplace_back(part);
        own.first_vertex = first;
        own.first_triangle = mesh_.triangles.size();
        own.instance = &place - places.data();
        own.swapped = place.mirrors() != mirrored;
      }
      for (const VertexAttributes& vertex_data : vertex_attributes)
        model_.vertex_attributes.push_back(moved_attributes(vertex_data, place));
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
  const GltfJson& json_;
  GltfNodes nodes_;
  Model& model_;
  Mesh& mesh_;
  bool with_attributes_;
  /// Instances, vertices and triangles so far.
  std::size_t placed_ = 0;
};

}  // namespace

Model read_gltf(const std::filesystem::path& file, bool with_attributes, const Context& context) {
  Model model;
  model.gltf = std::make_shared<GltfFile>(file, context);
  GltfFile& gltf = *model.gltf;
  for (const GltfJson& buffer : gltf.json().value("buffers", GltfJson::array())) {
    if (const auto name = gltf.file_of(buffer)) model.mesh.files.push_back(*name);
  }
  GltfScene(gltf, model, with_attributes).add_all();
  return model;
}

}  // namespace pbrbake
