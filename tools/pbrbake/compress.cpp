#include "describe.h"
#include "file_flags.h"

namespace pbrbake::cli {
namespace {

class Compress final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"compress", "Give a texture mips and compress it into blocks",
            "  pbrbake compress wall.png -o wall.dds\n"
            "  pbrbake compress wall.png -o wall.ktx2 --format bc3 --usage normal --quality best"};
  }

  std::vector<Flag> flags() override {
    std::vector<Flag> reading = load_flags(load_);
    reading.front().help = "Read the input as an environment: " + choices<Layout>(", ") + " [flat]";
    return joined(
        {{required(option("input", "FILE", input_, "A picture, or a cube in .dds, .ktx or .ktx2")),
          required(option("-o,--output", "FILE", output_, ".dds, .ktx or .ktx2")),
          usage_flag(load_), toggle("--no-mips", no_mips_, "Write level 0 alone"),
          option("--alpha-cutoff", "A", save_.encoding.alpha_cutoff,
                 "bc1 with holes where alpha is below A, such as 0.5")},
         save_flags(save_, "to suit the input"),
         reading});
  }

  ExitStatus run(Console& console) override {
    EncodeOptions& encoding = save_.encoding;
    if ((encoding.alpha_cutoff || encoding.range_scale) && !encoding.format) {
      encoding.format = TexelFormat::bc1;
    }
    save_.inputs = {input_};
    check_destination();

    const Context& context = console.context();
    load_.detect_layout = false;
    if (encoding.format == TexelFormat::bc4) load_.likely_usage = Usage::data;
    if (encoding.format == TexelFormat::bc5) load_.likely_usage = Usage::normal;
    LoadedTexture input = load_by_name({input_}, load_, context);
    Texture& texture = input.texture;
    if (no_mips_ && texture.levels.size() > 1) {
      texture.levels.resize(1);
      texture.recipe.reset();
    } else if (!no_mips_ && texture.levels.size() == 1 && !texture.recipe) {
      texture = with_mips(std::move(texture), {.weigh_by_alpha = encoding.alpha_cutoff.has_value()},
                          context);
    }
    if (!encoding.format) encoding.format = suitable_block_format(texture, context);
    save_.harmonics = input.harmonics;
    report_saved(console, save(output_, texture, save_, context), texture);
    return ExitStatus::success;
  }

 private:
  void check_destination() const {
    require_extension(output_, {".dds", ".ktx", ".ktx2"});
    SaveOptions likely = save_;
    likely.encoding.format = likely.encoding.format.value_or(TexelFormat::bc1);
    check_output(output_, likely);
  }

  std::filesystem::path input_;
  std::filesystem::path output_;
  LoadOptions load_;
  SaveOptions save_;
  bool no_mips_ = false;
};

}  // namespace

std::unique_ptr<Command> make_compress() {
  return std::make_unique<Compress>();
}

}  // namespace pbrbake::cli
