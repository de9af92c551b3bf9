#include <nlohmann/json.hpp>

#include "pbrbake/shading.h"
#include "support/catch.h"
#include "support/materials.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

using Codes3 = std::array<double, 3>;

struct Set : Studio {
  Set() {
    light_with("white.exr", [](Vec3) { return Vec3{1, 1, 1}; });
  }

  void light_with(const std::string& name, const std::function<Vec3(Vec3)>& radiance) const {
    save(*this / name, as_texture(Shape::panorama, test::paint(Shape::panorama, 64, radiance)));
  }
  [[nodiscard]] Image shoot(const std::string& arguments) const {
    must("pbrbake preview --size 65 -o out/shot.png " + arguments);
    return load_flat("out/shot.png");
  }
};

Codes3 at(const Image& picture, int x = 32, int y = 32) {
  const float* texel = picture.texel(x, y);
  return {std::round(255.0 * texel[0]), std::round(255.0 * texel[1]), std::round(255.0 * texel[2])};
}

double shown(double light) {
  return 255 * 1.0275 * light / (light + 0.22);
}

TEST_CASE("in even light a preview shows albedo plus F0, tone mapped") {
  const Set here;
  here.fill("m_albedo.png", {128});
  here.fill("m_smoothness.png", {255});
  const double albedo = linear_from_srgb(128 / 255.0);
  const std::string flags = "m_albedo.png --env white.exr --light 0 ";
  for (const std::string lobe : {"--lobe ggx", "--lobe blinn"})
    CHECK_THAT(at(here.shoot(flags + lobe))[0], near(shown(albedo + 0.04), 1));
  CHECK_THAT(at(here.shoot(flags + "--exposure -2"))[0], near(shown((albedo + 0.04) / 4), 1));
  CHECK_THAT(at(here.shoot(flags + "--view lighting"))[0], near(shown(0.18), 1));
  CHECK_THAT(at(here.shoot(flags + "--view reflection"))[0], near(shown(0.04), 1));
  here.light_with("white.exr", [](Vec3) { return Vec3{5, 5, 5}; });
  CHECK_THAT(at(here.shoot(flags))[0], near(shown(albedo + 0.04), 1));
  CHECK_THAT(at(here.shoot(flags + "--no-auto-exposure"))[0], near(shown(5 * (albedo + 0.04)), 1));
}

TEST_CASE("the area light gives the Blinn formula") {
  const Set here;
  here.light_with("black.exr", [](Vec3) { return Vec3{}; });
  here.fill("m_albedo.png", {0});
  here.fill("m_smoothness.png", {102});
  const std::string flags =
      "m_albedo.png --env black.exr --lobe blinn --shape plane --camera-angle 0,90 --light-angle "
      "0,90 "
      "--light 2 --light-size ";
  CHECK_THAT(at(here.shoot(flags + "0"))[0], near(shown(2 * 0.04 * 34 / 8), 1));
  CHECK_THAT(at(here.shoot(flags + "0.2"))[0], near(shown(2 * 0.04 * 10 / 8), 1));
}

TEST_CASE(
    "a mirror ball shows +X on its right, +Y on top and what is behind the camera in its middle") {
  const Set here;
  here.light_with("sides.exr", [](Vec3 d) {
    return Vec3{d.x > 0.6 ? 1.0 : 0, d.y > 0.6 ? 1.0 : 0, d.z < -0.6 ? 1.0 : 0};
  });
  here.fill("m_albedo.png", {255});
  here.fill("m_metallic.png", {255});
  here.fill("m_roughness.png", {0});
  const Image ball =
      here.shoot("m_albedo.png --env sides.exr --light 0 --camera-angle 0,0 --no-auto-exposure");
  const double lit = std::round(shown(1));
  CHECK(at(ball, 53, 32) == Codes3{lit, 0, 0});
  CHECK(at(ball, 32, 11) == Codes3{0, lit, 0});
  CHECK(at(ball) == Codes3{0, 0, lit});
}

TEST_CASE("the views show the maps' values, the right way up on every shape") {
  const Set here;
  here.paint("m_albedo.png",
             [](int x, int y) { return Codes{x < 10 ? 60.0 : 200, y < 10 ? 70.0 : 210, 100}; });
  here.fill("m_roughness.png", {55});
  for (const std::string shape : {"sphere --camera-angle 0,0", "cube --camera-angle 0,0",
                                  "cube --camera-angle 90,0", "plane --camera-angle 0,90"}) {
    const Image picture = here.shoot("m_albedo.png --view albedo --shape " + shape);
    CHECK(at(picture, 22, 22) == Codes3{60, 70, 100});
    CHECK(at(picture, 42, 22) == Codes3{200, 70, 100});
    CHECK(at(picture, 22, 42) == Codes3{60, 210, 100});
  }
  CHECK(at(here.shoot("m_albedo.png --view smoothness"))[0] == 200);
  CHECK(at(here.shoot("m_albedo.png --view specular"))[0] == 56);
}

TEST_CASE("a normal that leans up and right does so in the world, whichever way its green points") {
  const Set here;
  here.fill("gl_normal.png", {189, 209, 204});  // 0.48, 0.64, 0.6
  here.fill("dx_normal_dx.png", {189, 46, 204});
  for (const std::string file : {"gl_normal.png", "dx_normal_dx.png"}) {
    CHECK(at(here.shoot(file + " --view tangent-normals")) == Codes3{189, 209, 204});
    CHECK(at(here.shoot(file + " --view world-normals --shape cube --camera-angle 0,0")) ==
          Codes3{189, 209, 51});
  }
}

TEST_CASE("the range views mark what lint reports, by its settings") {
  skip_under_qemu();
  const Set here;
  const auto marked = [&](double albedo, double metallic, const std::string& view) {
    here.fill("m_albedo.png", {albedo});
    here.fill("m_metallic.png", {metallic});
    const Codes3 seen = at(here.shoot("m_albedo.png --view " + view));
    return seen[0] != seen[2];
  };
  CHECK(marked(31, 0, "albedo-range"));
  CHECK(!marked(32, 0, "albedo-range"));
  CHECK(!marked(243, 0, "albedo-range"));
  CHECK(marked(244, 0, "albedo-range"));
  CHECK(!marked(255, 255, "albedo-range"));
  CHECK(marked(185, 255, "specular-range"));
  CHECK(!marked(186, 255, "specular-range"));
  CHECK(marked(60, 255, "specular-range"));
  CHECK(marked(60, 255, "albedo-range"));
  CHECK(marked(200, 128, "specular-range"));
  CHECK(marked(45, 0, "albedo-range --preset unity"));
  here.write("pbrbake.toml", "[thresholds]\nalbedo_min = 20");
  CHECK(!marked(25, 0, "albedo-range"));
}

TEST_CASE("a range view shows faults that averaging would hide, and none that lint excuses") {
  const Set here;
  here.paint("m_albedo.png", [](int x, int y) { return Codes{(x + y) % 2 == 0 ? 10.0 : 140}; });
  CHECK(at(here.shoot("m_albedo.png --texture-size 2 --view albedo-range")) == Codes3{0, 114, 178});
  here.write("pbrbake.toml", "[[waivers]]\npaths = [\"m_*\"]\nreason = \"A grille\"");
  const Codes3 waived = at(here.shoot("m_albedo.png --view albedo-range"));
  CHECK(waived[0] == waived[2]);
  here.write(
      "m.gltf",
      R"({"asset": {"version": "2.0"}, "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0}}]})");
  CHECK(at(here.shoot("m.gltf --view albedo-range")) == Codes3{255, 255, 255});
}

TEST_CASE("materials that share a picture store it once, each with its own factor") {
  const Set here;
  here.paint("atlas.png", [](int x, int y) { return Codes{100.0 + x, 100.0 + y, 200}; });
  here.write("m.mtl",
             "newmtl a\nKd 1 1 1\nmap_Kd atlas.png\nnewmtl b\nKd 0.5 1 1\nmap_Kd atlas.png\n");
  here.must("pbrbake preview m.mtl -o page.html");
  const std::string page = here.read("page.html");
  const std::size_t start = page.find(R"({"environments")");
  const auto content =
      nlohmann::json::parse(page.substr(start, page.find("</script>", start) - start));
  CHECK(content["pictures"].size() == 1);
  CHECK(content["subjects"][1]["name"] == "b");
  CHECK(content["subjects"][1]["maps"][0]["factor"] == nlohmann::json{0.5, 1, 1});
}

TEST_CASE("a wide map repeats, so that its texels stay square") {
  const Set here;
  here.paint("a.png", [](int, int y) { return Codes{y < 10 ? 60.0 : 200}; });
  here.must("oiiotool a.png --resample 40x20 --ch R,G,B -o m_albedo.tga");
  const Image picture = here.shoot("m_albedo.tga --view albedo --shape plane --camera-angle 0,90");
  for (int band = 0; band < 4; ++band)
    CHECK(at(picture, 32, 13 + 13 * band)[0] == (band % 2 == 0 ? 60 : 200));
}

TEST_CASE("a glTF material shows its factors, its strengths and its cut-out") {
  const Set here;
  here.fill("t.png", {189, 209, 204, 100});
  const auto seen = [&](const std::string& members, const std::string& flags) {
    here.write(
        "m.gltf",
        R"({"asset": {"version": "2.0"}, "images": [{"uri": "t.png"}], "textures": [{"source": 0}], "materials": [{)" +
            members + "}]}");
    return at(here.shoot("m.gltf --env white.exr --light 0 " + flags));
  };
  CHECK(seen(R"("normalTexture": {"index": 0, "scale": 0})", "--view tangent-normals") ==
        Codes3{128, 128, 255});
  CHECK_THAT(seen(R"("occlusionTexture": {"index": 0, "strength": 0.5})", "--view lighting")[0],
             near(shown(0.18 * (1 + 189 / 255.0) / 2), 1));
  const std::string black =
      R"("pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1], "roughnessFactor": 0}, )";
  CHECK(seen(black + R"("emissiveFactor": [0, 1, 0])", "") == Codes3{0, std::round(shown(1)), 0});
  CHECK(seen(black + R"("emissiveTexture": {"index": 0})", "") == Codes3{});
  const std::string cut =
      R"("pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}, "alphaMode": "MASK")";
  CHECK(seen(cut, "--view albedo") == Codes3{38, 38, 38});
  CHECK(seen(cut + R"(, "alphaCutoff": 0.3)", "--view albedo") == Codes3{189, 209, 204});
}

TEST_CASE("wetness in a preview is what `wet` bakes") {
  const Set here;
  here.fill("m_albedo.png", {180, 150, 90});
  here.fill("m_roughness.png", {200});
  here.fill("m_height.png", {150});
  here.must("pbrbake wet m_albedo.png --level 0.4 --flood 0.3 -o wet");
  for (const std::string view : {"albedo", "smoothness"}) {
    const Codes3 live = at(here.shoot("m_albedo.png --wetness 0.4 --flood 0.3 --view " + view));
    CHECK_THAT(live[0], near(at(here.shoot("wet --view " + view))[0], 1));
    CHECK(live != at(here.shoot("m_albedo.png --view " + view)));
  }
}

TEST_CASE("edges and fine patterns are anti-aliased, alike at any thread count") {
  const Set here;
  here.paint(
      "m_smoothness.png", [](int x, int y) { return Codes{(x + y) % 2 == 0 ? 255.0 : 155}; }, 1024);
  const Image ball = here.shoot("m_smoothness.png --view smoothness --threads 1");
  const std::string bytes = here.read("out/shot.png");
  double covered = 0;
  int partly = 0;
  for (int i = 0; i < 65 * 65; ++i) {
    const double share = (at(ball, i % 65, i / 65)[0] - 38) / (205 - 38);
    REQUIRE(share < 1.01);
    covered += share;
    partly += share > 0.02 && share < 0.98 ? 1 : 0;
  }
  // A unit sphere at 4.6, in a field whose half has the tangent 0.25.
  CHECK_THAT(covered, near_ratio(pi * std::pow(32.5 / 0.25, 2) / (4.6 * 4.6 - 1), 0.002));
  CHECK(partly > 120);
  static_cast<void>(here.shoot("m_smoothness.png --view smoothness --threads 2"));
  CHECK((here.read("out/shot.png") == bytes));
}

TEST_CASE("a baked cube gives a row with a sphere for each level, lit by that very level") {
  const Set here;
  for (const Recipe& recipe : {Recipe{}, Recipe{.power_drop = PowerDrop{64, 0.1}},
                               Recipe{.lobe = Lobe::ggx, .ramp = Ramp::filament}}) {
    MipChain chain{{}, recipe};
    for (int level = 0; level < 3; ++level) {
      chain.levels.emplace_back(test::paint(Shape::cube, 8 >> level, [&](Vec3) {
        return Vec3{level == 0 ? 1.0 : 0, level == 1 ? 1.0 : 0, level == 2 ? 1.0 : 0};
      }));
    }
    save(here / "sky_specular.dds", chain);
    for (const std::string arguments : {"sky_specular.dds", "--env sky_specular.dds"}) {
      const Image row = here.shoot(arguments);
      REQUIRE(row.width() == 3 * 65);
      for (int i = 0; i < 9; ++i)
        CHECK((at(row, 32 + i / 3 * 65).at(i % 3) > 1) == (i / 3 == i % 3));
    }
  }
}

TEST_CASE("several materials share a picture, and a page keeps odd names as text") {
  skip_on_other_systems("names that Windows forbids");
  const Set here;
  here.fill("a_albedo.png", {50});
  here.fill("x<b>&y_albedo.png", {150});
  const Image sheet = here.shoot(". --view albedo");
  CHECK(at(sheet)[0] + at(sheet, 97)[0] == 200);
  here.must("pbrbake preview 'x<b>&y_albedo.png' -o page.html");
  const std::string page = here.read("page.html");
  CHECK((page.find("x\\u003cb>&y") != std::string::npos && page.find("<b>") == std::string::npos));
}

TEST_CASE("a preview that cannot be made says why and writes nothing") {
  const Set here;
  here.fill("m_albedo.png", {128});
  here.write("bad_albedo.png", "no picture");
  const auto before = here.files();
  for (const auto& [arguments, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {"-o a.gif", "must be .png, .html"},
           {"m_albedo.png -o m_albedo.png", "input"},
           {"bad_albedo.png -o a.html", "bad_albedo.png"},
           {"gone -o a.png", "gone"},
           {"--env attic -o a.png", "studio, daylight, dusk"},
           {"--env m_albedo.png -o a.png", "no known layout"},
           {"--env dusk --env studio -o a.png", "one environment"},
           {"--size 3 -o a.png", "--size"},
           {"--wetness 2 -o a.png", "--wetness"},
           {"--camera-angle 10 -o a.png", "two angles"},
           {"--camera-angle 0,100 -o a.png", "pitch"}}) {
    const Outcome outcome = here.run("pbrbake preview " + arguments);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(cause));
  }
  CHECK(here.files() == before);
}

}  // namespace
}  // namespace pbrbake::test
