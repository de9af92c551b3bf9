#include <fmt/core.h>

#include <nlohmann/json.hpp>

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
    });
  }

  ExitStatus run(Console& console) override {
    SaveOptions& saving = files_.save;
    saving.inputs = files_.inputs;
    check_output(files_.output, saving);
    const Context& context = console.context();
    const LoadedTexture input = load_texture(files_.inputs, files_.load, context);

    // An environment goes into a DDS as a cube. Otherwise it keeps its layout unless told.
    if (holds_cubes(files_.output)) {
      if (input.texture.shape != Shape::flat) options_.shape = Shape::cube;
    } else {
      if (!saving.layout) saving.layout = input.layout;
      options_.shape = shape_of(saving.layout.value_or(Layout::hcross));
    }
    options_.adjustment = files_.adjustment;
    const Texture output = convert(input.texture, options_, context);
    if (input.record && !output.recipe) {
      context.on_warning(
          "the output is no longer the chain that was baked, so it has no record of the bake");
    }
    const auto written = save(files_.output, output, saving, context);

    Json levels = Json::array();
    for (const Image& level : output.levels) levels.push_back(level_json(output.shape, level));
    console.note(fmt::format("wrote {}: {}", describe_files(written),
                             describe_size(output.shape, output.levels[0], output.levels.size())));
    console.result("", {{"files", written}, {"shape", name_of(output.shape)}, {"levels", levels}});
    return ExitStatus::success;
  }

 private:
  static Shape shape_of(Layout layout) {
    if (layout == Layout::flat) return Shape::flat;
    return layout == Layout::panorama ? Shape::panorama : Shape::cube;
  }

  FileFlags files_;
  ConvertOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_convert() {
  return std::make_unique<Convert>();
}

}  // namespace pbrbake::cli
