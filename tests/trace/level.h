#pragma once

#include "pbrbake/jobs.h"
#include "scene/gltf_file.h"
#include "scene/mesh_file.h"
#include "scene/model.h"
#include "support/catch.h"
#include "support/gltf_builder.h"
#include "support/rooms.h"

namespace pbrbake::test {

/// It faces along u × v.
inline Mesh rectangle(Vec3 centre, Vec3 half_u, Vec3 half_v) {
  Mesh mesh{.triangles = {{0, 1, 2}, {0, 2, 3}}};
  for (const auto& [u, v] : {std::pair(-1, -1), {1, -1}, {1, 1}, {-1, 1}}) {
    const Vec3 at = centre + half_u * u + half_v * v;
    mesh.vertices.push_back(
        {static_cast<float>(at.x), static_cast<float>(at.y), static_cast<float>(at.z)});
  }
  return mesh;
}

inline Mesh square_floor(double half) {
  return rectangle({}, {0, 0, half}, {half, 0, 0});
}

inline nlohmann::json matte(Vec3 albedo, Vec3 emission = {}) {
  return {{"pbrMetallicRoughness",
           {{"baseColorFactor", {albedo.x, albedo.y, albedo.z, 1}}, {"metallicFactor", 0}}},
          {"emissiveFactor", to_array(emission)}};
}

/// A glTF file to fill, and its lightmap to read as an engine would.
struct TracedLevel : Stage {
  nlohmann::json gltf = {{"asset", {{"version", "2.0"}}}};
  Listener listener;
  Lightmap map;
  Model lit;

  /// Returns its primitive.
  nlohmann::json& add(const Mesh& mesh, const nlohmann::json& material = matte({0.5, 0.5, 0.5})) {
    std::vector<float> positions;
    for (const auto& triangle : mesh.triangles) {
      for (const auto corner : triangle)
        std::ranges::copy(mesh.vertices[corner], std::back_inserter(positions));
    }
    const nlohmann::json primitive = {
        {"attributes", {{"POSITION", add_floats(gltf, positions, 3)}}},
        {"material", gltf["materials"].size()}};
    gltf["materials"].push_back(material);
    add_node({{"mesh", gltf["meshes"].size()}});
    gltf["meshes"].push_back({{"primitives", {primitive}}});
    return gltf["meshes"].back()["primitives"][0];
  }

  void add_node(const nlohmann::json& node) {
    gltf["scenes"][0]["nodes"].push_back(gltf["nodes"].size());
    gltf["nodes"].push_back(node);
  }

  /// It shines straight down.
  void add_lamp(const nlohmann::json& lamp, Vec3 at = {}) {
    nlohmann::json& lamps = gltf["extensions"]["KHR_lights_punctual"]["lights"];
    add_node({{"translation", to_array(at)},
              {"rotation", {-std::sqrt(0.5), 0, 0, std::sqrt(0.5)}},
              {"extensions", {{"KHR_lights_punctual", {{"light", lamps.size()}}}}}});
    lamps.push_back(lamp);
  }

  [[nodiscard]] std::filesystem::path file() const {
    write("level.gltf", gltf.dump());
    return *this / "level.gltf";
  }

  [[nodiscard]] TraceOptions even_sky(double radiance, int samples = 16) const {
    plain_cube("sky", {radiance, radiance, radiance});
    return {.sky = *this / "sky.dds", .samples = samples};
  }

  void bake(const LightmapOptions& options, const TraceOptions& trace = {.samples = 64}) {
    bake_file(file(), options, trace);
  }

  void bake_file(const std::filesystem::path& model, const LightmapOptions& options,
                 const TraceOptions& trace) {
    const auto [saved, result] =
        run_job(LightmapJob{model, *this / "lit.gltf", options, trace}, listener.context());
    map = result;
    lit = load_model(*this / "lit.gltf", {});
  }

  template <typename Job>
  static auto run_job(const Job& job, const Context& context = {})
      -> decltype(pbrbake::run(job, context)) {
    return pbrbake::run(job, context);
  }

  /// From the name of the file that its material refers to.
  [[nodiscard]] double page_of(std::size_t triangle) const {
    const auto part =
        std::ranges::upper_bound(lit.parts, triangle, {}, &ModelPart::first_triangle) - 1;
    const std::string name = lit.gltf->json()
                                 .at("materials")
                                 .at(part->material.value_or(0))
                                 .at("extensions")
                                 .at("MOZ_lightmap")
                                 .at("extras")
                                 .at("file");
    return name == "lit_lightmap.exr" ? 0 : std::stoi(name.substr(name.rfind('_') + 1)) - 1;
  }

  /// Bilinear, at a point of a triangle of the lit model.
  [[nodiscard]] Vec3 read_at(const Image& image, std::size_t triangle, double u, double v) const {
    const auto uv = [&](int corner) {
      const auto [x, y] = lit.vertex_attributes[lit.mesh.triangles[triangle][corner]].uvs[1];
      return Vec3{x, y, 0};
    };
    const Vec3 at = (uv(0) * (1 - u - v) + uv(1) * u + uv(2) * v + Vec3{0, page_of(triangle), 0}) *
                        image.width() -
                    Vec3{0.5, 0.5, 0};
    Vec3 sum{};
    for (int i = 0; i < 4; ++i) {
      const int x = static_cast<int>(std::floor(at.x)) + i % 2;
      const int y = static_cast<int>(std::floor(at.y)) + i / 2;
      const int last = image.width() - 1;
      sum = sum + rgb_at(image, std::clamp(x, 0, last), std::clamp(y, 0, image.height() - 1)) *
                      ((1 - std::abs(at.x - x)) * (1 - std::abs(at.y - y)));
    }
    return sum;
  }

  /// On the first triangle that the point lies on and that does not face away from `side`.
  [[nodiscard]] Vec3 read_at(const Image& image, Vec3 place, Vec3 side = {}) const {
    for (std::size_t triangle = 0; triangle < lit.mesh.triangles.size(); ++triangle) {
      const auto [a, b, c] = corners_of(lit.mesh, triangle);
      const Vec3 point = place - lit.origin;
      const Vec3 across = cross(b - a, c - a);
      const double u = dot(cross(point - a, c - a), across) / dot(across, across);
      const double v = dot(cross(b - a, point - a), across) / dot(across, across);
      if (std::min({u, v, 1 - u - v}) > -1e-6 &&
          std::abs(dot(point - a, across)) < 1e-3 * length(across) && dot(across, side) >= 0)
        return read_at(image, triangle, u, v);
    }
    throw std::logic_error("the point is on no triangle");
  }

  [[nodiscard]] double light_at(Vec3 point) const { return read_at(map.light, point).x; }
};

/// The share of the view of a small level patch that a level rectangle fills, `height` above it.
inline double form_factor(double x0, double x1, double z0, double z1, double height) {
  const auto to_corner = [height](double x, double z) {
    const double a = std::hypot(x, height);
    const double b = std::hypot(z, height);
    return (x / a * std::atan(z / a) + z / b * std::atan(x / b)) / (2 * pi);
  };
  return to_corner(x1, z1) - to_corner(x0, z1) - to_corner(x1, z0) + to_corner(x0, z0);
}

}  // namespace pbrbake::test
