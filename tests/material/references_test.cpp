#include "support/catch.h"
#include "support/engines.h"
#include "support/gltf_builder.h"
#include "support/rooms.h"

namespace pbrbake::test {
namespace {

/// A delivery in drop/models and drop/textures, and private/ beside it.
struct Delivery : Studio {
  Delivery() {
    fill("drop/textures/my wall.png", {3});
    fill("private/secret.png", {120});
    write("drop/private/notes.txt", "the price is 42");
    must("sample-sky sky.hdr 8");
  }

  /// One triangle with this picture.
  static nlohmann::json model(const std::string& picture) {
    auto gltf = nlohmann::json::parse(R"({"asset": {"version": "2.0"}, "textures": [{"source": 0}],
      "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}, "metallicFactor": 0}}],
      "meshes": [{"primitives": [{"material": 0, "attributes": {"POSITION": 0, "TEXCOORD_0": 1}}]}],
      "nodes": [{"mesh": 0}], "scenes": [{"nodes": [0]}]})");
    gltf["images"][0]["uri"] = picture;
    gltf["accessors"][add_floats(gltf, {0, 0, 0, 0, 0, 1, 1, 0, 0}, 3)]["type"] = "VEC3";
    gltf["accessors"][add_floats(gltf, {0, 0, 0, 1, 1, 0}, 2)]["type"] = "VEC2";
    return gltf;
  }
  [[nodiscard]] std::string full(const std::string& name) const {
    return (*this / name).generic_string();
  }
};

const std::vector<std::string> model_commands = {
    "lightmap --sky sky.hdr --size 16 --samples 1 -o out/lit.glb", "lint --fix -o out/fixed",
    "wet -o out/wet", "preview --size 16 -o out/a.png"};

TEST_CASE("a hidden file is refused within a project too, unless it is allowed itself") {
  const Delivery here;
  here.must("mkdir -p .git drop/models && cp private/secret.png .git");
  here.write("drop/models/a.gltf", Delivery::model("../../.git/secret.png").dump());
  for (const std::string flags : {"", " --allow-path ."}) {
    CHECK_THAT(here.run("pbrbake wet drop/models/a.gltf -o out" + flags).err,
               says("error") && says("hidden"));
  }
  here.must("pbrbake wet drop/models/a.gltf -o out --allow-path .git");
}

TEST_CASE("a picture outside the project is refused by name, however it is reached") {
  skip_on_other_systems("symbolic links");
  const Delivery here;
  here.must("mkdir drop/models && ln -s ../../private/secret.png drop/models/link.png");
  for (const std::string& uri :
       {std::string("../../private/secret.png"), std::string("%2e%2e/%2e%2e/private/secret.png"),
        std::string("link.png"), here.full("private/secret.png")}) {
    here.write("drop/models/a.gltf", Delivery::model(uri).dump());
    for (const std::string& command : model_commands) {
      CAPTURE(uri, command);
      const Outcome outcome = here.run("pbrbake " + command + " drop/models/a.gltf");
      CHECK(outcome.status == 2);
      CHECK_THAT(outcome.out + outcome.err, says("private/secret.png") && says("--allow-path"));
    }
  }
  CHECK(here.must("find . -path './out/*' -type f").empty());
  for (const std::string& command : model_commands)
    here.must("pbrbake " + command + " drop/models/a.gltf --allow-path private");
}

TEST_CASE("engines' materials and links in a folder are held to the project too") {
  skip_on_other_systems("symbolic links");
  const Delivery here;
  here.write("drop/models/a.mtl", "newmtl a\nmap_Kd ../../private/secret.png\n");
  here.write("drop/models/a.obj", "mtllib a.mtl\nusemtl a\n" + obj_text(box_mesh({}, {1, 1, 1})));
  here.must(
      "ln -s ../../private/secret.png drop/models/b_albedo.png && ln -s ../../private "
      "drop/models/more");
  CHECK(here.faults_of({.paths = {"drop/models"}}) ==
        "unreadable more, unreadable b_albedo.png, unreadable a.mtl");
  CHECK_THAT(here.run("pbrbake " + model_commands[0] + " drop/models/a.obj").err,
             says("outside its project"));
  here.must("mkdir .git");
  CHECK(here.faults_of({.paths = {"drop/models"}}).empty());
}

TEST_CASE("the user's settings and manifests allow a path, and a delivery's settings do not") {
  const Delivery here;
  here.write("drop/models/a.gltf", Delivery::model("../../private/secret.png").dump());
  here.write("drop/pbrbake.toml", "allow-path = '../private'");
  CHECK(here.run("pbrbake lint drop/models").status == 2);
  here.must("pbrbake lint drop/models --settings drop/pbrbake.toml");
  here.write(
      "bake.toml",
      "[[job]]\nrun = 'wet'\ninputs = 'drop/models'\noutput = 'wet'\nallow-path = ['private']");
  here.must("pbrbake build bake.toml");
  here.write("pbrbake.toml", "allow-path = ['private']");
  here.must("pbrbake " + model_commands[0] + " drop/models/a.gltf");
}

TEST_CASE("only what a model uses is embedded or copied") {
  const Delivery here;
  nlohmann::json gltf = Delivery::model("../textures/my%20wall.png");
  gltf["buffers"].push_back({{"uri", "../private/notes.txt"}, {"byteLength", 15}});
  gltf["bufferViews"].push_back({{"buffer", 2}, {"byteLength", 12}});
  gltf["accessors"].push_back(
      {{"bufferView", 2}, {"componentType", 5126}, {"count", 3}, {"type", "SCALAR"}});
  gltf["images"].push_back({{"uri", "../private/notes.txt"}, {"mimeType", "image/png"}});
  here.write("drop/models/a.gltf", gltf.dump());
  for (const std::string& command : model_commands)
    here.must("pbrbake " + command + " drop/models/a.gltf");
  CHECK(here.run("grep -r -e price -e notes out").status == 1);
  here.must(
      "pbrbake preview --size 16 --shape model -o b.png out/lit.glb && pbrbake lint out/fixed");
}

TEST_CASE("copies refer to the copies") {
  const Delivery here;
  const std::string picture = here.full("drop/textures/my wall.png");
  here.write("drop/models/a.gltf", Delivery::model(picture).dump());
  here.write("drop/models/b.mtl", "newmtl b\nmap_Kd " + picture + '\n');
  here.write("drop/models/c.mtlx", "<materialx fileprefix='" + here.full("drop/textures/") + R"('>
    <image name="i" type="color3"><input name="file" type="filename" value="floor.png" colorspace="srgb_texture"/></image>
    <standard_surface name="c" type="surfaceshader"><input name="base_color" type="color3" nodename="i"/></standard_surface></materialx>)");
  here.fill("drop/textures/floor.png", {90});
  // Older copies are renewed, whether or not their originals need mending.
  here.must("mkdir -p out/models && touch out/models/a.gltf out/models/b.mtl out/models/c.mtlx");
  here.write("drop/pbrbake.toml", "[thresholds]\nfix_move_max = 255");
  CHECK(here.faults_of({.paths = {"drop"}}, {.fix_folder = "out"}).empty());
  here.must("rm -r drop");
  CHECK(here.faults_of({.paths = {"out"}}).empty());
  CHECK_THAT(here.read("out/models/a.gltf"), says(R"("../textures/my%20wall.png")"));
  CHECK(here.read("out/models/b.mtl") == "newmtl b\nmap_Kd ../textures/my wall.png\n");
}

}  // namespace
}  // namespace pbrbake::test
