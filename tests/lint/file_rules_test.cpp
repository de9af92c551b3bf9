#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

const Painter plaster = [](int x, int y) { return Codes{120.0 + (x + y) % 9}; };

TEST_CASE("a size that is no multiple of 4 is a warning, unless the importer copes") {
  const Studio here;
  here.paint("a_albedo.png", plaster, 50);
  CHECK(here.faults() == "warning size-not-multiple-of-4");
  here.write("a_albedo.png.meta", unity_meta("a", "nPOTScale: 1"));
  CHECK(here.faults().empty());
}

TEST_CASE("an alpha that is opaque, or that no material reads, is a warning") {
  const Studio here;
  here.paint("rgb.png", plaster, 32);
  here.must("oiiotool rgb.png --ch R,G,B,A=1 -o a_albedo.png");
  CHECK(here.faults() == "warning unused-alpha");
  here.paint("a_albedo.png", [](int x, int) { return Codes{100, 100, 100, 100.0 + x}; }, 32);
  CHECK(here.faults().empty());
  here.write("a.tres", godot_material({"a_albedo.png"}, "albedo_texture = ExtResource(\"1\")"));
  CHECK(here.faults() == "warning unused-alpha");
  here.write("b.tres", godot_material({"a_albedo.png"},
                                      "albedo_texture = ExtResource(\"1\")\ntransparency = 1"));
  CHECK(here.faults().empty());
}

TEST_CASE("normals in a format for colour are a warning") {
  const Studio here;
  here.paint("source.png", waves(), 64);
  const auto with = [&](const std::string& command) {
    here.must("rm -f a_normal.* && " + command);
    return here.faults();
  };
  CHECK(with("oiiotool source.png -o a_normal.jpg") == "warning lossy-normal");
  CHECK(with("convert source.png -quality 90 a_normal.webp") == "warning lossy-normal");
  CHECK(with("convert source.png -define webp:lossless=true a_normal.webp").empty());
  CHECK(with("convert source.png -define dds:compression=dxt1 a_normal.dds") ==
        "warning lossy-normal");
  CHECK(with("cp source.png a_normal.png && pbrbake compress a_normal.png --format bc5 -o "
             "a_normal.dds && rm "
             "a_normal.png")
            .empty());
}

TEST_CASE("the same texels in two files of one project are a warning") {
  const Studio here;
  here.paint("one/a_albedo.png", plaster, 32);
  here.must("mkdir two && ln -s ../one/a_albedo.png two/b_albedo.png");
  CHECK(here.faults().empty());
  here.must("oiiotool one/a_albedo.png -o two/c_albedo.tga");
  CHECK(here.faults() == "warning duplicate-texture");
  CHECK_THAT(finding_of(here.lint(), "duplicate-texture").message, says("a_albedo.png"));
  here.must("touch one/project.godot two/project.godot && rm two/b_albedo.png");
  CHECK(here.faults().empty());
}

TEST_CASE("a map in the wrong slot is a warning") {
  const Studio here;
  here.paint("grey.png", plaster, 32);
  here.paint("blue.png", waves(), 32);
  here.write("a.mtl", "newmtl a\nnorm grey.png");
  CHECK_THAT(finding_of(here.lint(), "role-mismatch").message, says("grey"));
  here.write("a.mtl", "newmtl a\nmap_Kd blue.png");
  CHECK_THAT(finding_of(here.lint(), "role-mismatch").message, says("those of a normal map"));
}

TEST_CASE("the report names likely siblings, counts the rest, and ends with how to accept it") {
  const Studio here;
  here.fill("it's art/wall_albedo.png", {0});
  here.fill("it's art/wall_cavity.png", {0});
  here.fill("it's art/photo.png", {0});
  const Outcome outcome = here.run("pbrbake lint \"it's art\"");
  CHECK_THAT(outcome.out, says("wall_cavity.png: not checked") && !says("photo.png"));
  CHECK_THAT(outcome.err, says("2 files not checked") && says("albedo-too-dark: 1 error"));
  CHECK_THAT(here.run("pbrbake lint it*/photo.png").out, says("photo.png: not checked"));
  here.must(outcome.err.substr(outcome.err.rfind("pbrbake lint")));
  CHECK(here.run("pbrbake lint . --baseline lint-baseline.json").status == 0);
}

}  // namespace
}  // namespace pbrbake::test
