#include "codec/coverage.h"
#include "pbrbake/jobs.h"
#include "scene/gltf_file.h"
#include "scene/model.h"
#include "scene/polylines.h"
#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

constexpr std::string_view five_points = "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 3 0 0\nv 4 0 0\n";

/// The x of each point, with a space after each line.
std::string polylines_of(const std::string& lines) {
  std::string text;
  for (const Polyline& line : joined_polylines(read_obj_lines(std::string(five_points) + lines))) {
    for (const Vec3 point : line) text += static_cast<char>('0' + point.x);
    text += ' ';
  }
  return text;
}

TEST_CASE("lines of two points are joined into polylines, in any order and direction") {
  CHECK(polylines_of("l 3 2 1\nl -2/1 \\\n 5/2 # tip") == "210 34 ");
  CHECK(polylines_of("l 2 1") == "10 ");
  CHECK(polylines_of("l 1 2\nl 2 3\nl 4 5") == "012 34 ");
  CHECK(polylines_of("l 4 3\nl 1 2\nl 4 5\nl 3 2") == "01234 ");
  CHECK(polylines_of("l 1 2\nl 2 3\nl 2 4\nl 4 5") == "01 12 134 ");
  CHECK(polylines_of("l 1 2\nl 2 3\nl 3 1\nl 4 4") == "0120 33 ");
  CHECK(polylines_of("l 1 2 3\nl 1 4 5\nf 1 2 3") == "012 034 ");
}

TEST_CASE("a hair strip follows its guide at one width, with what the vertex shader needs") {
  const Workspace here;
  here.write("a.obj", "v 0 0 0\nv 0 -3 0\nv 0 -3 0\nv 0 -3 1\nl 1 2 3 4");
  CHECK_THAT(here.must("pbrbake hair a.obj -o a.glb 2>&1"), says("1 strip, 4 triangles, 0.2 wide"));
  const Model model = load_model(here / "a.glb", {});
  const Context context;
  GltfFile file(here / "a.glb", context);
  const auto& primitive = file.json()["meshes"][0]["primitives"][0];
  const auto centres = file.attribute(primitive, "_CENTRE", 3);
  const auto alongs = file.attribute(primitive, "_ALONG", 4);
  const std::array<Vec3, 3> points = {{{0, 0, 0}, {0, -3, 0}, {0, -3, 1}}};
  const std::array<Vec3, 3> directions = {{{0, -1, 0}, normalized({0, -1, 1}), {0, 0, 1}}};
  REQUIRE(model.mesh.vertices.size() == 6);
  for (int i = 0; i < 6; ++i) {
    const Vec3 centre = {centres[3 * i], centres[3 * i + 1], centres[3 * i + 2]};
    const Vec3 along = {alongs[4 * i], alongs[4 * i + 1], alongs[4 * i + 2]};
    CHECK(centre == points.at(i / 2));
    CHECK(length(along - directions.at(i / 2)) < 1e-6);
    CHECK_THAT(alongs[4 * i + 3], near(i % 2 == 0 ? -0.1 : 0.1, 1e-7));
    // It is where the shader puts it for an eye that its normal points at.
    const Vec3 widened =
        centre + cross(along, to_vec3(model.vertex_attributes[i].normal)) * alongs[4 * i + 3];
    CHECK(length(to_vec3(model.mesh.vertices[i]) - widened) < 1e-6);
    CHECK(model.vertex_attributes[i].uvs[0] ==
          std::array{i % 2 == 0 ? 0.0F : 1.0F, std::array{0.0F, 0.75F, 1.0F}.at(i / 2)});
  }
  const auto [a, b, c] = corners_of(model.mesh, 0);
  CHECK(dot(cross(b - a, c - a), to_vec3(model.vertex_attributes[0].normal)) > 0);

  here.must("pbrbake hair a.obj -o b.gltf --width 1 --segments 2");
  const Mesh cut = load_mesh(here / "b.gltf");
  REQUIRE(cut.vertices.size() == 6);
  CHECK(length(to_vec3(cut.vertices[2]) + to_vec3(cut.vertices[3]) - Vec3{0, -4, 0}) < 1e-6);
  CHECK_THAT(length(to_vec3(cut.vertices[2]) - to_vec3(cut.vertices[3])), near(1, 1e-6));
}

TEST_CASE("the strands' texture has its hairs, and its mips keep the coverage of roots and tips") {
  const Workspace here;
  here.write("a.obj", std::string(five_points) + "l 1 2");
  const TexelFormat format = GENERATE(TexelFormat::rgba8, TexelFormat::bc3, TexelFormat::bc7);
  here.must(fmt::format("pbrbake hair a.obj -o a.glb --format {}", name_of(format)));
  const std::vector<Image> levels = load_texture({here / "a_strands.dds"}).texture.levels;
  REQUIRE(levels.size() == 10);
  int hairs = 0;
  for (int x = 1; x < 512; ++x)
    hairs += levels[0].texel(x - 1, 9)[3] < 0.5F && levels[0].texel(x, 9)[3] >= 0.5F ? 1 : 0;
  CHECK(hairs == 36);

  const auto half_of = [](const Image& image, int which) {
    Image half(image.width(), image.height() / 2, 4);
    std::copy_n(image.texel(0, which * half.height()), half.values().size(), half.texel(0, 0));
    return coverage(half, 0.5F);
  };
  CHECK(half_of(levels[0], 0) > 1.5 * half_of(levels[0], 1));
  for (int level = 1; levels[level].width() >= 8; ++level) {
    CAPTURE(name_of(format), level);
    CHECK_THAT(coverage(levels[level], 0.5F), near(coverage(levels[0], 0.5F), 0.02));
    for (const int half : {0, 1})
      CHECK_THAT(half_of(levels[level], half), near(half_of(levels[0], half), 0.04));
  }
}

TEST_CASE("bad guides get a clear error, and nothing is written") {
  const Workspace here;
  const auto error_for = [&](const std::string& lines, const std::string& flags = "") {
    here.write("a.obj", std::string(five_points) + lines);
    return here.must("! pbrbake hair a.obj -o a.glb " + flags + " 2>&1");
  };
  CHECK_THAT(error_for("f 1 2 3"), says("a.obj") && says("no polylines"));
  CHECK_THAT(error_for("l 1 6"), says("line 6") && says("'6'"));
  CHECK_THAT(error_for("l 1"), says("fewer than two"));
  CHECK_THAT(error_for("l 1 1 1"), says("has a length"));
  CHECK_THAT(error_for("l 1 2", "--size 64"), says("at least 144"));
  CHECK_THAT(error_for("l 1 2", "--format bc5"), says("strands need a format with alpha"));
  CHECK(here.files() == std::vector<std::string>{"a.obj"});

  here.write("a.obj", std::string(five_points) + "l 1 2 3\nl 4 4");
  CHECK_THAT(here.must("pbrbake hair a.obj -o a.glb 2>&1"),
             says("1 strip,") && says("1 guide without length"));
}

}  // namespace
}  // namespace pbrbake::test
