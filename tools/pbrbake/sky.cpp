#include "describe.h"
#include "file_flags.h"

namespace pbrbake::cli {
namespace {

class Sky final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"sky", "Make a painted sky HDR, by inverse tone mapping",
            "  pbrbake sky painted.png -o painted.exr\n"
            "  pbrbake sky painted.png -o painted.dds --tone-scale 1.01"};
  }

  std::vector<Flag> flags() override {
    std::vector<Flag> flags = files_.around(tone_flags(mapper_), ".exr, .hdr, .dds, .ktx or .ktx2");
    std::ranges::find(flags, "--transfer", &Flag::names)->help =
        "srgb for a tone mapper whose result is then sRGB-encoded [linear]";
    return flags;
  }

  void foresee(Outputs& outputs) const override { outputs = files_.converted(/*levels=*/0); }

  ExitStatus run(Console& console) override {
    require_extension(files_.output, {".exr", ".hdr", ".dds", ".ktx", ".ktx2"});
    files_.save.inputs = files_.inputs;
    check_output(files_.output, files_.save);
    const Context& context = console.context();
    files_.load.transfer = files_.load.transfer.value_or(Transfer::linear);
    files_.load.usage = Usage::colour;
    LoadedTexture input = load_texture(files_.inputs, files_.load, context);
    for (Image& level : input.texture.levels)
      level = inverse_tone_map(std::move(level), mapper_, context);
    const Texture sky =
        convert(input.texture,
                {.shape = files_.choose_shape(input), .adjustment = files_.adjustment}, context);
    report_saved(console, save(files_.output, sky, files_.save, context), sky);
    return ExitStatus::success;
  }

 private:
  FileFlags files_;
  ToneMapper mapper_;
};

}  // namespace

std::unique_ptr<Command> make_sky() {
  return std::make_unique<Sky>();
}

}  // namespace pbrbake::cli
