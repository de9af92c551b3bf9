#include "pbrbake/prefilter.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"

namespace pbrbake::cli {
namespace {

class Prefilter final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {
        "prefilter", "Bake a panorama or cube into a prefiltered mip chain",
        "  pbrbake prefilter sky.hdr -o sky.dds\n"
        "  pbrbake prefilter sky.hdr -o sky.dds --size 256 --levels 5 --lobe ggx --ramp filament"};
  }

  std::vector<Flag> flags() override {
    Recipe& recipe = options_.recipe;
    return files_.around({
        option("--size", "N", options_.size, "Face size of level 0, a power of two [128]"),
        option("--levels", "M", options_.levels, "Number of levels [down to 1x1]"),
        option("--lobe", "NAME", recipe.lobe, choices<Lobe>(", ") + " [blinn-brdf]"),
        option("--gloss-scale", "S", gloss_scale_, "Level 0 has the power 2^(S + B) [10]..."),
        option("--gloss-bias", "B", gloss_bias_, "...and the last level 2^B [1]"),
        option("--power", "P", power_, "Or: level 0 has the power P [2048]..."),
        option("--drop", "D", drop_, "...and each level D times the one before [0.25]"),
        option("--ramp", "NAME", ramp_, "GGX roughness: " + choices<Ramp>(", ") + " [linear]"),
        toggle("--sharp-base", recipe.sharp_base, "Leave level 0 unfiltered, for mirrors"),
        option("--edge", "NAME", recipe.edge, "Seam fix-up: " + choices<Edge>(", ") + " [none]"),
        toggle("--exact", options_.exact, "Use the slow brute-force reference"),
    });
  }

  ExitStatus run(Console& console) override {
    choose_chain();
    options_.adjustment = files_.adjustment;
    files_.save.inputs = files_.inputs;
    check_output(files_.output, files_.save);

    const Context& context = console.context();
    const MipChain chain =
        prefilter(load_environment(files_.inputs, files_.load, context), options_, context);
    const auto written = save(files_.output, chain, files_.save, context);

    const std::vector<LevelGloss> gloss =
        level_gloss(chain.recipe, options_.size, static_cast<int>(chain.levels.size()));
    Json levels = Json::array();
    for (std::size_t i = 0; i < gloss.size(); ++i) {
      levels.push_back(level_json(Shape::cube, chain.levels[i].image(), gloss[i]));
    }
    std::string range = describe_gloss(gloss.front());
    if (gloss.size() > 1) range += " to " + describe_gloss(gloss.back());
    console.note(fmt::format("wrote {}: {}, {}, {}", describe_files(written),
                             describe_size(Shape::cube, chain.levels[0].image(), gloss.size()),
                             name_of(chain.recipe.lobe), range));
    console.result("",
                   {{"files", written}, {"recipe", recipe_json(chain.recipe)}, {"levels", levels}});
    return ExitStatus::success;
  }

 private:
  /// A flag that would have no effect is a mistake that would show only in the engine.
  void choose_chain() {
    Recipe& recipe = options_.recipe;
    const bool gloss = gloss_scale_ || gloss_bias_;
    const bool drop = power_ || drop_;
    if (recipe.lobe == Lobe::ggx && (gloss || drop)) {
      throw Error("--gloss-scale, --gloss-bias, --power and --drop are not for GGX. Use --ramp.");
    }
    if (recipe.lobe != Lobe::ggx && ramp_) throw Error("--ramp is for GGX. Add --lobe ggx.");
    if (gloss && drop) {
      throw Error("give either --gloss-scale and --gloss-bias, or --power and --drop, not both");
    }
    recipe.ramp = ramp_.value_or(recipe.ramp);
    recipe.gloss_scale = gloss_scale_.value_or(recipe.gloss_scale);
    recipe.gloss_bias = gloss_bias_.value_or(recipe.gloss_bias);
    if (drop)
      recipe.power_drop = {power_.value_or(PowerDrop{}.power), drop_.value_or(PowerDrop{}.drop)};
  }

  FileFlags files_;
  PrefilterOptions options_;
  std::optional<double> gloss_scale_;
  std::optional<double> gloss_bias_;
  std::optional<double> power_;
  std::optional<double> drop_;
  std::optional<Ramp> ramp_;
};

}  // namespace

std::unique_ptr<Command> make_prefilter() {
  return std::make_unique<Prefilter>();
}

}  // namespace pbrbake::cli
