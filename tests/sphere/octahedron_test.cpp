#include <fmt/core.h>
#include "pbrbake/jobs.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// As docs/conventions.md has it, at a place in texels. Also gives the solid angle per square
/// texel.
std::pair<Vec3, double> on_octahedron(int size, double x, double y) {
  const double u = 2 * x / size - 1;
  const double v = 2 * y / size - 1;
  Vec3 d{u, 1 - std::abs(u) - std::abs(v), v};
  if (d.y < 0)
    d = {(1 - std::abs(v)) * (u < 0 ? -1 : 1), d.y, (1 - std::abs(u)) * (v < 0 ? -1 : 1)};
  return {normalized(d), 4 / (size * size * std::pow(length(d), 3))};
}

Vec3 linear_sky(Vec3 d) {
  return {2 + d.x, 2 + d.y, 2 + d.z};
}

double light_of_map(const Image& map) {
  double sum = 0;
  for (int y = 0; y < 16 * map.height(); ++y) {
    for (int x = 0; x < 16 * map.width(); ++x) {
      sum +=
          map.texel(x / 16, y / 16)[0] * on_octahedron(16 * map.width(), x + 0.5, y + 0.5).second;
    }
  }
  return sum;
}

void save_in_floats(const Workspace& here, const std::string& name, Shape shape,
                    const Image& image) {
  save(here / name, as_texture(shape, image), {.encoding = {TexelFormat::rgba32f}});
}

TEST_CASE("an octahedral map keeps a sun's light, on the way out and on the way in") {
  const Workspace here;
  for (const Scene& scene : sun_scenes(64)) {
    for (const int size : {1, 7, 40}) {
      CAPTURE(scene.name, size);
      save_in_floats(here, "a.exr", scene.source.shape(), scene.source.image());
      run(ConvertJob{{here / "a.exr"},
                     here / "o.exr",
                     size,
                     0,
                     {.yaw_degrees = 20},
                     {},
                     {.encoding = {TexelFormat::rgba32f}, .layout = Layout::octahedral}});
      const double light = total_light(scene.source.shape(), scene.source.image(), 0);
      if (size > 1) CHECK_THAT(light_of_map(here.load_flat("o.exr")), near_ratio(light, 5e-4));
      CHECK_THAT(total_light(Shape::cube, load_environment({here / "o.exr"}).image(), 0),
                 near_ratio(light, 2e-4));
    }
  }
}

TEST_CASE(
    "an octahedral map's texels look where they should, filtered or not, in every container") {
  const Workspace here;
  save_in_floats(here, "a.exr", Shape::panorama, paint(Shape::panorama, 512, linear_sky));
  // A lobe cⁿ scales a linear sky by (n + 1)/(n + 2).
  for (const auto& [call, scale] : {std::pair<std::string, double>{"convert", 1},
                                    {"prefilter --lobe phong --power 2 --levels 1", 0.75}}) {
    for (const std::string name : {"o.exr", "o.dds", "o.ktx"}) {
      CAPTURE(call, name);
      here.must(fmt::format(
          "pbrbake {} a.exr --size 64 --out-layout octahedral --format full -o {}", call, name));
      const Image map = here.load_flat(name);
      REQUIRE(map.width() == 64);
      Image expected(64, 64);
      for (int y = 0; y < 64; ++y) {
        for (int x = 0; x < 64; ++x) {
          store3(to_float4(linear_sky(on_octahedron(64, x + 0.5, y + 0.5).first * scale)),
                 expected.texel(x, y));
        }
      }
      // On the fold, a texel's middle is not its centroid.
      CHECK(difference(channels_of(map, 3), expected, 0) < (scale == 1 ? 0.006 : 0.0006));
      const LoadedTexture back = load_texture({here / name});
      CHECK(back.layout == Layout::octahedral);
      CHECK(difference(back.texture.levels[0],
                       paint(Shape::cube, 32, [&, s = scale](Vec3 d) { return linear_sky(d * s); }),
                       0) < 0.02);
    }
  }
  here.must("pbrbake convert o.exr -o same.exr --format full");
  CHECK(difference(here.load_flat("same.exr"), here.load_flat("o.exr")) == 0);
}

TEST_CASE("a stretched octahedral map has its outer texels on its edges, where they meet") {
  const Workspace here;
  save_in_floats(here, "a.exr", Shape::panorama, noise(64, 32));
  for (const std::string call : {"convert", "prefilter --levels 1"}) {
    here.must("pbrbake " + call +
              " a.exr -o o.exr --size 16 --out-layout octahedral --edge stretch");
    const Image map = here.load_flat("o.exr");
    for (int i = 0; i < 16; ++i) {
      CHECK(*map.texel(i, 0) == *map.texel(15 - i, 0));
      CHECK(*map.texel(15, i) == *map.texel(15, 15 - i));
    }
    CHECK(*map.texel(0, 0) == *map.texel(15, 15));
    CHECK(*map.texel(3, 0) != *map.texel(3, 15));
    CHECK_THAT(
        here.run("pbrbake " + call + " a.exr -o o.exr --out-layout octahedral --edge warp").err,
        says("takes --edge stretch"));
  }
  CHECK_THAT(here.run("pbrbake convert a.exr -o o.dds --layout octahedral").err, says("64x32"));
}

TEST_CASE("the 3x2 layout has the faces in order, and is never guessed") {
  const Workspace here;
  const Image faces = paint(Shape::cube, 8, linear_sky);
  save(here / "a.exr", as_texture(Shape::cube, faces),
       {.encoding = {TexelFormat::rgba32f}, .layout = Layout::grid_3x2});
  const Image picture = here.load_flat("a.exr");
  for (int face = 0; face < 6; ++face)
    CHECK(picture.texel(face % 3 * 8 + 1, face / 3 * 8 + 2)[2] == faces.texel(1, face * 8 + 2)[2]);
  CHECK(difference(load_environment({here / "a.exr"}).image(), faces) == 0);
  save_in_floats(here, "plain.exr", Shape::flat, picture);
  CHECK_THAT(error_of([&] { return load_environment({here / "plain.exr"}); }),
             says("--layout 3x2"));
  CHECK(difference(load_environment({here / "plain.exr"}, {Layout::grid_3x2}).image(), faces) == 0);
}

TEST_CASE("convert makes the edge fix-ups that prefilter makes of a mirror") {
  const Environment source(Shape::panorama, noise(64, 32));
  for (std::size_t i = 1; i < Names<Edge>::all.size(); ++i) {
    const auto edge = static_cast<Edge>(i);
    const int width = edge >= Edge::linear_pull ? 3 : 1;
    const Texture cube =
        convert(as_texture(Shape::panorama, source.image()), {Shape::cube, 8, 0, {}, edge, width});
    const MipChain mirror =
        prefilter(source, {8, 1, {.lobe = Lobe::ggx, .edge = edge, .edge_width = width}});
    CHECK(difference(cube.levels[0], mirror.levels[0].image()) == 0);
    // +Z's right edge is +X's left.
    if (edge != Edge::bent)
      CHECK(*cube.levels[0].texel(7, 4 * 8 + 3) == *cube.levels[0].texel(0, 3));
  }
  CHECK_THAT(error_of([&] {
               return convert(as_texture(Shape::panorama, source.image()), {.edge = Edge::warp});
             }),
             says("only a cube"));
}

}  // namespace
}  // namespace pbrbake::test
