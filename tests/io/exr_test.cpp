#include <fmt/core.h>

#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

std::string constant(const std::string& values, const std::string& names) {
  return " --pattern constant:color=" + values + " 8x4 " +
         std::to_string(1 + std::ranges::count(values, ',')) + " --chnames " + names;
}

std::vector<float> first_texel(const Workspace& here, const std::string& name,
                               const LoadOptions& options = {}, const Context& context = {}) {
  LoadOptions flat = options;
  flat.layout = Layout::flat;
  const Image image = load_texture({here / name}, flat, context).texture.levels[0];
  return {image.texel(0, 0), image.texel(1, 0)};
}

using Values = std::vector<float>;

TEST_CASE("EXR is read in every compression, as scanlines, tiles and mips, in halves and floats") {
  const Workspace here;
  save(here / "in.exr", as_texture(Shape::flat, picture(70, 45)));
  for (const std::string form :
       {"-d half --scanline", "-d float --scanline", "-d half --tile 16 16"}) {
    std::string command = "oiiotool in.exr " + form;
    const std::vector<std::string> kinds = {"none",  "rle", "zips", "zip",  "piz",
                                            "pxr24", "b44", "b44a", "dwaa", "dwab"};
    for (const std::string& kind : kinds)
      command.append(" --compression ").append(kind).append(" -o ").append(kind).append(".exr");
    for (const std::string kind : {"b44", "b44a", "dwaa", "dwab"})
      command += fmt::format(" {0}.exr --scanline --compression none -o {0}_plain.exr", kind);
    here.must(command);
    for (const std::string& kind : kinds) {
      CAPTURE(form, kind);
      const bool lossy = kind[0] == 'b' || kind[0] == 'd';
      CHECK(difference(here.load_flat(kind + ".exr"),
                       here.load_flat(lossy ? kind + "_plain.exr" : "in.exr")) == 0);
    }
  }
  for (const std::string levels : {"-m", "-r"}) {
    here.must("exrmaketiled " + levels + " in.exr mips.exr");
    CHECK(load_texture({here / "mips.exr"}).texture.levels.size() == 1);
    CHECK(difference(here.load_flat("mips.exr"), here.load_flat("in.exr")) == 0);
  }
}

TEST_CASE("an EXR's main layer or part is found, and --layer names any other") {
  const Workspace here;
  here.must("oiiotool" +
            constant("1,2,3,0.5,4,5,6,7,8,9,10",
                     "View.Combined.R,View.Combined.G,View.Combined.B,View.Combined.A,View.AO.R,"
                     "View.AO.G,View.AO.B,View.Normal.X,View.Normal.Y,View.Normal.Z,View.Depth.Z") +
            " -o blender.exr --compression dwaa -o packed.exr");
  for (const std::string name : {"blender.exr", "packed.exr"}) {
    CHECK_THAT(first_texel(here, name),
               Catch::Matchers::Approx(Values{2, 4, 6, 0.5}).epsilon(0.01F));
  }
  CHECK(first_texel(here, "blender.exr", {.layer = "AO"}) == Values{4, 5, 6});
  CHECK(first_texel(here, "blender.exr", {.layer = "View.Normal"}) == Values{7, 8, 9});
  CHECK(first_texel(here, "blender.exr", {.layer = "Depth"}) == Values{10});
  CHECK_THAT(here.run("pbrbake info blender.exr --layer Mist").err,
             says("blender.exr") && says("View.AO, View.Combined"));

  here.must("oiiotool" +
            constant("1,2,3,4,5,6", "diffuse.R,diffuse.G,diffuse.B,gloss.R,gloss.G,gloss.B") +
            " -o passes.exr" + constant("1,2,3,9", "R,G,B,Z") + " -o depth.exr" +
            constant("1,2", "R,G") + " -o two.exr" + constant("9", "Z") +
            " --attrib oiio:subimagename depth" + constant("1,2,3", "R,G,B") +
            " --attrib oiio:subimagename left" + constant("4,5,6", "R,G,B") +
            " --attrib oiio:subimagename right --siappend --siappend -a -o parts.exr");
  CHECK_THAT(here.run("pbrbake info passes.exr").err,
             says("--layer must name one: diffuse, gloss"));
  CHECK(first_texel(here, "depth.exr") == Values{1, 2, 3});
  CHECK(first_texel(here, "two.exr") == Values{1, 2, 0});
  Listener listener;
  CHECK(first_texel(here, "parts.exr", {}, listener.context()) == Values{1, 2, 3});
  CHECK_THAT(listener.warnings, says("--layer"));
  CHECK(first_texel(here, "parts.exr", {.layer = "right"}) == Values{4, 5, 6});
}

TEST_CASE("other primaries become Rec. 709's in colour, in materials too, and never in data") {
  const Workspace here;
  here.must("oiiotool" + constant("0.5,0.25,0.125", "R,G,B") +
            " --attrib:type=float[8] chromaticities "
            "0.713,0.293,0.165,0.830,0.128,0.044,0.32168,0.33767 -o aces_albedo.exr");
  here.write("aces.hdr",
             "#?RADIANCE\nPRIMARIES=0.713 0.293 0.165 0.830 0.128 0.044 0.32168 0.33767\n\n-Y 1 +X "
             "1\n\x80\x40\x20\x80");
  // By the Academy's matrix from ACEScg.
  const Values expected = {0.686669F, 0.218754F, 0.099877F};
  for (const std::string name : {"aces_albedo.exr", "aces.hdr"}) {
    CHECK_THAT(first_texel(here, name), Catch::Matchers::Approx(expected).margin(1e-3F));
    CHECK(first_texel(here, name, {.usage = Usage::data}) == Values{0.5, 0.25, 0.125});
  }
  here.must("pbrbake material aces_albedo.exr --mips dds --format rgba16f -o out");
  CHECK_THAT(first_texel(here, "out/aces_albedo.dds")[0], near(expected[0], 2e-3));
}

TEST_CASE("OpenEXR's own cube and lat-long maps are the environment that they were made from") {
  const Workspace here;
  const auto light = [](Vec3 d) { return Vec3{2 + d.x, 2 + d.y, 2 + d.z}; };
  save(here / "in.exr", as_texture(Shape::panorama, paint(Shape::panorama, 256, light)));
  here.must("exrenvmap -li -c -w 64 -m in.exr cube.exr && exrenvmap -l -w 256 cube.exr back.exr");
  CHECK(difference(load_environment({here / "cube.exr"}).image(), paint(Shape::cube, 64, light)) <
        0.01);
  CHECK(difference(load_environment({here / "back.exr"}).image(),
                   paint(Shape::panorama, 256, light)) < 0.01);
}

}  // namespace
}  // namespace pbrbake::test
