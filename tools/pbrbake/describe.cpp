#include "describe.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace pbrbake::cli {

std::string describe_size(Shape shape, const Image& base, std::size_t levels) {
  std::string text = shape == Shape::cube
                         ? fmt::format("{} px cube", base.width())
                         : fmt::format("{}x{} {}", base.width(), base.height(),
                                       shape == Shape::flat ? "picture" : "panorama");
  if (levels > 1) text += fmt::format(", {} levels", levels);
  return text;
}

std::string describe_recipe(const Recipe& recipe) {
  std::string text = fmt::format("{} lobe, ", name_of(recipe.lobe));
  if (recipe.lobe == Lobe::ggx) {
    text += fmt::format("{} ramp", name_of(recipe.ramp));
  } else if (recipe.power_drop) {
    text += fmt::format("power {:g}, drop {:g}", recipe.power_drop->power, recipe.power_drop->drop);
  } else {
    text += fmt::format("gloss scale {:g}, bias {:g}", recipe.gloss_scale, recipe.gloss_bias);
  }
  if (recipe.sharp_base) text += ", sharp base";
  if (recipe.edge != Edge::none) text += fmt::format(", {} edges", name_of(recipe.edge));
  return text;
}

std::string describe_gloss(const LevelGloss& gloss) {
  if (gloss.power) return fmt::format("power {:.5g}", *gloss.power);
  return gloss.roughness ? fmt::format("roughness {:.4g}", *gloss.roughness) : "mirror";
}

std::string describe_files(const std::vector<std::filesystem::path>& files) {
  const std::string first = files.front().string();
  return files.size() == 1 ? first : fmt::format("{} and {} more", first, files.size() - 1);
}

Json recipe_json(const Recipe& recipe) {
  Json json = {{"lobe", name_of(recipe.lobe)}};
  if (recipe.lobe == Lobe::ggx) {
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
  return json;
}

Json level_json(Shape shape, const Image& level, const LevelGloss& gloss) {
  Json json = {{"width", level.width()},
               {"height", shape == Shape::cube ? level.width() : level.height()}};
  if (gloss.power) json["power"] = *gloss.power;
  if (gloss.roughness) json["roughness"] = *gloss.roughness;
  return json;
}

}  // namespace pbrbake::cli
