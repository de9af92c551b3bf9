#include "io/mesh_file.h"

#include <numeric>

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"
#include "io/gltf_file.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

void add_triangle(Mesh& mesh, std::size_t first, std::array<double, 3> indices) {
  if (mesh.triangles.size() == most_triangles)
    fail("it has more than {} triangles", most_triangles);
  auto& triangle = mesh.triangles.emplace_back();
  for (int i = 0; i < 3; ++i) {
    if (!(indices.at(i) >= 0 && indices.at(i) < static_cast<double>(mesh.vertices.size() - first)))
      fail("a face has a vertex that does not exist");
    triangle.at(i) = static_cast<std::uint32_t>(first + static_cast<std::size_t>(indices.at(i)));
  }
}

bool is_gltf(const fs::path& file, const Context& context) {
  const InputFile input(file, context);
  const std::string start = to_utf8(as_text(input.bytes()).substr(0, 256));
  std::string_view rest = start;
  return start.starts_with("glTF") || take_word(rest).starts_with('{');
}

struct Transform {
  Mat3 linear{};
  Vec3 shift{};
};

Transform transform_of(const nlohmann::json& node) {
  if (node.contains("matrix")) {
    const std::array<double, 16> m = node.at("matrix");
    return {{{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}}, {m[12], m[13], m[14]}};
  }
  const std::array<double, 4> turn = node.value("rotation", std::array{0.0, 0.0, 0.0, 1.0});
  const auto turned = [&](Vec3 v) {
    const Vec3 axis{turn[0], turn[1], turn[2]};
    return v + cross(axis, cross(axis, v) + v * turn[3]) * 2;
  };
  const Vec3 scale = to_vec3(node.value("scale", std::array{1.0, 1.0, 1.0}));
  return {{turned({scale.x, 0, 0}), turned({0, scale.y, 0}), turned({0, 0, scale.z})},
          to_vec3(node.value("translation", std::array{0.0, 0.0, 0.0}))};
}

void add_primitive(GltfFile& gltf, const nlohmann::json& primitive, const Transform& place,
                   Mesh& mesh) {
  enum { list = 4, strip, fan };
  const int mode = primitive.value("mode", int{list});
  if (mode < list || !primitive.at("attributes").contains("POSITION")) return;
  const std::size_t first = mesh.vertices.size();
  const std::vector<double> values = gltf.values(primitive.at("attributes").at("POSITION"), 3);
  if (first + values.size() / 3 > 3 * most_triangles)
    fail("it has more than {} vertices", 3 * most_triangles);
  for (std::size_t at = 0; at < values.size(); at += 3) {
    const Float4 vertex =
        to_float4(place.linear * Vec3{values[at], values[at + 1], values[at + 2]} + place.shift);
    mesh.vertices.push_back({vertex[0], vertex[1], vertex[2]});
  }
  std::vector<double> indices(values.size() / 3);
  std::iota(indices.begin(), indices.end(), 0);
  if (primitive.contains("indices")) indices = gltf.values(primitive.at("indices"), 1);
  const bool mirrors = dot(cross(place.linear.x, place.linear.y), place.linear.z) < 0;
  for (std::size_t i = 0; i + 2 < indices.size(); i += mode == list ? 3 : 1) {
    const std::size_t swap = mirrors != (mode == strip && i % 2 == 1) ? 1 : 0;
    add_triangle(mesh, first,
                 {indices[mode == fan ? 0 : i], indices[i + 1 + swap], indices[i + 2 - swap]});
  }
}

void read_gltf(const fs::path& file, Mesh& mesh, const Context& context) {
  GltfFile gltf(file, context);
  const nlohmann::json& json = gltf.json();
  for (const nlohmann::json& buffer : json.value("buffers", nlohmann::json::array())) {
    if (const auto name = gltf.file_of(buffer)) mesh.files.push_back(*name);
  }
  const auto add_mesh = [&](const nlohmann::json& one, const Transform& place) {
    for (const nlohmann::json& primitive : one.at("primitives"))
      add_primitive(gltf, primitive, place, mesh);
  };
  if (!json.contains("scenes")) {
    for (const nlohmann::json& one : json.value("meshes", nlohmann::json::array()))
      add_mesh(one, {});
    return;
  }
  std::vector<std::pair<std::size_t, Transform>> open;
  for (const nlohmann::json& root : json.at("scenes")
                                        .at(json.value("scene", std::size_t{0}))
                                        .value("nodes", nlohmann::json::array()))
    open.emplace_back(root, Transform{});
  for (std::size_t visits = 0; !open.empty(); ++visits) {
    if (visits > json.at("nodes").size()) fail("its nodes form a loop");
    const auto [index, parent] = open.back();
    open.pop_back();
    const nlohmann::json& node = json.at("nodes").at(index);
    if (node.contains("extensions") && node.at("extensions").contains("EXT_mesh_gpu_instancing"))
      fail("it has GPU instances. Export it without them.");
    const Transform own = transform_of(node);
    const Transform place{parent.linear * own.linear, parent.linear * own.shift + parent.shift};
    if (node.contains("mesh"))
      add_mesh(json.at("meshes").at(node.at("mesh").get<std::size_t>()), place);
    for (const nlohmann::json& child : node.value("children", nlohmann::json::array()))
      open.emplace_back(child, place);
  }
}

}  // namespace

Bounds bounds_of(const Mesh& mesh) {
  if (mesh.triangles.empty()) fail("the mesh has no triangles");
  Bounds bounds;
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t index : triangle) {
      if (index >= mesh.vertices.size()) fail("a face has a vertex that does not exist");
      if (!(length(to_vec3(mesh.vertices[index])) < 1e15))
        fail("a vertex is not a finite number below 1e15");
      bounds.add(to_vec3(mesh.vertices[index]));
    }
  }
  return bounds;
}

Mesh load_mesh(const fs::path& file, const Context& context) {
  Mesh mesh{.files = {file}};
  reading_file(file, [&] {
    if (is_gltf(file, context)) {
      reading_gltf([&] { read_gltf(file, mesh, context); });
    } else {
      read_obj(read_text(file, context), mesh);
      if (mesh.vertices.empty()) fail("it has no triangles, or is neither OBJ nor glTF");
    }
    static_cast<void>(bounds_of(mesh));
  });
  return mesh;
}

}  // namespace pbrbake
