#include <fmt/core.h>

#include <bit>
#include <nlohmann/json.hpp>

#include "batch/output_names.h"
#include "chain_flags.h"
#include "describe.h"
#include "file_flags.h"
#include "pbrbake/preset.h"

namespace pbrbake::cli {
namespace {

class Prefilter final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {
        "prefilter", "Bake a panorama or cube into a prefiltered mip chain",
        "  pbrbake prefilter sky.hdr -o sky.dds\n"
        "  pbrbake prefilter sky.hdr -o sky.ktx --preset filament\n"
        "  pbrbake prefilter sky.hdr -o sky.ktx2 --size 256 --levels 5 --lobe ggx --format bc6h"};
  }

  std::vector<Flag> flags() override {
    return files_.around(
        joined({{option("--preset", "NAME", preset_, choices<Preset>(", ") + ". Other flags win")},
                chain_.flags(),
                {toggle("--sky", sky_, "The input is a painted sky: undo a tone mapper first")},
                tone_flags(mapper_)}));
  }

  void foresee(Outputs& outputs) const override {
    const std::optional<Preset> preset = chosen_preset();
    const PrefilterOptions options =
        chain_.applied_to(preset ? preset_options(*preset) : PrefilterOptions{});
    const auto levels = static_cast<int>(std::bit_width(static_cast<unsigned>(options.size)));
    outputs.files =
        preset ? files_of_preset(*preset, files_.output, options, files_.save.layout)
               : files_of_levels(files_.output, options.levels > 0 ? options.levels : levels,
                                 files_.save.layout);
  }

  ExitStatus run(Console& console) override {
    preset_ = chosen_preset();
    PrefilterOptions options =
        chain_.applied_to(preset_ ? preset_options(*preset_) : PrefilterOptions{});
    options.adjustment = files_.adjustment;
    files_.save.inputs = files_.inputs;
    if (sky_) files_.load.transfer = files_.load.transfer.value_or(Transfer::linear);
    if (!sky_ && (mapper_.scale != ToneMapper{}.scale || mapper_.knee != ToneMapper{}.knee))
      throw Error("--tone-scale and --tone-knee are for --sky");
    const Saved saved = bake(options, console.context());

    const std::vector<LevelGloss> gloss =
        level_gloss(options.recipe, options.size, static_cast<int>(saved.light_lost.size()));
    Json levels = Json::array();
    for (std::size_t i = 0; i < gloss.size(); ++i) {
      levels.push_back({{"width", options.size >> i}, {"height", options.size >> i}});
      add_gloss(levels.back(), gloss[i]);
    }
    std::string range = describe_gloss(gloss.front());
    if (gloss.size() > 1) range += " to " + describe_gloss(gloss.back());
    report_saved(console, saved,
                 fmt::format("{}, {}, {}", describe_cube(options.size, gloss.size()),
                             name_of(options.recipe.lobe), range),
                 {{"recipe", recipe_json(options.recipe)}, {"levels", levels}});
    return ExitStatus::success;
  }

 private:
  [[nodiscard]] std::optional<Preset> chosen_preset() const {
    return !preset_ && has_extension(files_.output, ".env") ? Preset::babylon : preset_;
  }
  [[nodiscard]] Saved bake(const PrefilterOptions& options, const Context& context) const {
    const auto source = [&] {
      Environment loaded = load_environment(files_.inputs, files_.load, context);
      return sky_ ? Environment(loaded.shape(), inverse_tone_map(loaded.image(), mapper_, context))
                  : std::move(loaded);
    };
    if (preset_) {
      check_output(*preset_, files_.output, files_.save);
      return bake_preset(*preset_, source(), files_.output, options, files_.save, context);
    }
    check_output(files_.output, files_.save);
    const MipChain chain = prefilter(source(), options, context);
    return save(files_.output, chain, files_.save, context);
  }

  FileFlags files_;
  ChainFlags chain_;
  std::optional<Preset> preset_;
  ToneMapper mapper_;
  bool sky_ = false;
};

}  // namespace

std::unique_ptr<Command> make_prefilter() {
  return std::make_unique<Prefilter>();
}

}  // namespace pbrbake::cli
