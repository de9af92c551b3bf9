#include <nlohmann/json.hpp>

#include "pbrbake/lights.h"
#include "shading/box.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

constexpr double degree = pi / 180;

Vec3 graded_sky(Vec3 d) {
  return Vec3{0.5, 0.7, 1} * (1 + 0.4 * d.y + 0.2 * d.x);
}

/// Adds a disc whose edge is smoothed by 8×8 samples. Returns its irradiance and its centroid.
std::pair<Vec3, Vec3> add_disc(Shape shape, Image& image, Vec3 middle, double radius, Vec3 colour) {
  double area = 0;
  Vec3 pull;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      if (length(direction_at(shape, image, x + 0.5, y + 0.5) - middle) > radius + 0.03) continue;
      double share = 0;
      for (int i = 0; i < 64; ++i) {
        const int row = i / 8;
        const Vec3 at = direction_at(shape, image, x + (i % 8 + 0.5) / 8, y + (row + 0.5) / 8);
        share += length(at - middle) < radius ? 1.0 / 64 : 0;
      }
      store3(load4(image.texel(x, y)) + to_float4(colour * share), image.texel(x, y));
      area += share * solid_angle(shape, image, x, y);
      pull = pull + direction_at(shape, image, x + 0.5, y + 0.5) *
                        (share * solid_angle(shape, image, x, y));
    }
  }
  return {colour * area, normalized(pull)};
}

TEST_CASE("a sun is found at its place and strength, and leaves the sky as it was without it") {
  for (const Shape shape : {Shape::panorama, Shape::cube}) {
    const Image sky = paint(shape, shape == Shape::cube ? 128 : 512, graded_sky);
    // Anywhere, on the seam, at a pole, beside one, and on a cube's corner and edge.
    for (const Vec3 place :
         {Vec3{0.3, 0.5, 0.8}, {0, 0.2, -1}, {0, 1, 0}, {0.01, -1, 0}, {1, 1, 1}, {-1, 0.3, 1}}) {
      for (const auto [radius, radiance] : {std::array{0.6, 5e4}, {2.5, 60.0}}) {
        CAPTURE(shape, place.x, place.y, radius);
        Image image = sky;
        const auto [irradiance, centroid] = add_disc(shape, image, normalized(place),
                                                     radius * degree, Vec3{1, 0.8, 0.5} * radiance);
        const SkyAndLights split = extract_lights({shape, image}, 3);
        REQUIRE(split.lights.size() == 1);
        const DirectionalLight& sun = split.lights[0];
        CHECK(length(to_vec3(sun.direction) - centroid) < 0.01 * degree);
        CHECK(length(to_vec3(sun.direction) - normalized(place)) < 0.1 * degree);
        CHECK(length(to_vec3(sun.irradiance) - irradiance) < 0.001 * length(irradiance));
        // Within half a texel.
        CHECK_THAT(sun.angular_radius_degrees, near(radius, 0.45));
        CHECK(difference(split.sky.image(), sky, 0) < 0.02);
      }
    }
  }
}

TEST_CASE("a sun with a soft edge is taken whole, also on the horizon and on black") {
  const Vec3 middle = normalized(Vec3{0.6, 0.005, 0.8});
  constexpr double width = 0.8 * degree;
  for (const double sky : {0.0, 1.0}) {
    const Image image = paint(Shape::panorama, 1024, [&](Vec3 d) {
      const double glow = 3000 * std::exp(-dot(d - middle, d - middle) / (2 * width * width));
      return Vec3{1, 1, 1} * (glow + sky * (d.y > 0 ? 1 : 0.05));
    });
    const SkyAndLights split = extract_lights({Shape::panorama, image}, 1);
    REQUIRE(split.lights.size() == 1);
    CHECK_THAT(split.lights[0].irradiance[1], near_ratio(3000 * 2 * pi * width * width, 0.005));
    CHECK(length(to_vec3(split.lights[0].direction) - middle) < 0.01 * degree);
    CHECK_THAT(total_light(Shape::panorama, split.sky.image(), 1) + split.lights[0].irradiance[1],
               near_ratio(total_light(Shape::panorama, image, 1), 1e-5));
  }
}

TEST_CASE("lights are ranked by their irradiance, and not by their peak") {
  Image image = paint(Shape::panorama, 512, graded_sky);
  const Vec3 small =
      add_disc(Shape::panorama, image, {1, 0, 0}, 0.5 * degree, {9000, 9000, 9000}).first;
  const Vec3 large = add_disc(Shape::panorama, image, {0, 0, 1}, 2 * degree, {0, 0, 6000}).first;
  const Vec3 beside =
      add_disc(Shape::panorama, image, normalized(Vec3{1, 0, 0.07}), 0.5 * degree, {900, 0, 0})
          .first;
  const std::array expected = {large, small, beside};
  for (const int count : {1, 2, 5}) {
    const std::vector<DirectionalLight> lights =
        extract_lights({Shape::panorama, image}, count).lights;
    REQUIRE(std::ssize(lights) == std::min(count, 3));
    for (std::size_t i = 0; i < lights.size(); ++i) {
      CHECK(length(to_vec3(lights[i].irradiance) - expected.at(i)) <
            0.002 * length(expected.at(i)));
    }
  }
}

TEST_CASE("an overcast sky, noise, black and a window give no light, and stay as they are") {
  const auto overcast = [](Vec3 d) { return Vec3{1, 1, 1} * (d.y > 0 ? 1 + 2 * d.y : 0.1); };
  const auto window = [](Vec3 d) { return Vec3{1, 1, 1} * (d.z > 0.9 ? 500 + d.x : 1); };
  for (const Image& image : {paint(Shape::panorama, 256, overcast), noise(256, 128),
                             Image(256, 128), paint(Shape::panorama, 256, window), noise(2, 1)}) {
    const SkyAndLights split = extract_lights({Shape::panorama, image}, 8);
    CHECK(split.lights.empty());
    CHECK(difference(split.sky.image(), image) == 0);
  }
  CHECK_THAT(error_of([] { return extract_lights({Shape::panorama, noise(8, 4)}, 65); }),
             says("from 0 to 64"));
}

TEST_CASE("a source that one direction would stand for badly stays in the sky, with a warning") {
  Image image = paint(Shape::panorama, 512, graded_sky);
  add_disc(Shape::panorama, image, {1, 0, 0}, 6 * degree, {500, 500, 500});
  Listener listener;
  CHECK(extract_lights({Shape::panorama, image}, 1, listener.context()).lights.empty());
  CHECK_THAT(listener.warnings, says("too wide") && says("6.0"));
}

struct SunnyFolder : Workspace {
  SunnyFolder() {
    Image image = paint(Shape::panorama, 256, graded_sky);
    std::tie(irradiance, direction) =
        add_disc(Shape::panorama, image, {0.48, 0.6, 0.64}, 1.5 * degree, {4000, 3000, 2000});
    save(*this / "sun.exr", as_texture(Shape::panorama, image),
         {.encoding = {TexelFormat::rgba32f}});
  }

  void check_sun(const std::string& command, Vec3 towards, double gain = 1) const {
    CAPTURE(command);
    const nlohmann::json lights = nlohmann::json::parse(must(command + " --json")).at("lights");
    REQUIRE(lights.size() == 1);
    using Three = std::array<double, 3>;
    CHECK(length(to_vec3(lights[0].at("direction").get<Three>()) - towards) < 1e-4);
    CHECK(length(to_vec3(lights[0].at("irradiance").get<Three>()) - irradiance * gain) <
          0.002 * gain * length(irradiance));
    CHECK_THAT(lights[0].at("angular_radius_degrees").get<double>(), near(1.5, 0.4));
  }

  Vec3 irradiance;
  Vec3 direction;
};

TEST_CASE("each job gives its lights in the output's axes, and every container keeps them") {
  const SunnyFolder here;
  const auto [x, y, z] = here.direction;
  for (const std::string call : {"prefilter --size 8 -o a.dds", "prefilter --size 8 -o a.ktx",
                                 "prefilter --size 8 -o a.ktx2", "prefilter --size 8 -o a.env",
                                 "convert -o a.hdr", "convert -o a.exr", "convert -o a.png",
                                 "convert -o a.jpg", "convert -o a.tga", "irradiance -o b.dds"}) {
    here.check_sun(
        "pbrbake " + call + " sun.exr --extract-lights 2 --rotate 90 --exposure 1 --clip",
        {z, y, -x}, 2);
    here.check_sun("pbrbake info " + call.substr(call.rfind(' ')), {z, y, -x}, 2);
  }
  here.check_sun("pbrbake irradiance sun.exr -o a.json --extract-lights 1 --mirror", {-x, y, z});
  here.check_sun("cat a.json #", {-x, y, z});
  here.check_sun(
      "pbrbake prefilter sun.exr -o f.ktx --preset filament --size 16 --extract-lights 1",
      {-x, y, z});
  // They follow their sky through later steps.
  here.check_sun("pbrbake prefilter a.exr -o c.dds --size 8 --rotate -90", {x, y, z}, 2);
  here.check_sun("pbrbake convert c.dds -o d.dds --exposure -1", {x, y, z});
  here.check_sun("pbrbake compress d.dds -o e.dds --format bc6h", {x, y, z});
  CHECK_THAT(here.must("pbrbake convert a.exr -o none.exr --extract-lights 1 --json"),
             says("direction"));
  CHECK_THAT(here.must("pbrbake irradiance sun.exr -o d.exr && pbrbake convert d.exr -o e.exr "
                       "--extract-lights 1 --json | tr -d ' \n'"),
             says(R"("lights":[])"));
}

TEST_CASE("a DDS file whose lights are cut off is refused, and its texels can be salvaged") {
  const SunnyFolder here;
  here.must(
      "pbrbake prefilter sun.exr -o a.dds --size 8 --extract-lights 1 && head -c -5 a.dds > "
      "cut.dds");
  Listener listener;
  const LoadedTexture cut = load_texture({here / "cut.dds"}, {.salvage = true}, listener.context());
  CHECK_THAT(listener.warnings, says("holds any lights"));
  CHECK_THAT(error_of([&] { return load_texture({here / "cut.dds"}); }), says("--salvage"));
  CHECK(cut.texture.recipe);
  CHECK(difference(cut.texture.levels[0], load_texture({here / "a.dds"}).texture.levels[0]) == 0);
}

TEST_CASE("a sun that finds no room is refused with --extract-lights, which then saves it") {
  const SunnyFolder here;
  CHECK_THAT(here.run("pbrbake prefilter sun.exr -o a.png --preset playcanvas --exposure 3").err,
             says("--extract-lights"));
  CHECK_THAT(here.run("pbrbake prefilter sun.exr -o a.png --preset playcanvas --exposure 3 "
                      "--extract-lights 1 -q")
                 .err,
             !says("warning") && !says("error"));
  here.must("pbrbake prefilter sun.exr -o a.dds --size 8");
  CHECK_THAT(here.run("pbrbake convert a.dds -o b.dds --extract-lights 1").err, says("--no-mips"));
  CHECK_THAT(here.run("pbrbake convert sun.exr -o b.dds --lights-file b.txt").err, says(".gltf"));
}

TEST_CASE("a preview is lit by a sky's lights as it was by the whole sky") {
  const SunnyFolder here;
  here.must("pbrbake convert sun.exr -o split.exr --extract-lights 1");
  const auto shoot = [&](const std::string& sky) {
    here.must("pbrbake preview --size 32 --view lighting --camera-angle 150,20 -o p.png --env " +
              sky);
    return here.load_flat("p.png");
  };
  CHECK(difference(shoot("split.exr"), shoot("sun.exr")) < 0.03);
}

}  // namespace
}  // namespace pbrbake::test
