#include "core/report.h"
#include "scene/gltf_nodes.h"
#include "scene/model.h"

namespace pbrbake {
namespace {

/// One primitive, in its mesh's own space.
struct Primitive {
  std::vector<Vec3> positions;
  std::vector<VertexAttributes> vertex_attributes{};
  std::vector<std::array<std::size_t, 3>> triangles{};
  std::vector<std::vector<double>> further_uvs{};
  ModelPart part{};
};

/// Instances are stored one by one until they have this many vertices and triangles. UV islands can
/// then run from one to the next.
constexpr std::size_t most_repeated = 1 << 18;
constexpr int most_uv_sets = 64;

/// Whether a transform is near enough to a turn and a change of size that one layout of UVs suits
/// a mesh before and after it. One axis may stretch by about a third.
bool keeps_shape(const Transform& place) {
  const double scale = place.scale();
  return scale > 1e-4 && scale < 1e4 && place.determinant() > 0.94 * scale * scale * scale;
}

/// Instances let a small file stand for a scene that takes gigabytes.
constexpr std::size_t free_placed = 1 << 18;
constexpr std::size_t placed_per_byte = 512;

class GltfScene {
 public:
  GltfScene(GltfFile& gltf, Model& model, bool with_attributes, Sharing sharing)
      : gltf_(gltf),
        json_(gltf.json()),
        nodes_(gltf),
        model_(model),
        mesh_(model.mesh),
        with_attributes_(with_attributes),
        always_shares_(sharing == Sharing::always) {}

  void add_all() {
    if (!json_.contains("scenes")) {
      const std::size_t count = json_.contains("meshes") ? json_.at("meshes").size() : 0;
      for (std::size_t mesh = 0; mesh < count; ++mesh) add_mesh({.mesh = mesh}, GltfJson::object());
      return;
    }
    for (const std::size_t index : nodes_.shown()) {
      const GltfJson& node = json_.at("nodes").at(index);
      if (with_attributes_) add_lamp_of(index);
      if (node.contains("mesh")) {
        add_mesh({.mesh = node.at("mesh").get<std::size_t>(),
                  .uses = {{.node = index, .lightmap_scale = nodes_.lightmap_scale_of(index)}}},
                 node);
      }
    }
  }

 private:
  /// The positions or the normals, with the morph targets at these weights.
  std::vector<Vec3> morphed(const GltfJson& primitive, const char* name,
                            const std::vector<double>& weights) {
    const std::vector<double> values = gltf_.attribute(primitive, name, 3);
    std::vector<Vec3> vectors(values.size() / 3);
    for (std::size_t i = 0; i < vectors.size(); ++i) vectors[i] = vector_at(values, 3 * i);
    const GltfJson targets = primitive.value("targets", GltfJson::array());
    for (std::size_t t = 0; t < std::min(weights.size(), targets.size()); ++t) {
      if (weights[t] == 0 || !targets.at(t).contains(name)) continue;
      const std::vector<double> moves = gltf_.values(targets.at(t).at(name), 3);
      if (moves.size() != values.size())
        fail(Fault::damaged, "a morph target does not have its mesh's length");
      for (std::size_t i = 0; i < vectors.size(); ++i)
        vectors[i] = vectors[i] + vector_at(moves, 3 * i) * weights[t];
    }
    return vectors;
  }

  /// What is too large for a float becomes 0.
  std::vector<double> values_of(const GltfJson& primitive, const std::string& name,
                                std::size_t components, std::size_t count) {
    std::vector<double> values = gltf_.attribute(primitive, name, static_cast<int>(components));
    if (values.size() != components * count)
      fail(Fault::damaged, "{} does not have its mesh's length", name);
    std::ranges::replace_if(values, [](double value) { return !(std::abs(value) < 1e15); }, 0);
    return values;
  }

  std::vector<VertexAttributes> attributes_of(const GltfJson& primitive, std::size_t count) {
    std::vector<VertexAttributes> vertex_attributes(count);
    const GltfJson& attributes = primitive.at("attributes");
    const auto read = [&](const char* name, std::size_t components, auto place_in) {
      if (!attributes.contains(name)) return;
      const std::vector<double> values = values_of(primitive, name, components, count);
      for (std::size_t i = 0; i < values.size(); ++i)
        place_in(vertex_attributes[i / components])[i % components] = static_cast<float>(values[i]);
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

  /// A baked lamp counts too, so that a lit model can be traced again.
  void add_lamp_of(std::size_t index) {
    const GltfJson& node = json_.at("nodes").at(index);
    const GltfJson& baked = member_of(member_of(node, "extras"), baked_lamp_key);
    if (const GltfJson* live = extension_in(node, "KHR_lights_punctual")) {
      const std::size_t light = live->at("light");
      add_lamp(json_.at("extensions").at("KHR_lights_punctual").at("lights").at(light),
               fmt::format("extensions.KHR_lights_punctual.lights[{}]", light),
               nodes_.place_of(index));
    } else if (!baked.empty()) {
      add_lamp(baked, fmt::format("nodes[{}].extras.{}", index, baked_lamp_key),
               nodes_.place_of(index));
    }
  }

  void add_lamp(const GltfJson& light, const std::string& name, const Transform& place) {
    const std::string type = light.at("type");
    constexpr auto kinds = std::to_array<std::string_view>({"directional", "point", "spot"});
    const auto* kind = std::ranges::find(kinds, type);
    Lamp lamp{
        static_cast<Lamp::Kind>(kind - kinds.begin()), place.shift - model_.origin,
        length(place.linear.z) > 0 ? normalized(place.linear.z * -1) : Vec3{},
        to_vec3(light.value("color", std::array{1.0, 1.0, 1.0})) * light.value("intensity", 1.0),
        light.value("range", HUGE_VAL)};
    if (lamp.kind == Lamp::Kind::spot) {
      const GltfJson cone = light.value("spot", GltfJson::object());
      lamp.inner_angle = cone.value("innerConeAngle", 0.0);
      lamp.outer_angle = cone.value("outerConeAngle", pi / 4);
    }
    if (kind == kinds.end() ||
        !(least_of(lamp.intensity) >= 0 && most_of(lamp.intensity) < 1e20 && lamp.range > 0 &&
          length(lamp.position) + length(lamp.direction) < 1e15)) {
      fail(Fault::over_limit, "{} has an unknown type, or a number that is negative or too large",
           name);
    }
    model_.lamps.push_back(lamp);
  }

  /// `where` has the node and the mesh.
  void add_mesh(ModelPart where, const GltfJson& node) {
    const GltfJson& one = json_.at("meshes").at(where.mesh);
    const auto weights = node.value("weights", one.value("weights", std::vector<double>()));
    const std::optional<std::size_t> owner = where.uses[0].node;
    const std::vector<Transform> joints =
        owner ? nodes_.joints_of(*owner) : std::vector<Transform>();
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
          count_instances(read, 1);
          store(read, {.shift = model_.origin * -1}, !joints.empty() && joints.front().mirrors());
        } else {
          add_instances(read, owner ? nodes_.instances_of(*owner) : std::vector<Transform>(1),
                        stored_[{where.mesh, where.primitive, weights}]);
        }
      });
    }
  }

  Primitive read_primitive(const GltfJson& primitive, const std::vector<double>& weights,
                           const ModelPart& where) {
    Primitive read{.positions = morphed(primitive, "POSITION", weights), .part = where};
    read.triangles = gltf_.triangles(primitive, read.positions.size());
    if (!with_attributes_) return read;
    const std::size_t count = read.positions.size();
    const GltfJson& attributes = primitive.at("attributes");
    read.vertex_attributes = attributes_of(primitive, count);
    if (attributes.contains("NORMAL") && !weights.empty()) {
      const std::vector<Vec3> normals = morphed(primitive, "NORMAL", weights);
      for (std::size_t i = 0; i < count; ++i) {
        if (length(normals[i]) < 1e15)
          store3(to_float4(normals[i]), read.vertex_attributes[i].normal.data());
      }
    }
    for (int set = 2; set < most_uv_sets && attributes.contains(fmt::format("TEXCOORD_{}", set));
         ++set)
      read.further_uvs.push_back(values_of(primitive, fmt::format("TEXCOORD_{}", set), 2, count));
    if (primitive.contains("material")) {
      const std::size_t material = primitive.at("material");
      read.part.material = material;
      read.part.double_sided = json_.at("materials").at(material).value("doubleSided", false);
    }
    return read;
  }

  void count_instances(const Primitive& read, std::size_t count) {
    placed_ +=
        std::max<std::size_t>(count, 1) * (1 + read.positions.size() + read.triangles.size());
    if (const std::size_t most = free_placed + placed_per_byte * gltf_.size(); placed_ > most) {
      fail(Fault::over_limit,
           "its instances, vertices and triangles are over the limit for a model of {} bytes, {}",
           gltf_.size(), most);
    }
    vertices_ += count * read.positions.size();
    triangles_ += count * read.triangles.size();
    if (vertices_ > 3 * most_triangles)
      fail(Fault::over_limit, "it has more than {} vertices", 3 * most_triangles);
    if (triangles_ > most_triangles)
      fail(Fault::over_limit, "it has more than {} triangles", most_triangles);
  }

  /// A part, and what takes its vertices back to the space of its mesh.
  using StoredPart = std::pair<std::size_t, Transform>;

  void add_instances(Primitive& read, const std::vector<Transform>& places,
                     std::vector<StoredPart>& stored) {
    count_instances(read, places.size());
    const std::size_t weight = read.positions.size() + read.triangles.size();
    for (PartUse& use = read.part.uses[0]; use.instance < places.size(); ++use.instance) {
      const Transform place = Transform{.shift = model_.origin * -1} * places[use.instance];
      const std::span latest = std::span(stored).last(std::min<std::size_t>(stored.size(), 16));
      const auto like = std::ranges::find_if(latest, [&](const StoredPart& one) {
        const Transform step = place * one.second;
        return keeps_shape(step) ||
               (always_shares_ && step.determinant() > 1e-9 && step.determinant() < 1e9);
      });
      if (like != latest.end() && (always_shares_ || repeated_ + weight > most_repeated)) {
        model_.parts[like->first].uses.emplace_back(use).place = place * like->second;
        continue;
      }
      if (!stored.empty()) repeated_ += weight;
      if (with_attributes_) stored.emplace_back(model_.parts.size(), place.inverse());
      store(read, place, false);
    }
  }

  void store(const Primitive& read, const Transform& place, bool mirrored) {
    const std::size_t first = mesh_.vertices.size();
    if (with_attributes_) {
      ModelPart& own = model_.parts.emplace_back(read.part);
      own.first_vertex = first;
      own.first_triangle = mesh_.triangles.size();
      own.swapped = place.mirrors() != mirrored;
    }
    for (const VertexAttributes& vertex_data : read.vertex_attributes)
      model_.vertex_attributes.push_back(moved_attributes(vertex_data, place));
    model_.further_uvs.resize(std::max(model_.further_uvs.size(), read.further_uvs.size()));
    for (std::size_t set = 0; set < read.further_uvs.size(); ++set) {
      const std::vector<double>& values = read.further_uvs[set];
      model_.further_uvs[set].resize(first);
      for (std::size_t i = 0; i < values.size(); i += 2) {
        model_.further_uvs[set].push_back(
            {static_cast<float>(values[i]), static_cast<float>(values[i + 1])});
      }
    }
    for (const Vec3 position : read.positions) {
      const Float4 vertex = to_float4(place * position);
      mesh_.vertices.push_back({vertex[0], vertex[1], vertex[2]});
    }
    const auto index = [first](std::size_t own) { return static_cast<std::uint32_t>(first + own); };
    for (auto [a, b, c] : read.triangles) {
      if (place.mirrors() != mirrored) std::swap(b, c);
      mesh_.triangles.push_back({index(a), index(b), index(c)});
    }
  }

  GltfFile& gltf_;
  const GltfJson& json_;
  GltfNodes nodes_;
  Model& model_;
  Mesh& mesh_;
  bool with_attributes_;
  bool always_shares_;
  /// Instances, vertices and triangles so far.
  std::size_t placed_ = 0;
  std::size_t vertices_ = 0;
  std::size_t triangles_ = 0;
  std::size_t repeated_ = 0;
  /// By mesh, primitive and morph weights.
  std::map<std::tuple<std::size_t, std::size_t, std::vector<double>>, std::vector<StoredPart>>
      stored_;
};

}  // namespace

Model read_gltf(const std::filesystem::path& file, bool with_attributes, const Context& context,
                Sharing sharing) {
  Model model;
  model.gltf = std::make_shared<GltfFile>(file, context);
  GltfFile& gltf = *model.gltf;
  for (const GltfJson& buffer : gltf.json().value("buffers", GltfJson::array())) {
    if (const auto name = gltf.file_of(buffer)) model.mesh.files.push_back(*name);
  }
  GltfScene(gltf, model, with_attributes, sharing).add_all();
  if (const std::optional<Vec3> origin = origin_for(model)) {
    model = {.mesh = {.files = model.mesh.files}, .origin = *origin, .gltf = model.gltf};
    GltfScene(gltf, model, with_attributes, sharing).add_all();
  }
  return model;
}

}  // namespace pbrbake
