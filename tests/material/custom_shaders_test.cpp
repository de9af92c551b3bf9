#include "support/catch.h"
#include "support/shader_graphs.h"

namespace pbrbake::test {
namespace {

/// A project whose pictures' names say nothing: one is black, one grey, and one is packed.
struct OwnShaders : Studio {
  GraphText graph;

  OwnShaders() {
    write("ProjectSettings/ProjectSettings.asset", "m_ActiveColorSpace: 1");
    fill("Assets/one.png", {0});
    fill("Assets/two.png", {128});
    fill("Assets/three.png", {0, 255, 100});
    for (const std::string name : {"one", "two", "three"}) {
      write("Assets/" + name + ".png.meta",
            unity_meta(name, name == "three" ? "sRGBTexture: 0" : "sRGBTexture: 1"));
    }
  }

  void add_shader(const std::string& name, const std::string& text) const {
    write("Assets/Shaders/" + name, text);
    write("Assets/Shaders/" + name + ".meta", unity_meta(name.substr(0, name.find('.'))));
  }

  void set_material(const std::vector<std::array<std::string, 2>>& textures,
                    const std::vector<std::string>& values = {}) const {
    write("Assets/a.mat",
          unity_material("-6465566751694194690, guid: " + guid_of("Bark"), textures, values));
  }

  [[nodiscard]] std::string faults_with(const std::vector<std::array<std::string, 2>>& textures,
                                        const std::vector<std::string>& values = {}) const {
    add_shader("Bark.shadergraph", graph.text());
    set_material(textures, values);
    return faults();
  }
};

TEST_CASE("a shader graph's texture is followed to the base colour, times the material's tint") {
  OwnShaders here;
  GraphText& graph = here.graph;
  const auto tint = graph.property("Color", "_Dye", {{"r", 1}, {"g", 1}, {"b", 1}, {"a", 1}});
  graph.output("BaseColor",
               {graph.node("MultiplyNode", {{0, {graph.sample("_Skin"), 0}}, {1, tint}}), 2});
  CHECK(here.faults_with({{"_Skin", "one"}}) == "error albedo-too-dark");
  CHECK(here.faults_of({.paths = {"Assets/one.png"}}) == "error albedo-too-dark");
  // _BaseMap is left over from another shader.
  CHECK(here.faults_with({{"_Skin", "two"}, {"_BaseMap", "one"}}).empty());
  CHECK(here.faults_with({{"_Skin", "two"}}, {"_Dye: {r: 0.2, g: 0.2, b: 0.2, a: 1}"}) ==
        "error albedo-too-dark");
  // In linear light 128 is 0.2159 and 0.2 is 0.0331, and their product is the code 20.2.
  CHECK(here.lint().findings.at(0).worst == Approx(20.2).margin(0.11));
  graph.add("UniversalUnlitSubTarget", nlohmann::json::object());
  CHECK(here.faults_with({{"_Skin", "one"}}).empty());
}

TEST_CASE(
    "a shader graph's channels are followed through splits, inversions, branches and remaps") {
  OwnShaders here;
  GraphText& graph = here.graph;
  graph.output("BaseColor", {graph.sample("_Skin"), 0});
  const std::string parts = graph.node("SplitNode", {{0, {graph.sample("_Packed"), 0}}});
  const std::string inverse = graph.node("OneMinusNode", {{0, {parts, 2}}});
  const std::string branch = graph.node(
      "BranchNode",
      {{0, graph.property("Boolean", "_Plain", true)}, {1, {parts, 2}}, {2, {inverse, 1}}});
  const auto top = graph.property("Vector2", "_Range", {{"x", 0}, {"y", 1}});
  graph.output(
      "Metallic",
      {graph.node("RemapNode", {{0, {branch, 3}}, {2, top}}, {{1, {{"x", 0}, {"y", 1}}}}), 3});
  const std::vector<std::array<std::string, 2>> textures = {{"_Skin", "two"}, {"_Packed", "three"}};
  CHECK(here.faults_with(textures) == "error metal-too-dark");
  CHECK(roles_in(here.lint()) == "albedo=two.png metallic:g=three.png");
  CHECK(here.faults_with(textures, {"_Plain: 0"}).empty());
  CHECK(here.faults_with(textures, {"_Range: {r: 1, g: 0, b: 0, a: 0}"}).empty());
}

TEST_CASE("a texture is followed through a sub graph, and a graph that calls itself ends") {
  OwnShaders here;
  const auto call = [](GraphText& graph, const GraphText::Port& texture) {
    return graph.node(
        "SubGraphNode", {{-77, texture}}, {},
        {{"m_SerializedSubGraph", R"({"subGraph": {"guid": ")" + guid_of("Inner") + "\"}}"},
         {"m_PropertyGuids", {"guid_In"}},
         {"m_PropertyIds", {-77}}});
  };
  here.graph.output("BaseColor", {call(here.graph, here.graph.texture("_Skin")), 1});
  GraphText inner;
  inner.node("SubGraphOutputNode", {{1, {inner.sample("_In"), 0}}});
  here.add_shader("Inner.shadersubgraph", inner.text());
  CHECK(here.faults_with({{"_Skin", "one"}}) == "error albedo-too-dark");
  GraphText endless;
  endless.node("SubGraphOutputNode", {{1, {call(endless, endless.texture("_In")), 1}}});
  here.add_shader("Inner.shadersubgraph", endless.text());
  CHECK(here.faults().empty());
}

TEST_CASE("a texture that a graph mixes with something else is a guess") {
  OwnShaders here;
  GraphText& graph = here.graph;
  graph.output("BaseColor", {graph.node("LerpNode", {{0, {graph.sample("_Skin"), 0}},
                                                     {1, {graph.sample("_Moss"), 0}},
                                                     {2, {graph.node("NoiseNode", {}), 2}}}),
                             3});
  CHECK(here.faults_with({{"_Skin", "one"}, {"_Moss", "two"}}) == "warning albedo-too-dark");
  CHECK_THAT(here.lint().findings.at(0).message, says("shader graph") && says("[shaders]"));
  here.write("pbrbake.toml", "[shaders.'Studio/Bark']\n_Skin = 'albedo'");
  CHECK(here.faults() == "error albedo-too-dark");
}

TEST_CASE("a graph in the old format is read, and a damaged one is named") {
  const OwnShaders here;
  here.set_material({{"_Skin", "one"}});
  here.add_shader("Bark.ShaderGraph", old_graph_text());
  CHECK(here.faults() == "error albedo-too-dark");
  here.add_shader("Bark.ShaderGraph", old_graph_text().substr(0, 500));
  CHECK_THAT(here.lint().unreadable.at(0).reason, says("Bark.ShaderGraph") && says("cut off"));
}

TEST_CASE("the settings give the slots of a written shader, by its name, its file or its guid") {
  const OwnShaders here;
  here.add_shader("Bark.shader", "// Shader \"Other\"\r\nShader \"Studio/Tree Bark\" {\r\n}");
  here.set_material({{"_Skin", "two"}, {"_Packed", "three"}, {"_BaseMap", "one"}});
  CHECK(here.faults() == "warning albedo-too-dark");
  for (const std::string& name :
       {std::string("Studio/Tree Bark"), std::string("bark.shader"), guid_of("Bark")}) {
    here.write("pbrbake.toml", "[shaders.'" + name +
                                   "']\n_Skin = 'albedo'\n_Packed = ['metallic:g', 'roughness:b']");
    CHECK(here.faults() == "error metal-too-dark");
  }
  here.write("pbrbake.toml", "[shaders.Bark]\n_BaseMap = 'ignore'");
  CHECK(here.faults().empty());
  here.write("pbrbake.toml", "[shaders.Bark.shader]\n_Skin = 'albedo'");
  CHECK_THAT(here.run("pbrbake lint .").err, says("needs quotes"));
}

TEST_CASE("the slots of a shader of Godot's are a guess, and sure by the settings") {
  const Studio here;
  here.write("project.godot", "");
  here.fill("one.png", {0});
  const auto set_slot = [&](const std::string& slot) {
    const std::string text = godot_material(
        {"one.png", "looks/bark.gdshader"},
        "shader = ExtResource(\"2\")\nshader_parameter/" + slot + " = ExtResource(\"1\")",
        "ShaderMaterial");
    here.write("a.tres", text);
  };
  set_slot("texture_albedo");
  CHECK(here.faults() == "warning albedo-too-dark");
  here.write("looks/bark.gdshader", "shader_type spatial;\nrender_mode blend_mix, unshaded;");
  CHECK(here.faults().empty());
  here.write("looks/bark.gdshader", "shader_type spatial;");
  set_slot("skin");
  CHECK(here.faults().empty());
  here.write("pbrbake.toml", "[shaders.'res://looks/bark.gdshader']\nskin = 'albedo'");
  CHECK(here.faults() == "error albedo-too-dark");
}

TEST_CASE("a terrain layer has its tint, its metallic slider and its mask map's remap") {
  const OwnShaders here;
  const auto faults_with = [&](const std::string& mask, const std::string& keys) {
    here.write("Assets/a.terrainlayer",
               fmt::format("%YAML 1.1\n--- !u!1953259897 &8574412962073106934\nTerrainLayer:\n  "
                           "m_ObjectHideFlags: 0\n  m_Name: a\n"
                           "  m_DiffuseTexture: {{fileID: 2800000, guid: {}, type: 3}}\n  "
                           "m_MaskMapTexture: {{fileID: {}, guid: {}, type: 3}}\n"
                           "  m_TileSize: {{x: 2, y: 2}}\n  {}\n  m_Metallic: 0\n",
                           guid_of("two"), mask.empty() ? 0 : 2800000, guid_of(mask), keys));
    return here.faults();
  };
  CHECK(faults_with("", "").empty());
  CHECK(faults_with("", "m_Metallic: 1") == "error metal-too-dark");
  CHECK(faults_with("", "m_DiffuseRemapMax: {x: 0.02, y: 0.02, z: 0.02, w: 1}") ==
        "error albedo-too-dark");
  CHECK_THAT(faults_with("three", "m_Metallic: 1"), !says("error"));
  CHECK_THAT(faults_with("three", "m_MaskMapRemapMin: {x: 1, y: 0, z: 0, w: 0}"),
             says("error metal-too-dark"));
}

}  // namespace
TEST_CASE("a graph that inverts a colour or flips green gets no fix that undoes its look") {
  OwnShaders here;
  GraphText& graph = here.graph;
  here.fill("Assets/two.png", {254});
  here.paint("Assets/three.png", waves(true), 64);
  here.write("Assets/three.png.meta", unity_meta("three", "textureType: 1"));
  graph.output("BaseColor", {graph.node("OneMinusNode", {{0, {graph.sample("_Skin"), 0}}}), 1});
  const nlohmann::json flip = {{"e00", 1}, {"e01", -1}, {"e02", 1}};
  graph.output("NormalTS",
               {graph.node("MultiplyNode", {{0, {graph.sample("_Bumps"), 0}}}, {{1, flip}}), 2});
  CHECK(here.faults_with({{"_Skin", "two"}, {"_Bumps", "three"}}) == "error albedo-too-dark");
  CHECK(here.lint({.fix_folder = "out"}).written.empty());
}

TEST_CASE("the settings add to a graph, and slots' names stand in where it is not followed") {
  OwnShaders here;
  GraphText& graph = here.graph;
  const std::string shade = graph.sample("_Shade");
  graph.output(
      "BaseColor",
      {graph.node("MultiplyNode", {{0, {shade, 0}}, {1, {graph.sample("_BaseMap"), 0}}}), 2});
  here.write("pbrbake.toml", "[shaders.Bark]\n_Wind = 'ignore'");
  CHECK(here.faults_with({{"_Shade", "two"}, {"_BaseMap", "one"}}) == "warning albedo-too-dark");
  CHECK_THAT(here.run("pbrbake lint .").err, says("no material has a texture in _Wind"));
  graph.output("BaseColor", {graph.node("CustomFunctionNode", {}), 0});
  CHECK(here.faults_with({{"_BaseMap", "one"}}) == "warning albedo-too-dark");
  CHECK(here.faults_of({.paths = {"Assets/Shaders/Bark.shadergraph"}}) ==
        "warning albedo-too-dark");
}

TEST_CASE("a graph of HDRP's has the specular workflow by its mask of types, or by its material") {
  for (const auto& [mask, value] : {std::pair{16, "_MaterialID: 1"}, {18, "_MaterialID: 4"}}) {
    OwnShaders here;
    here.graph.output("BaseColor", {here.graph.sample("_Skin"), 0});
    here.graph.output(
        "Specular",
        {here.graph.node(
             "ColorNode", {}, {},
             {{"m_Color", {{"mode", 1}, {"color", {{"r", 0.6}, {"g", 0.6}, {"b", 0.6}}}}}}),
         0});
    here.graph.add("HDLitData", {{"m_MaterialTypeMask", mask}});
    CHECK(here.faults_with({{"_Skin", "one"}}, {value}).empty());
  }
}

}  // namespace pbrbake::test
