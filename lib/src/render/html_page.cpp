#include "render/html_page.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "core/base64.h"
#include "core/embedded.h"
#include "core/parallel.h"
#include "core/text.h"
#include "io/formats/deflate.h"
#include "io/formats/formats.h"
#include "pbrbake/encode.h"
#include "pbrbake/rain.h"
#include "render/shapes.h"

namespace pbrbake {
namespace {

using Json = nlohmann::json;

/// Four-byte values as base64 of zlib of their first bytes, then their second bytes, and so on.
/// Each byte is stored as its difference from the one before.
std::string packed(Bytes values) {
  std::string planes(values.size(), 0);
  std::uint8_t before = 0;
  std::size_t to = 0;
  for (std::size_t plane = 0; plane < 4; ++plane) {
    for (std::size_t at = plane; at < values.size(); at += 4)
      planes[to++] = static_cast<char>(values[at] - std::exchange(before, values[at]));
  }
  return to_base64(deflated(as_bytes(planes), 3));
}

template <typename Value>
std::string packed_values(std::span<const Value> values) {
  return packed(Bytes(reinterpret_cast<const std::uint8_t*>(values.data()), values.size_bytes()));
}

Json mesh_json(const PreviewMesh& mesh) {
  if (mesh.triangles.empty()) return nullptr;
  int second_roles = 0;
  for (const Role role : mesh.second_roles) second_roles |= 1 << static_cast<int>(role);
  return {{"vertices", packed_values(std::span(mesh.vertices))},
          {"triangles", packed_values(std::span(mesh.triangles))},
          {"double_sided", mesh.double_sided},
          {"uniforms",
           {{"blends", {mesh.blends ? 1 : 0}},
            {"wrap", {static_cast<int>(mesh.wrap[0]), static_cast<int>(mesh.wrap[1])}},
            {"second_roles", {second_roles}}}}};
}

Json cube_json(const MipChain& chain, const Context& context) {
  // What RGB9E5 cannot hold is far beyond white, so its loss is not reported.
  const EncodedTexture encoded =
      encode(to_texture(chain), {.format = TexelFormat::rgb9e5}, {.threads = context.threads});
  Json levels = Json::array();
  for (const Bytes level : encoded.levels) levels.push_back(packed(level));
  return {{"size", chain.levels.front().size()}, {"levels", levels}};
}

std::string joined_files(std::initializer_list<std::string_view> names) {
  std::string text;
  for (const std::string_view name : names) text += embedded_file(name);
  return text;
}

/// Safe within a script element.
std::string script_text(const Json& json) {
  std::string text;
  for (const char c : json.dump()) {
    if (c == '<') {
      text += "\\u003c";
    } else {
      text += c;
    }
  }
  return text;
}

/// By the names of the form's controls.
Json controls_json(const PreviewOptions& options) {
  const Bearing camera = options.camera_angle.value_or(usual_camera(shape_of(options)));
  return {{"shape", static_cast<int>(shape_of(options))},
          {"view", static_cast<int>(options.view)},
          {"tiles", options.tiles},
          {"camera_yaw", std::remainder(camera.yaw_degrees, 360)},
          {"camera_pitch", camera.pitch_degrees},
          {"exposure", options.exposure_stops},
          {"light", options.light.value_or(0)},
          {"light_size", options.light_size},
          {"light_yaw", std::remainder(options.light_angle.yaw_degrees, 360)},
          {"light_pitch", options.light_angle.pitch_degrees},
          {"wetness", options.wet.level},
          {"flood", options.wet.flood},
          {"rain", options.rain}};
}

}  // namespace

void HtmlPage::add(const Lighting& lighting, const Context& context) {
  const Recipe& recipe = lighting.specular.recipe;
  const bool ggx = recipe.lobe == Lobe::ggx;
  const bool dropping = !ggx && recipe.power_drop;
  const int ramp = ggx ? static_cast<int>(recipe.ramp) : 0;
  const Recipe range = dropping ? Recipe{} : recipe;
  const PowerDrop drop = recipe.power_drop.value_or(PowerDrop{});
  std::vector<float> suns;
  for (const auto& [direction, light, blur] : lighting.suns) {
    suns.insert(suns.end(),
                {direction[0], direction[1], direction[2], blur, light[0], light[1], light[2], 0});
  }
  suns.resize(std::max<std::size_t>(suns.size(), 4));
  environments_.push_back(script_text({{"name", printable(lighting.name)},
                                       {"specular", cube_json(lighting.specular, context)},
                                       {"diffuse", cube_json(lighting.diffuse, context)},
                                       {"table", packed_values(lighting.table.values())},
                                       {"uniforms",
                                        {{"ggx", {ggx ? 1 : 0}},
                                         {"ramp", {dropping ? -1 : ramp}},
                                         {"stretch", {recipe.edge == Edge::stretch ? 1 : 0}},
                                         {"levels", {lighting.specular.levels.size()}},
                                         {"gloss_range", {range.gloss_scale, range.gloss_bias}},
                                         {"sun_count", {lighting.suns.size()}},
                                         {"suns", suns},
                                         {"power_drop", {drop.power, drop.drop}}}}}));
}

void HtmlPage::add(const PreviewObject& object, const Context& context) {
  std::vector<Role> roles;
  for (std::size_t i = 0; i < object.material.maps.size(); ++i) {
    if (object.has(static_cast<Role>(i))) roles.push_back(static_cast<Role>(i));
  }
  std::vector<Json> maps(roles.size());
  parallel_for(context, static_cast<int>(maps.size()), [&](int task, int /*worker*/) {
    const Role role = roles[task];
    const Image& image = object.material[role].levels().front();
    const Raster raster = to_raster(image, is_colour(role), {.container = "png"}, {.threads = 1});
    maps[task] = {{"role", name_of(role)},
                  {"srgb", is_colour(role)},
                  {"png", to_base64(png_from_raster(raster))}};
  });
  const Limits& limits = object.limits;
  Json json = {{"name", printable(object.name)},
               {"uniforms",
                {{"has_specular", {object.has(Role::specular) ? 1 : 0}},
                 {"repeats", object.repeats},
                 {"has_porosity", {object.has(Role::porosity) ? 1 : 0}},
                 {"ranges.albedo_min", {limits.albedo_min}},
                 {"ranges.albedo_max", {limits.albedo_max}},
                 {"ranges.metal_albedo_max", {limits.metal_albedo_max}},
                 {"ranges.specular_min", {limits.specular_min}},
                 {"ranges.specular_max", {limits.specular_max}},
                 {"ranges.metal_min", {limits.metal_min}},
                 {"ranges.metal_by_luminance", {limits.metal_by_luminance ? 1 : 0}}}}};
  json["maps"] = std::move(maps);
  json["mesh"] = mesh_json(object.mesh);
  objects_.push_back(script_text(json));
}

std::string HtmlPage::html(std::string_view title, const PreviewOptions& options, bool row) const {
  Json cameras;
  for (const PreviewShape shape :
       {PreviewShape::sphere, PreviewShape::cube, PreviewShape::plane, PreviewShape::model}) {
    cameras.push_back({usual_camera(shape).yaw_degrees, usual_camera(shape).pitch_degrees});
  }
  const std::string shader =
      joined_files({"base.glsl", "gloss.glsl", "direct.glsl", "indirect.glsl", "wet.glsl",
                    "tone.glsl", "views.glsl", "rain.glsl", "viewer.frag"});
  const EncodedTexture ripples = encode(ripple_texture({}), {.format = TexelFormat::rgba8});
  const std::string content = fmt::format(
      R"({{"row":{},"controls":{},"cameras":{},"shader":{},"vertex_shader":{},"ripples":"{}","environments":[{}],"subjects":[{}]}})",
      row, controls_json(options).dump(), cameras.dump(), script_text(shader),
      script_text(embedded_file("viewer.vert")), packed(ripples.levels.front()),
      fmt::join(environments_, ","), fmt::join(objects_, ","));
  return fmt::format(
      fmt::runtime(embedded_file("viewer.html")), fmt::arg("title", as_markup(title)),
      fmt::arg("style", embedded_file("viewer.css")), fmt::arg("content", content),
      fmt::arg("script", joined_files({"textures.js", "renderer.js", "controls.js"})));
}

}  // namespace pbrbake
