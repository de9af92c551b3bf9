#include "describe.h"
#include "file_flags.h"

namespace pbrbake::cli {
namespace {

class Convert final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"convert", "Change layout, size, rotation, container or texel format",
            "  pbrbake convert sky.hdr -o cube.dds --size 512\n"
            "  pbrbake convert sky.hdr -o face.exr --out-layout faces --rotate 90"};
  }

  std::vector<Flag> flags() override {
    return files_.around({
        option("--size", "N", options_.size, "Width of a face or of a panorama [as the input]"),
        option("--levels", "M", options_.levels, "Keep only the first M levels [all]"),
        usage_flag(files_.load),
    });
  }

  void foresee(Outputs& outputs) const override { outputs = files_.converted(options_.levels); }

  ExitStatus run(Console& console) override {
    SaveOptions& saving = files_.save;
    saving.inputs = files_.inputs;
    check_output(files_.output, saving);
    const Context& context = console.context();
    const LoadedTexture input = load_by_name(files_.inputs, files_.load, context);

    options_.shape = files_.choose_shape(input);
    options_.adjustment = files_.adjustment;
    const Texture output = convert(input.texture, options_, context);
    if (input.record && !output.recipe) {
      context.on_warning(
          "the output is no longer the chain that was baked, so it has no record of the bake");
    }
    if (input.harmonics || has_extension(files_.output, ".env"))
      saving.harmonics = harmonics_of(input, output, context);
    report_saved(console, save(files_.output, output, saving, context), output);
    return ExitStatus::success;
  }

 private:
  /// The input's own while they still hold, since its level 0 may have been clipped.
  [[nodiscard]] std::optional<Harmonics> harmonics_of(const LoadedTexture& input,
                                                      const Texture& output,
                                                      const Context& context) const {
    if (input.harmonics && options_.adjustment == Adjustment{}) return input.harmonics;
    if (output.shape == Shape::flat) return std::nullopt;
    return irradiance_harmonics({output.shape, output.levels.front()}, {}, context);
  }

  FileFlags files_;
  ConvertOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_convert() {
  return std::make_unique<Convert>();
}

}  // namespace pbrbake::cli
