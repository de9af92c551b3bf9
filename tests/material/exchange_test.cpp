#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

TEST_CASE("a .mtl gives slots and factors, with paths as Windows writes them") {
  const Studio here;
  here.fill("maps/old wall.png", {255});
  here.fill("maps/packed.png", {0, 0, 255});
  here.paint("maps/relief.png", waves());
  const auto with = [&](const std::string& lines) {
    here.write(
        "a.mtl",
        "# A comment\r\nnewmtl Material #25\r\n\tmap_Kd -s 2 2 -clamp on Maps\\Old Wall.PNG\r\n" +
            lines);
    return here.lint_of({.paths = {"maps"}});
  };
  CHECK(finding_of(with("Kd 0 0 0"), "albedo-too-bright").material == "Material #25");
  CHECK(with("Kd 0.5 0.5 0.5").findings.empty());
  // 0.2 is sRGB 123.6.
  CHECK(finding_of(with("Kd 0.2\nmap_Pm -imfchan b maps/packed.png"), "metal-too-dark").worst ==
        123.6);
  CHECK(roles_in(with("map_Bump -bm 0.5 maps/relief.png")) ==
        "albedo=old wall.png normal=relief.png");
  CHECK_THAT(finding_of(with("norm C:\\art\\gone.png"), "missing-texture").message, says("normal"));
}

TEST_CASE("a metallic map that a .mtl has no place for still counts") {
  const Studio here;
  here.fill("a_albedo.png", {100});
  here.fill("a_metallic.png", {255});
  here.write("a.mtl", "newmtl a\nmap_Kd a_albedo.png");
  CHECK(here.faults() == "error metal-too-dark");
  here.write("a.mtl", "newmtl a\nmap_Kd a_albedo.png\nmap_Ka a_metallic.png");
  CHECK(here.faults() == "error metal-too-dark");
}

std::string materialx(const std::string& nodes, const std::string& inputs) {
  return R"(<?xml version="1.0"?><materialx version="1.39" colorspace="lin_rec709" fileprefix="maps/"><nodegraph name="g">)" +
         nodes + R"(</nodegraph><standard_surface name="s" type="surfaceshader">)" + inputs +
         "</standard_surface></materialx>";
}

TEST_CASE("a .mtlx gives slots, factors and colour spaces") {
  const Studio here;
  here.fill("maps/one.png", {20});
  here.fill("maps/two.png", {0, 255, 0});
  const auto with = [&](const std::string& colour_space, const std::string& metal) {
    here.write(
        "a.mtlx",
        materialx(
            R"(<image name="i" type="color3"><input name="file" value="one.png" )" + colour_space +
                R"(/></image>
      <image name="j" type="vector3"><input name="file" value="two.png"/></image>
      <extract name="e"><input name="in" nodename="j"/><input name="index" value="1"/></extract>
      <invert name="not"><input name="in" nodename="e"/></invert>
      <multiply name="m"><input name="in1" value="0.5"/><input name="in2" nodename="i"/></multiply>
      <output name="c" nodename="m"/><output name="o" nodename=")" +
                metal + R"("/>)",
            R"(<input name="base_color" nodegraph="g" output="c"/><input name="metalness" nodegraph="g" output="o"/>)"));
    return here.lint();
  };
  CHECK(roles_in(with("", "not")) == "albedo=one.png metallic:g=two.png");
  CHECK(with("", "not").findings.empty());
  // Half of 20/255 is sRGB 55.8.
  CHECK(finding_of(with("", "e"), "metal-too-dark").worst == Approx(55.8).margin(0.1));
  CHECK(finding_of(with(R"(colorspace="srgb_texture")", "not"), "albedo-too-dark").fraction == 1);
}

TEST_CASE("a .mtlx may have tiles, and a graph that is not understood goes by names") {
  const Studio here;
  here.fill("maps/a.1001.png", {100});
  here.fill("maps/a.1002.png", {100});
  const std::string inputs = R"(<input name="base_color" nodegraph="g"/>)";
  here.write(
      "a.mtlx",
      materialx(
          R"(<image name="i" type="color3"><input name="file" value="a.&lt;UDIM>.png"/></image><output name="c" nodename="i"/>)",
          inputs));
  CHECK(roles_in(here.lint()) == "albedo=a.1001.png albedo=a.1002.png");

  here.fill("maps/b_albedo.png", {0});
  here.write(
      "a.mtlx",
      materialx(
          R"(<add name="i"><input name="in1" nodename="i"/><input name="in2" nodename="i"/></add><output name="c" nodename="i"/>)",
          inputs));
  CHECK(here.faults() == "error albedo-too-dark");
}

TEST_CASE("settings and --map still hold for the pictures of a material's file") {
  const Studio here;
  here.fill("a.png", {0});
  here.write("a.mtl", "newmtl a\nmap_Kd a.png");
  CHECK(here.faults() == "error albedo-too-dark");
  CHECK(here.faults_of({.maps = {{"emissive", "a.png"}}}).empty());
  for (const char* settings :
       {"exclude = ['a.png']", "exclude = ['*.mtl']", "[patterns]\n'*.png' = 'ignore'",
        "[[waivers]]\npaths = 'a.mtl'\nreason = 'A hole'"}) {
    here.write("pbrbake.toml", settings);
    CHECK(here.faults().empty());
  }
}

TEST_CASE("MaterialX's glTF shader is opaque unless its alpha mode is set") {
  const Studio here;
  here.spot("coal.png", {128}, {0, 0, 0, 100}, 100);
  here.spot("soot.png", {128}, {0, 0, 0, 0}, 100);
  const auto with = [&](const std::string& picture, const std::string& mode) {
    here.write(
        "m.mtlx",
        R"(<materialx><gltf_colorimage name="i" type="multioutput"><input name="file" type="filename" value=")" +
            picture +
            R"("/></gltf_colorimage><gltf_pbr name="s" type="surfaceshader">
        <input name="base_color" nodename="i" output="outcolor"/>
        <input name="alpha" nodename="i" output="outa"/><input name="metallic" value="0"/>)" +
            (mode.empty() ? "" : R"(<input name="alpha_mode" value=")" + mode + "\"/>") +
            "</gltf_pbr></materialx>");
    return here.faults();
  };
  CHECK(with("soot.png", "") == "error albedo-too-dark");
  CHECK(with("soot.png", "2").empty());
  CHECK(with("coal.png", "2") == "error albedo-too-dark");
  CHECK(with("coal.png", "1").empty());
}

}  // namespace
}  // namespace pbrbake::test
