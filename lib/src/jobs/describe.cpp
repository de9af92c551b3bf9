#include "jobs/describe.h"

#include <fmt/ranges.h>

#include "core/wording.h"
#include "filter/kernel.h"

namespace pbrbake {
namespace {

std::string with_levels(const std::string& text, std::size_t levels) {
  return levels > 1 ? fmt::format("{}, {} levels", text, levels) : text;
}

}  // namespace

std::string describe_size(const Texture& texture) {
  return describe_size(texture, extent_of(texture));
}

std::string describe_size(const Texture& texture, const Extent& extent) {
  const std::string layers = extent.layers > 0 ? ", " + counted(extent.layers, "layer") : "";
  if (texture.shape == Shape::cube)
    return with_levels(describe_cube(extent.width, 1) + layers, extent.levels);
  if (extent.depth > 0) {
    return with_levels(fmt::format("{}x{}x{} volume", extent.width, extent.height, extent.depth),
                       extent.levels);
  }
  std::string_view kind = texture.shape == Shape::flat ? "picture" : "panorama";
  if (texture.usage != Usage::colour)
    kind = texture.usage == Usage::data ? "data map" : "normal map";
  return with_levels(fmt::format("{}x{} {}{}", extent.width, extent.height, kind, layers),
                     extent.levels);
}

std::string describe_cube(int size, std::size_t levels) {
  return with_levels(fmt::format("{} px cube", size), levels);
}

std::string describe_format(std::string_view format, float range_scale) {
  return range_scale == 1 ? std::string(format)
                          : fmt::format("{}, range scale {}", format, range_scale);
}

std::string describe_recipe(const Recipe& recipe) {
  std::string text = fmt::format("{} lobe, ", name_of(recipe.lobe));
  if (has_roughness(recipe.lobe)) {
    text += fmt::format("{} ramp", name_of(recipe.ramp));
  } else if (recipe.power_drop) {
    text += fmt::format("power {:g}, drop {:g}", recipe.power_drop->power, recipe.power_drop->drop);
  } else {
    text += fmt::format("gloss scale {:g}, bias {:g}", recipe.gloss_scale, recipe.gloss_bias);
  }
  if (recipe.sharp_base) text += ", sharp base";
  if (recipe.edge != Edge::none) text += fmt::format(", {} edges", name_of(recipe.edge));
  if (recipe.edge_width > 1) text += fmt::format(" of width {}", recipe.edge_width);
  return text;
}

std::string describe_gloss(const LevelGloss& gloss) {
  if (gloss.power) return fmt::format("power {:.5g}", *gloss.power);
  return gloss.roughness ? fmt::format("roughness {:.4g}", *gloss.roughness) : "mirror";
}

std::string describe_harmonics(const Harmonics& harmonics) {
  const std::string text = fmt::format("{} harmonics", harmonics.coefficients.size());
  return harmonics.window ? fmt::format("{}, window {}", text, *harmonics.window) : text;
}

std::string describe_grading(const GradingDepths& depths) {
  // Layers that are not used repeat the last, so their depths do not matter.
  std::vector<double> ends = depths.ends;
  ends.resize(3, ends.empty() ? 0 : ends.back());
  return fmt::format("const vec3 depths = vec3({});\nconst float transition = {:#};\n",
                     fmt::join(ends, ", "), depths.transition);
}

std::string describe_files(const std::vector<std::filesystem::path>& files) {
  std::string text = files.front().generic_string();
  if (files.size() > 3) return fmt::format("{} and {} more", text, files.size() - 1);
  for (std::size_t i = 1; i < files.size(); ++i) {
    text += (i + 1 < files.size() ? ", " : " and ") + files[i].filename().string();
  }
  return text;
}

Json recipe_json(const Recipe& recipe) {
  Json json = {{"lobe", name_of(recipe.lobe)}};
  if (has_roughness(recipe.lobe)) {
    json["ramp"] = name_of(recipe.ramp);
  } else if (recipe.power_drop) {
    json["power"] = recipe.power_drop->power;
    json["drop"] = recipe.power_drop->drop;
  } else {
    json["gloss_scale"] = recipe.gloss_scale;
    json["gloss_bias"] = recipe.gloss_bias;
  }
  json["sharp_base"] = recipe.sharp_base;
  json["edge"] = name_of(recipe.edge);
  json["edge_width"] = recipe.edge_width;
  return json;
}

Json harmonics_json(const Harmonics& harmonics) {
  return {{"window", harmonics.window ? Json(*harmonics.window) : Json()},
          {"coefficients", harmonics.coefficients}};
}

Json grading_json(const GradingDepths& depths) {
  return {{"layers", depths.ends.size() + 1},
          {"depths", depths.ends},
          {"transition", depths.transition}};
}

Json float_json(float value) {
  return Json::parse(fmt::format("{}", value));
}

Json levels_json(const Texture& texture) {
  Json levels = Json::array();
  const Extent extent = extent_of(texture);
  for (int i = 0; i < extent.levels; ++i) {
    const Image& level = texture.levels[i];
    levels.push_back({{"width", level.width()}, {"height", level.height() / extent.pictures(i)}});
    if (extent.depth > 0) levels.back()["depth"] = extent.slices(i);
  }
  return levels;
}

Json stack_json(const Texture& texture) {
  Json json = Json::object();
  if (texture.layers > 0) json["layers"] = texture.layers;
  if (texture.depth > 0) json["depth"] = texture.depth;
  return json;
}

void add_gloss(Json& level, const LevelGloss& gloss) {
  if (gloss.power) level["power"] = *gloss.power;
  if (gloss.roughness) level["roughness"] = *gloss.roughness;
}

void add_packed_size(Summary& summary, std::size_t bytes) {
  if (bytes == 0) return;
  summary.notes.front() += fmt::format(", {:.1f} kB with zstd", static_cast<double>(bytes) / 1000);
  summary.json["packed_bytes"] = bytes;
}

void add_lights(Summary& summary, const std::vector<DirectionalLight>& lights) {
  if (lights.empty()) return;
  summary.output += fmt::format("light  {:<27}{:<33}radius\n", "direction", "irradiance RGB");
  int number = 0;
  for (const auto& [direction, irradiance, radius, layer] : lights) {
    summary.output += fmt::format("{:>5}  {:<8.4f} {:<10.5g} {:.2f} degrees{}\n", ++number,
                                  fmt::join(direction, " "), fmt::join(irradiance, " "), radius,
                                  layer ? fmt::format(", in layer {}", *layer) : "");
    summary.json["lights"].push_back(
        {{"direction", direction}, {"irradiance", irradiance}, {"angular_radius_degrees", radius}});
    if (layer) summary.json["lights"].back()["layer"] = *layer;
  }
}

std::string describe_grid(const Image& slices, const VolumeGrid& grid) {
  return fmt::format("origin  {:.7g}\nspacing {:.7g}\nsize    {}, {}, {}\n",
                     fmt::join(grid.origin, ", "), grid.spacing, slices.width(),
                     slices.height() / grid.slices, grid.slices);
}

Json grid_json(const Image& slices, const VolumeGrid& grid) {
  return {{"origin", grid.origin},
          {"spacing", grid.spacing},
          {"size", {slices.width(), slices.height() / grid.slices, grid.slices}}};
}

Summary wrote(const std::vector<fs::path>& files, std::string_view details) {
  Summary summary{{}, {{"files", files}}};
  if (!files.empty()) {
    summary.notes = {
        fmt::format("wrote {}{}{}", describe_files(files), details.empty() ? "" : ": ", details)};
  }
  return summary;
}

Summary summary_of(const Saved& saved, std::string_view content, Json json) {
  Summary summary =
      wrote(saved.files,
            fmt::format("{}, {}", content, describe_format(saved.format, saved.range_scale)));
  for (std::size_t i = 0; i < saved.light_lost.size(); ++i) {
    json["levels"][i]["light_lost"] = saved.light_lost[i];
    json["levels"][i]["light_moved"] = saved.light_moved[i];
  }
  if (const double moved = std::ranges::max(saved.light_moved); moved >= 0.001) {
    summary.notes.push_back(fmt::format(
        "up to {:.3g} % of a level's light was too bright for {}, and is spread round its source",
        100 * moved, saved.format));
  }
  add_packed_size(summary, saved.packed_bytes);
  summary.json.update({{"format", saved.format}, {"range_scale", float_json(saved.range_scale)}});
  summary.json.update(json);
  add_lights(summary, saved.lights);
  return summary;
}

Summary summary_of(const Saved& saved, Texture texture) {
  Summary summary = summary_of(saved, describe_size(texture),
                               {{"shape", name_of(texture.shape)},
                                {"usage", name_of(texture.usage)},
                                {"levels", levels_json(texture)}});
  summary.json.update(stack_json(texture));
  summary.textures[""] = std::move(texture);
  return summary;
}

Summary summary_of(const Saved& saved, const Texture& kind, const Extent& extent) {
  Json levels = Json::array();
  for (int i = 0; i < extent.levels; ++i) {
    levels.push_back(
        {{"width", level_size(extent.width, i)}, {"height", level_size(extent.height, i)}});
  }
  Summary summary = summary_of(
      saved, describe_size(kind, extent),
      {{"shape", name_of(kind.shape)}, {"usage", name_of(kind.usage)}, {"levels", levels}});
  summary.json.update(stack_json({.layers = extent.layers}));
  return summary;
}

Summary summary_of(const Saved& saved, Volume volume) {
  Summary summary = wrote(saved.files, saved.format);
  summary.output = describe_grid(volume.slices, volume.grid);
  summary.json.update({{"format", saved.format}, {"grid", grid_json(volume.slices, volume.grid)}});
  Texture& texture = summary.textures[""] = {
      .usage = Usage::data, .depth = volume.grid.slices > 1 ? volume.grid.slices : 0};
  texture.levels.push_back(std::move(volume.slices));
  return summary;
}

Summary summary_of(BakedMaterials baked) {
  Summary summary = wrote(
      baked.written, baked.materials.empty() ? "" : counted(baked.materials.size(), "material"));
  summary.textures = std::move(baked.textures);
  if (baked.written.empty()) summary.notes = {"nothing was written"};
  summary.json = {{"materials", baked.materials},
                  {"files", baked.written},
                  {"skipped", Json::array()},
                  {"failed", Json::array()}};
  add_packed_size(summary, baked.packed_bytes);
  for (const auto& [file, reason, cause] : baked.skipped) {
    summary.diagnostics.push_back(
        located(make_warning("left-out", "left out: {}", reason), in_file(file)));
    summary.json["skipped"].push_back({{"file", file}, {"reason", reason}});
  }
  for (const auto& [file, reason, cause] : baked.failed) {
    summary.diagnostics.push_back(located(cause, in_file(file)));
    summary.json["failed"].push_back({{"file", file}, {"reason", reason}});
    summary.status = ExitStatus::error;
  }
  return summary;
}

}  // namespace pbrbake
