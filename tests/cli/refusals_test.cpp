// Inputs that could pass a check, or give an output, although they are wrong.

#include <nlohmann/json.hpp>

#include "support/cases.h"
#include "support/engines.h"
#include "support/rooms.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

Image filled(int width, int height, Float4 texel) {
  return map_texels<4>(Image(width, height), [&](Float4) { return texel; });
}

TEST_CASE("compare sees alpha, NaN, negative values, a cross's corners and missing levels") {
  const Cases here;
  const auto worst = [&](const Image& file, const Image& reference) {
    // As another program's files, they have no record.
    for (const auto& [name, image] : {std::pair("a", &file), {"b", &reference}}) {
      save(here / "plain.dds", as_data(*image), {.encoding = {TexelFormat::rgba32f}});
      here.patch("plain.dds", name + std::string(".dds"), 32, 0);
    }
    return nlohmann::json::parse(here.must("pbrbake compare a.dds b.dds --json"))["worst_percent"]
        .get<double>();
  };
  for (const int width : {8, 16}) {
    const Image black = filled(width, 8, Float4{0, 0, 0, 1});
    CHECK(worst(black, black) == 0);
    CHECK(worst(filled(width, 8, Float4{}), black) == 100);
    for (const float value : {NAN, -5.0F}) {
      CHECK(worst(filled(width, 8, Float4{value, 0, 0, 1}), black) >= 100);
      CHECK(worst(black, filled(width, 8, Float4{value, 0, 0, 1})) > 99);
    }
  }
  for (const Image& picture : {filled(16, 12, splat(1)), noise(16, 12)}) {
    Image repainted = picture;
    *repainted.texel(1, 1) += 2;
    CHECK(worst(repainted, picture) > 100);
  }
  for (const std::string command : {"compare missing-last-mips.dds missing-last-mips.dds",
                                    "compress missing-last-mips.dds -o c.dds"})
    CHECK_THAT(here.run("pbrbake " + command).err, says("error") && says("cut off"));
  CHECK_THAT(here.must("pbrbake info missing-last-mips.dds"), says("3 levels"));
}

TEST_CASE("lint cannot read import settings that are cut off between two lines, or wiped") {
  for (const auto& [name, text] : std::to_array<std::pair<std::string, std::string>>(
           {{"a_albedo.png.meta",
             "fileFormatVersion: 2\nguid: 0123\nTextureImporter:\n  externalObjects: {}\n  "
             "mipmaps:\n"},
            {"a_albedo.png.import",
             "[remap]\n\nimporter=\"texture\"\n\n[deps]\n\n[params]\n\ncompress/mode=2\n"},
            {"a_albedo.png.meta", std::string(90, '\0')}})) {
    const Studio here;
    here.fill("a_albedo.png", {120});
    here.write(name, text);
    CAPTURE(text);
    CHECK(here.run("pbrbake lint .").status == 2);
  }
}

TEST_CASE("lint cannot read a material that is cut off, empty, in a conflict or an LFS pointer") {
  const Studio here;
  here.fill("a.png", {120});
  here.write("a.png.meta", unity_meta("a.png"));
  std::string unity = unity_material(unity_standard, {{"_MainTex", "a.png"}}, {"_Metallic: 0"}) +
                      "    m_Colors:\n    - _Color: {r: 1, g: 1, b: 1, a: 1}\n";
  unity.insert(unity.find("  m_Shader"), "  m_ObjectHideFlags: 0\n");
  const std::vector<std::tuple<std::string, std::string, std::vector<std::string>>> kinds = {
      {"a.mat", unity, {"m_Shader", "type: 3}\n        m_Scale", "    m_Floats", "g: 1"}},
      {"a.tres",
       godot_material({"a.png"}, "albedo_texture = ExtResource(\"1\")"),
       {"[resource]", "Resource(", "texture ="}},
      {"a.mtl", "newmtl a\nKd 1 1 1\nmap_Kd a.png\n", {" 1\n", "Kd a"}},
      {"a.mtlx", "<materialx version='1.38'>\n</materialx>\n", {"</mat", "1.38"}}};
  for (const auto& [name, whole, cuts] : kinds) {
    std::vector<std::string> broken = {
        "", " \n", "<<<<<<< HEAD\n" + whole + "=======\n>>>>>>> other\n",
        "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"};
    for (const std::string& cut : cuts) broken.push_back(whole.substr(0, whole.find(cut)));
    for (const std::string& text : broken) {
      CAPTURE(text);
      here.write(name, text);
      CHECK(here.faults() == "unreadable " + name);
    }
    here.write(name, whole);
    CHECK(here.faults().empty());
  }
  here.write("a.png.meta", "<<<<<<< HEAD\n" + unity_meta("a.png"));
  CHECK(here.run("pbrbake lint .").status == 2);
}

TEST_CASE("six faces in a guessed order are refused if their seams say that it is wrong") {
  const Workspace here;
  save(here / "f.exr",
       as_texture(Shape::cube, paint(Shape::cube, 16, [](Vec3 d) { return d + Vec3{1, 1, 1}; })),
       {.layout = Layout::faces});
  here.must("i=0; for face in px nx py ny pz nz; do mv f_$face.exr $i.exr; i=$((i + 1)); done");
  CHECK(here.run("pbrbake convert [0-5].exr -o a.dds").status == 0);
  CHECK_THAT(here.run("pbrbake convert 0.exr 1.exr 3.exr 2.exr 4.exr 5.exr -o b.dds").err,
             says("error") && says("+Y and -Y were swapped"));
}

TEST_CASE("an array of normals and colour, and a sky that looks like RGBM, need a flag") {
  const Studio here;
  here.fill("a_normal.png", {128, 128, 255});
  here.must("convert a_normal.png -strip a_normal.png && cp a_normal.png grass.png");
  CHECK_THAT(here.run("pbrbake assemble a_normal.png grass.png -o a.dds").err,
             says("error") && says("--usage"));
  here.must("pbrbake assemble a_normal.png grass.png -o a.dds --usage data");
  save(here / "sky.png", as_texture(Shape::panorama, noise(16, 8)),
       {.encoding = {TexelFormat::rgbm}});
  here.must("convert sky.png -strip sky.png");
  CHECK_THAT(here.run("pbrbake irradiance sky.png -o a.json").err,
             says("error") && says("--transfer"));
  here.must("pbrbake irradiance sky.png -o a.json --transfer rgbm");
}

TEST_CASE("gloss in alpha does not multiply a specular map in OpenEXR, nor divide it") {
  const Studio here;
  here.must("convert -size 4x4 'xc:rgba(188,188,188,0.2)' png32:a_specularGlossiness.png");
  here.must(
      "pbrbake convert a_specularGlossiness.png -o a.exr && oiiotool a.exr --eraseattrib pbrbake "
      "--attrib Software other -o b_specularGlossiness.exr");
  check_texel(here.load_with_oiiotool("a.exr"), 0, 0, {0.503, 0.503, 0.503, 0.2}, 0.005);
  for (const std::string name : {"a.exr", "b_specularGlossiness.exr"}) {
    here.must("pbrbake convert -o back.dds " + name);
    check_texel(here.load_flat("back.dds"), 0, 0, {0.503, 0.503, 0.503, 0.2}, 0.005);
  }
}

TEST_CASE("a .mtl may have decimal commas, but must have the materials that are named") {
  const Workspace here;
  here.write("a.obj", "mtllib a.mtl\nusemtl lamp\n" + obj_text(box_mesh({}, {1, 1, 1})));
  const std::string capture = "pbrbake capture a.obj --at 0,0,0 --size 1 -o a.dds";
  for (const std::string colour : {"0,5 0,25 2", "0.5, 0.25, 2"}) {
    here.write("a.mtl", "newmtl lamp\nKd 0,0 0,0 0,0\nKe " + colour);
    here.must(capture);
    check_texel(load_texture({here / "a.dds"}).texture.levels[0], 0, 0, {0.5, 0.25, 2, 1}, 0.01);
  }
  here.write("a.mtl", "newmtl lamp\nKe 0.5,0.25,2\n");
  CHECK_THAT(here.run(capture).err, says("error") && says("0.5,0.25,2"));
  here.write("a.mtl", "newmtl other\nKe 1 1 1\n");
  CHECK_THAT(here.run(capture).err, says("error") && says("'lamp'"));
}

TEST_CASE("an alpha cut-off keeps the coverage of every mip") {
  const Studio here;
  here.paint(
      "leaf.png",
      [](int x, int y) { return Codes{90, 140, 40, (x * 7 + y * 3) % 4 == 0 ? 255.0 : 0.0}; }, 32);
  here.must("pbrbake compress leaf.png -o a.dds --alpha-cutoff 0.5 --levels 4");
  const Texture leaf = load_texture({here / "a.dds"}).texture;
  REQUIRE(leaf.levels.size() == 4);
  for (const Image& level : leaf.levels) {
    double passing = 0;
    for (int i = 0; i < level.width() * level.height(); ++i) passing += level.values()[4 * i + 3];
    CHECK_THAT(passing / level.width() / level.height(), near(0.25, 0.01));
  }
}

}  // namespace
}  // namespace pbrbake::test
