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
#include "lint/reports.h"
#include "pbrbake/encode.h"
#include "pbrbake/rain.h"
#include "render/shapes.h"
#include "render/studio_json.h"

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
  if (mesh.pieces.empty()) return nullptr;
  Json pieces;
  for (const PreviewPiece& piece : mesh.pieces) {
    std::vector<float> places;
    for (const auto& [linear, shift] : piece.places) {
      for (const Vec3 column : {linear.x, linear.y, linear.z, shift}) {
        for (const double value : {column.x, column.y, column.z})
          places.push_back(static_cast<float>(value));
      }
    }
    pieces.push_back({{"vertices", packed_values(std::span(piece.vertices))},
                      {"triangles", packed_values(std::span(piece.triangles))},
                      {"places", packed_values<float>(places)}});
  }
  int second_roles = 0;
  for (const Role role : mesh.second_roles) second_roles |= 1 << static_cast<int>(role);
  return {{"pieces", pieces},
          {"doubleSided", mesh.double_sided},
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

/// Adds a module after those that it imports, and without its lines of imports.
void add_module(const std::string& name, std::set<std::string>& added, std::string& script) {
  if (!added.insert(name).second) return;
  std::string text(embedded_file(name));
  for (std::size_t at = 0; (at = text.find("\nimport ")) != std::string::npos;) {
    const std::size_t from = text.find("\"./", at) + 3;
    const std::size_t end = text.find("\";", from);
    add_module(text.substr(from, end - from), added, script);
    text.erase(at, end + 2 - at);
  }
  script += text;
}

/// A page in one file cannot fetch modules, so they become one. Their names must all differ.
std::string joined_modules() {
  std::set<std::string> added;
  std::string script;
  add_module("main.mjs", added, script);
  return script;
}

Json rgb_json(Float4 value) {
  return {float{value[0]}, float{value[1]}, float{value[2]}};
}

Json chain_uniforms(const Recipe& recipe, std::size_t levels,
                    const std::vector<Lighting::Sun>& lights) {
  const bool ggx = recipe.lobe == Lobe::ggx;
  const bool dropping = !ggx && recipe.power_drop;
  const int ramp = ggx ? static_cast<int>(recipe.ramp) : 0;
  const Recipe range = dropping ? Recipe{} : recipe;
  const PowerDrop drop = recipe.power_drop.value_or(PowerDrop{});
  std::vector<float> suns;
  for (const auto& [direction, light, blur] : lights) {
    suns.insert(suns.end(),
                {direction[0], direction[1], direction[2], blur, light[0], light[1], light[2], 0});
  }
  suns.resize(std::max<std::size_t>(suns.size(), 4));
  return {{"ggx", {ggx ? 1 : 0}},
          {"ramp", {dropping ? -1 : ramp}},
          {"stretch", {recipe.edge == Edge::stretch ? 1 : 0}},
          {"levels", {levels}},
          {"gloss_range", {range.gloss_scale, range.gloss_bias}},
          {"sun_count", {lights.size()}},
          {"suns", suns},
          {"power_drop", {drop.power, drop.drop}}};
}

/// How the page filters a panorama that its reader drops: as `bake_lighting` does.
Json light_recipe_json(const Recipe& recipe, bool auto_exposure) {
  Json lobes;
  for (const auto& [power, roughness] :
       level_gloss(recipe, preview_chain_size, preview_chain_levels))
    lobes.push_back({{"power", power.value_or(0)}, {"roughness", roughness.value_or(0)}});
  return {{"size", preview_chain_size},
          {"diffuseSize", preview_diffuse_size},
          {"lobes", lobes},
          {"autoExposure", auto_exposure},
          {"uniforms", chain_uniforms(recipe, preview_chain_levels, {})}};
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
  if (!lobe_) lobe_ = recipe.lobe == Lobe::ggx ? Lobe::ggx : Lobe::blinn_brdf;
  environments_.push_back(script_text(
      {{"name", printable(lighting.name)},
       {"specular", cube_json(lighting.specular, context)},
       {"diffuse", cube_json(lighting.diffuse, context)},
       {"table", packed_values(lighting.table.values())},
       {"uniforms", chain_uniforms(recipe, lighting.specular.levels.size(), lighting.suns)}}));
}

std::vector<std::optional<std::size_t>> HtmlPage::store(
    const std::vector<std::pair<const PreviewMap*, bool>>& maps, const Context& context) {
  std::vector<std::optional<std::size_t>> places;
  std::vector<std::size_t> fresh;
  for (const auto& [map, srgb] : maps) {
    std::optional<std::size_t>& place = places.emplace_back();
    if (!map->picture) continue;
    place = map->key.empty()
                ? pictures_.size()
                : picture_places_.try_emplace(map->key, pictures_.size()).first->second;
    if (*place < pictures_.size()) continue;
    fresh.push_back(places.size() - 1);
    pictures_.emplace_back();
  }
  parallel_for(context, static_cast<int>(fresh.size()), [&](int task, int /*worker*/) {
    const auto [map, srgb] = maps[fresh[task]];
    const Raster raster =
        to_raster(map->picture->levels().front(), srgb, {.container = "png"}, {.threads = 1});
    pictures_[pictures_.size() - fresh.size() + task] =
        '"' + to_base64(png_from_raster(raster)) + '"';
  });
  return places;
}

void HtmlPage::add(const PreviewObject& object, const Context& context) {
  std::vector<std::pair<const PreviewMap*, bool>> maps;
  maps.reserve(object.faults.size() + object.maps.size());
  // As sRGB, small shares of faults keep their value.
  for (const PreviewMap& faults : object.faults) maps.emplace_back(&faults, true);
  for (const auto& [role, map] : object.maps) maps.emplace_back(&map, is_colour(role));
  const std::vector<std::optional<std::size_t>> places = store(maps, context);
  std::size_t next = 0;
  const auto next_picture = [&] {
    const std::optional<std::size_t> place = places.at(next++);
    return place ? Json(*place) : Json();
  };
  Json json = {{"name", printable(object.name)},
               {"faults", Json::array({next_picture(), next_picture()})},
               {"maps", Json::array()},
               {"findings", Json::array()},
               {"rules", rules_json(object.settings)},
               {"excused", object.excused},
               {"repeats", object.repeats},
               {"mesh", mesh_json(object.mesh)}};
  for (const auto& [role, map] : object.maps) {
    json["maps"].push_back({{"role", name_of(role)},
                            {"picture", next_picture()},
                            {"factor", rgb_json(map.factor)},
                            {"offset", rgb_json(map.offset)},
                            {"label", printable(map.label)},
                            {"channel", name_of(map.slot.channel)},
                            {"greenDown", map.slot.green_down},
                            {"reduced", map.reduced}});
  }
  json["notes"] = Json::array();
  for (const std::string& note : object.notes) json["notes"].push_back(printable(note));
  for (const Finding& finding : object.findings) {
    json["findings"].push_back(
        {{"rule", finding.rule},
         {"severity", name_of(finding.severity)},
         {"label", printable(label_of(finding.file.filename(), finding.part))},
         {"message", printable(finding.message)}});
  }
  objects_.push_back(script_text(json));
}

std::string HtmlPage::html(std::string_view title, const PreviewOptions& options,
                           const Settings& settings, bool row) const {
  Json cameras;
  for (const PreviewShape shape :
       {PreviewShape::sphere, PreviewShape::cube, PreviewShape::plane, PreviewShape::model}) {
    cameras.push_back({usual_camera(shape).yaw_degrees, usual_camera(shape).pitch_degrees});
  }
  const std::string shader =
      joined_files({"base.glsl", "gloss.glsl", "direct.glsl", "indirect.glsl", "wet.glsl",
                    "tone.glsl", "views.glsl", "rain.glsl", "viewer.frag"});
  const EncodedTexture ripples = encode(ripple_texture({}), {.format = TexelFormat::rgba8});
  const Recipe recipe{.lobe = lobe_.value_or(Lobe::ggx)};
  Json json = {{"row", row},
               {"controls", controls_json(options)},
               {"cameras", cameras},
               {"shader", shader},
               {"vertexShader", embedded_file("viewer.vert")},
               {"ripples", packed(ripples.levels.front())},
               {"notices", notices_},
               {"naming", naming_json(settings.naming)},
               {"rules", rules_json(settings)},
               {"light", light_recipe_json(recipe, options.auto_exposure)}};
  for (std::size_t role = 0; role < Names<Role>::all.size(); ++role) {
    json["roles"].push_back(Names<Role>::all.at(role));
    json["withoutMap"].push_back(rgb_json(value_without_map(static_cast<Role>(role))));
  }
  for (const Rule* rule : previewed_rules())
    json["advice"][rule->name] = rule->mend.substr(0, rule->mend.find(" `--fix`"));
  // The large parts are text already.
  const std::string content = fmt::format(
      R"({{"environments":[{}],"subjects":[{}],"pictures":[{}],{})", fmt::join(environments_, ","),
      fmt::join(objects_, ","), fmt::join(pictures_, ","), script_text(json).substr(1));
  return fmt::format(fmt::runtime(embedded_file("viewer.html")),
                     fmt::arg("title", as_markup(title)),
                     fmt::arg("style", embedded_file("viewer.css")), fmt::arg("content", content),
                     fmt::arg("script", joined_modules()));
}

}  // namespace pbrbake
