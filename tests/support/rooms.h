#pragma once

#include <fmt/core.h>
#include "pbrbake/probes.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {

/// Meshes and rooms to test with, and a brute-force ray tracer that shares nothing with the
/// library.

/// Upright walls on an outline of x and z that runs from +X towards +Z, with a floor and a roof.
[[nodiscard]] Mesh prism(const std::vector<std::array<float, 2>>& outline, float floor, float roof);
[[nodiscard]] Mesh box_mesh(Vec3 centre, Vec3 half_size);
/// A ring about the y axis.
[[nodiscard]] Mesh torus_mesh(double radius, double thickness, int segments, int sides);
[[nodiscard]] Mesh inside_out(Mesh mesh);
[[nodiscard]] Mesh both(Mesh first, const Mesh& second);
[[nodiscard]] std::string obj_text(const Mesh& mesh);

/// How far along the ray the first triangle is, or infinity.
[[nodiscard]] double distance_along(const Mesh& mesh, Vec3 from, Vec3 ray);
/// What every wall gives off at a point.
[[nodiscard]] Vec3 wallpaper(Vec3 at);
[[nodiscard]] Image traced_cube(const Mesh& room, Vec3 from, int size);

[[nodiscard]] inline Vec3 rgb_at(const Image& image, int x, int y) {
  return {image.texel(x, y)[0], image.texel(x, y)[1], image.texel(x, y)[2]};
}

/// A [[probe]] whose cube is NAME.dds.
[[nodiscard]] inline std::string probe_text(std::string_view name, Vec3 at,
                                            std::string_view influence,
                                            std::string_view parallax = "") {
  return fmt::format(
      "[[probe]]\nname = '{0}'\ncubemap = '{0}.dds'\nposition = [{1}, {2}, {3}]\ninfluence = {{ "
      "{4} }}\n{5}\n",
      name, at.x, at.y, at.z, influence,
      parallax.empty() ? "" : fmt::format("parallax = {{ {} }}", parallax));
}

struct Stage : Workspace {
  void cube(const std::string& name, Image faces) const {
    save(*this / (name + ".dds"), as_texture(Shape::cube, std::move(faces)),
         {.encoding = {.format = TexelFormat::rgba32f}});
  }
  void plain_cube(const std::string& name, Vec3 colour, int side = 4) const {
    cube(name, paint(Shape::cube, side, [&](Vec3) { return colour; }));
  }
  /// Writes level.toml.
  ProbeScene scene(const std::string& entries) const {  // NOLINT(modernize-use-nodiscard)
    write("level.toml", "version = 1\n" + entries);
    return ProbeScene(*this / "level.toml");
  }
  /// room.obj, and a level.toml in it with the probe "hall", a ground and a capsule.
  void furnish() const {
    const Mesh room = box_mesh({0, 1.5, 0}, {4, 1.5, 5});
    write("room.obj", obj_text(room));
    cube("hall", traced_cube(room, {0, 1.7, 0}, 16));
    scene(probe_text("hall", {0, 1.7, 0}, "shape = 'sphere', inner = 2, outer = 7",
                     "shape = 'mesh', mesh = 'room.obj'") +
          R"(
    [[ground]]
    position = [0, 0, 0]
    half_size = [4, 5]
    [[capsule]]
    position = [1, 0.9, 1]
    half_size = [0.3, 0.9, 0.3])");
  }
};

}  // namespace pbrbake::test
