#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"

namespace pbrbake::cli {
namespace {

class Info final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"info", "Show what a file holds and how it was baked",
            "  pbrbake info sky.dds\n"
            "  pbrbake info sky.dds --sheet levels.png"};
  }

  std::vector<Flag> flags() override {
    std::vector<Flag> flags = load_flags(load_);
    flags.push_back(usage_flag(load_));
    flags.push_back(required(option("inputs", "FILE", inputs_, "One file, or six faces")));
    flags.push_back(written(
        option("--sheet", "FILE", sheet_, "Also write a tone-mapped picture of all levels")));
    return flags;
  }

  ExitStatus run(Console& console) override {
    const Context& context = console.context();
    const LoadedTexture loaded = load_by_name(inputs_, load_, context);
    const Texture& texture = loaded.texture;
    std::string text =
        fmt::format("{}: {}, {} {}", describe_files(inputs_), describe_size(texture),
                    loaded.container, describe_format(loaded.format, loaded.range_scale));
    if (texture.shape == Shape::cube && loaded.layout) {
      text += fmt::format(", layout {}", name_of(*loaded.layout));
    }
    Json json = {{"container", loaded.container},
                 {"format", loaded.format},
                 {"range_scale", float_json(loaded.range_scale)},
                 {"shape", name_of(texture.shape)},
                 {"usage", name_of(texture.usage)}};
    if (loaded.layout) json["layout"] = name_of(*loaded.layout);

    std::vector<LevelGloss> gloss;
    std::size_t first = 0;
    if (const std::optional<BakeRecord>& record = loaded.record) {
      gloss = level_gloss(record->recipe, record->size, record->levels);
      first = record->first_level;
      text += fmt::format("\nbaked with {} (format version {})", describe_recipe(record->recipe),
                          record->version);
      json["format_version"] = record->version;
      json["recipe"] = recipe_json(record->recipe);
    }

    if (loaded.harmonics) {
      text += "\nwith " + describe_harmonics(*loaded.harmonics);
      json["harmonics"] = harmonics_json(*loaded.harmonics);
    }

    if (loaded.grading) {
      text += "\na grading volume, with these constants:\n" + describe_grading(*loaded.grading);
      text.pop_back();
      json["grading"] = grading_json(*loaded.grading);
    }

    if (loaded.grid) {
      text += "\n" + describe_grid(texture.levels.front(), *loaded.grid);
      text.pop_back();
      json["grid"] = grid_json(texture.levels.front(), *loaded.grid);
    }

    const Json sizes = levels_json(texture);
    text += fmt::format("\n\nlevel  {:<13}{:<34}peak\n", "size", "mean RGB");
    for (std::size_t i = 0; i < texture.levels.size(); ++i) {
      const Statistics light = statistics(texture, static_cast<int>(i), context);
      const bool baked = first + i < gloss.size();
      Json level = {{"level", first + i}};
      level.update(sizes[i]);
      if (baked) add_gloss(level, gloss[first + i]);
      level.update({{"mean", light.mean}, {"min", light.min}, {"max", light.max}});
      const std::string peak =
          fmt::format("{:.6g}", std::max({light.max[0], light.max[1], light.max[2]}));
      text += fmt::format(
          "{:>5}  {:<13}{:<10.4g} {:<10.4g} {:<12.4g}{}\n", first + i,
          fmt::format("{}x{}", level["width"].get<int>(), level["height"].get<int>()),
          light.mean[0], light.mean[1], light.mean[2],
          baked ? fmt::format("{:<13}{}", peak, describe_gloss(gloss[first + i])) : peak);
      json["levels"].push_back(level);
    }
    if (sheet_) {
      save(*sheet_, contact_sheet(texture, context), {.inputs = inputs_}, context);
      console.note("wrote " + sheet_->string());
    }
    console.result(text, json);
    return ExitStatus::success;
  }

 private:
  std::vector<std::filesystem::path> inputs_;
  std::optional<std::filesystem::path> sheet_;
  LoadOptions load_;
};

}  // namespace

std::unique_ptr<Command> make_info() {
  return std::make_unique<Info>();
}

}  // namespace pbrbake::cli
