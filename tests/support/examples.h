#pragma once

#include <sstream>
#include "support/chart.h"
#include "support/rooms.h"

namespace pbrbake::test {

inline std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

/// A folder with every file that the examples of the manual and the help name.
struct Examples : Stage {
  Examples() {
    furnish();
    write("yard.obj",
          obj_text(both(box_mesh({0, -0.5, 0}, {4, 0.5, 5}), box_mesh({2, 1, 2}, {0.5, 1, 0.5}))));
    save(*this / "photo.png", as_texture(Shape::flat, chart_photograph({.tiles = false})));
    const auto plain = [&](const std::string& name, Vec3 colour, int width = 16) {
      Image image(width, 16);
      for (int i = 0; i < 16 * width; ++i)
        store3(to_float4(colour), image.texel(i % width, i / width));
      save(*this / name, as_data(image));
    };
    plain("wall.png", {0.5, 0.5, 0.5});
    plain("wall_normal.png", {0.5, 0.5, 1});
    plain("packed.png", {1, 0.5, 0});
    plain("painted.png", {0.5, 0.6, 0.7}, 32);
    write("guides.obj", "v 0 0 0\nv 0.1 -0.1 0\nv 0.1 -0.3 0.05\nl 1 2 3\n");
    write("far.cube", "LUT_1D_SIZE 2\n0 0 0\n1 1 1");
    must(
        R"sh(sample-sky sky.hdr 128 && pbrbake prefilter sky.hdr -o sky.dds && cp sky.dds exact.dds &&
      pbrbake convert sky.hdr -o in.dds && pbrbake convert wall.png -o depth.exr && pbrbake grade --neutral -o middle.png &&
      mkdir -p textures/hull hull paving probes && cp sky.hdr probes && convert wall.png scan.tif &&
      for name in wall_albedo wall_roughness rain ruts shot droplets rgbm; do cp wall.png $name.png; done &&
      for folder in textures/hull hull paving; do
        cp wall_normal.png $folder/a_normal.png && for map in albedo roughness height; do cp wall.png $folder/a_$map.png; done
      done &&
      mkdir -p Assets/Textures Assets/Materials && cp wall.png Assets/Textures &&
      echo 'm_Shader: {fileID: 46, guid: 0000000000000000f000000000000000}' > Assets/Materials/wall.mat &&
      block() { sed -n '/^```toml/,/^```$/p' "$SOURCE/docs/$1.md" | grep -v '^```'; } &&
      block build > bake.toml && block charts > ours.toml && block probes > level.toml && block lint > pbrbake.toml &&
      echo '{"version": 1, "findings": []}' > lint-baseline.json)sh");
  }

  /// As the help lists them, such as "probe mix".
  [[nodiscard]] std::vector<std::string> commands() const {
    return lines_of(must(
        R"sh(list() { pbrbake $1 --help | sed -n '/^Commands:/,/^$/p' | grep -oP '^  \K[a-z0-9-]+'; }
      for name in $(list); do list $name | sed "s/^/$name /" | grep . || echo $name; done)sh"));
  }
};

}  // namespace pbrbake::test
