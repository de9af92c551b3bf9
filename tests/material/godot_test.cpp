#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

struct GodotProject : Studio {
  GodotProject() { write("project.godot", ""); }
};

TEST_CASE("Godot's slots, channels and factors outrank names") {
  const GodotProject here;
  here.fill("art/a_normal.png", {255});
  here.fill("art/packed.png", {0, 100, 255});
  const auto with = [&](const std::string& lines) {
    here.write("looks/deep/a.tres",
               godot_material(
                   {"art/a_normal.png", "art/packed.png"},
                   "albedo_texture = ExtResource(\"1\")\nmetallic_texture = ExtResource(\"2\")\n" +
                       lines));
    return here.lint_of({.paths = {"art"}});
  };
  const std::string grey = "albedo_color = Color(0.4, 0.4, 0.4, 1)\n";
  CHECK(finding_of(with(""), "albedo-too-bright").worst == 255);
  CHECK(with(grey + "metallic = 1.0").findings.empty());
  CHECK(with(grey + "metallic_texture_channel = 2").findings.empty());
  CHECK(finding_of(with(grey + "metallic = 1.0\nmetallic_texture_channel = 2"), "metal-too-dark")
            .worst == 102);
  CHECK(roles_in(with("metallic_texture_channel = 2")) ==
        "albedo=a_normal.png metallic:b=packed.png");
  CHECK(with("vertex_color_use_as_albedo = true").findings.empty());
  CHECK(here.lint().materials.size() == 1);
  CHECK(with("shading_mode = 0").materials.empty());

  here.write(
      "looks/deep/a.tres",
      godot_material({"art/packed.png"}, "orm_texture = ExtResource(\"1\")\nao_enabled = true",
                     "ORMMaterial3D"));
  CHECK(roles_in(here.lint_of({.paths = {"art/packed.png"}})) ==
        "metallic:b=packed.png roughness:g=packed.png occlusion:r=packed.png");
}

TEST_CASE("a scene of Godot 3 has materials and sprites") {
  const GodotProject here;
  here.fill("wall.png", {10});
  here.fill("hero_albedo.png", {0});
  here.write("a.tscn", R"([gd_scene load_steps=3 format=2]
[ext_resource path="res://wall.png" type="Texture" id=1]
[ext_resource path="res://hero_albedo.png" type="Texture" id=2]
[sub_resource type="GDScript" id=2]
script/source = "var a = \"[
[node name=x]"
[sub_resource type="SpatialMaterial" id=1]
albedo_texture = ExtResource( 1 ) ; A comment
[node name="Hero" type="Sprite"]
texture = ExtResource( 2 )
)");
  CHECK(roles_in(here.lint()) == "albedo=wall.png");
  CHECK(here.faults() == "error albedo-too-dark");
}

TEST_CASE("green points down in a normal map that Godot inverts") {
  const GodotProject here;
  here.paint("a_normal.png", waves(true), 64);
  const auto with = [&](const std::string& line) {
    here.write("a_normal.png.import", "[remap]\nmetadata={\n\"a\": false\n}\n[params]\n" + line);
    return here.faults();
  };
  CHECK(with("process/normal_map_invert_y=false") == "warning normal-green-flipped");
  CHECK(with("process/normal_map_invert_y=true").empty());
  CHECK(with("process/channel_remap/green=5").empty());
  CHECK(with("process/normal_map_invert_y=true\ncompress/mode=1") == "warning lossy-normal");
}

TEST_CASE("a picture that was moved is found by its uid") {
  const GodotProject here;
  here.write("a.tres", godot_material({"old.png"}, "albedo_texture = ExtResource(\"1\")"));
  CHECK(here.faults() == "warning missing-texture");
  here.fill("new/b.png", {0});
  here.write("new/b.png.import", "[remap]\nuid=\"uid://u1\"\n");
  CHECK(here.faults_of({.paths = {"a.tres"}}) == "error albedo-too-dark");
  CHECK(here.faults_of({.paths = {"new"}}) == "error albedo-too-dark");
}

TEST_CASE("a glTF material that the project replaces is not judged") {
  const GodotProject here;
  here.write("car.gltf",
             R"({"asset": {"version": "2.0"}, "nodes": [{"name": "Body.001", "mesh": 0}],
    "meshes": [{"primitives": [{"material": 0}]}],
    "materials": [{"name": "paint", "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}}]})");
  const auto faults = [&] { return here.faults_of({.paths = {"car.gltf"}}); };
  CHECK(faults() == "warning metal-too-dark");
  here.write("car.gltf.import",
             "[params]\n_subresources={\n\"materials\": {\n\"paint\": {\n\"use_external/enabled\": "
             "true,\n\"use_external/path\": \"res://a.tres\"\n}\n}\n}\n");
  CHECK(faults().empty());

  here.must("rm car.gltf.import");
  const std::string scene =
      "[gd_scene format=3]\n[ext_resource type=\"PackedScene\" path=\"res://car.gltf\" id=\"1\"]\n"
      "[node name=\"Town\" type=\"Node3D\"]\n[node name=\"Car\" parent=\".\" "
      "instance=ExtResource(\"1\")]\n";
  here.write("scenes/a.tscn",
             scene +
                 "[node name=\"Body_001\" parent=\"Car\" index=\"0\"]\nsurface_material_override/0 "
                 "= SubResource(\"x\")\n");
  CHECK(faults().empty());
  here.write("scenes/b.tscn", scene);
  CHECK(faults() == "warning metal-too-dark");
}

TEST_CASE("a picture is judged with its model, wherever in the project that is") {
  const GodotProject here;
  here.fill("textures/deep/a_albedo.png", {255});
  const auto with = [&](const std::string& factor, const std::string& extensions) {
    here.write(
        "models/a.gltf",
        R"({"asset": {"version": "2.0"}, "images": [{"uri": "../textures/deep/a_albedo.png"}], "textures": [{"source": 0}],
      "materials": [{"extensions": {)" +
            extensions +
            R"(}, "pbrMetallicRoughness": {"metallicFactor": 0, "baseColorTexture": {"index": 0}, "baseColorFactor": )" +
            factor + "}}]}");
    return here.faults_of({.paths = {"textures/deep/a_albedo.png"}});
  };
  CHECK(with("[1, 1, 1, 1]", "") == "error albedo-too-bright");
  CHECK(with("[0.5, 0.5, 0.5, 1]", "").empty());
  CHECK(with("[1, 1, 1, 1]", R"("KHR_materials_unlit": {})").empty());
}

TEST_CASE("a broken scene is unreadable, and its pictures go by their names") {
  const GodotProject here;
  here.fill("a_albedo.png", {0});
  here.write("a.tres", godot_material({"a_albedo.png"}, "albedo_color = Color(1, 1"));
  CHECK(here.faults() == "error albedo-too-dark, unreadable a.tres");
  CHECK_THAT(here.lint().unreadable.at(0).reason, says("never closed"));
}

TEST_CASE("Godot's inverted colours and constant channels decide what is metal") {
  const Studio here;
  here.write("project.godot", "");
  here.fill("wood.png", {100});
  here.write("m.tres", godot_material({"wood.png", "mask.png"},
                                      "albedo_texture = ExtResource(\"1\")\nmetallic = 1.0\n"
                                      "metallic_texture = ExtResource(\"2\")"));
  const auto with = [&](double stored, const std::string& setting) {
    here.fill("mask.png", {stored});
    here.write("mask.png.import", "[params]\nprocess/" + setting);
    return here.faults();
  };
  CHECK(with(255, "invert_color=true").empty());
  CHECK(with(0, "invert_color=true") == "error metal-too-dark");
  CHECK(with(255, "channel_remap/red=8").empty());
  CHECK(with(255, "channel_remap/red=9").empty());
  CHECK(with(0, "channel_remap/red=10") == "error metal-too-dark");
}

}  // namespace
}  // namespace pbrbake::test
