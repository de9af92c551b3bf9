#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"
#include "io/container.h"
#include "io/stage.h"
#include "pbrbake/rain.h"

namespace pbrbake::cli {
namespace {

class RainRipplesCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"rain ripples", "Bake the tiling texture of ripples, and frames of their normals",
            "  pbrbake rain ripples -o ripples.png\n"
            "  pbrbake rain ripples -o ripples.png --normals frames/ripple.png --frames 16"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {{required(option("-o,--output", "FILE", output_, ".png, .exr, .dds, .ktx or .ktx2")),
          option("--size", "N", pattern_.size, "Width and height [256]"),
          option("--count", "N", pattern_.count, "Of drops [48]"),
          option("--seed", "N", pattern_.seed, "Another gives another pattern [1]"),
          written(option("--normals", "FILE", normals_,
                         "Also write a second of normal maps, as FILE_00 and so on")),
          option("--frames", "N", frames_, "In that second [16]"),
          option("--rain", "R", rain_, "How hard it rains in them, from 0 to 1 [1]")},
         save_flags(save_, "rgba16f")});
  }

  void foresee(Outputs& outputs) const override {
    outputs.files = frame_names();
    outputs.files.insert(outputs.files.begin(), output_);
  }

  ExitStatus run(Console& console) override {
    const Context& context = console.context();
    const std::vector<std::filesystem::path> frames = frame_names();
    const Texture ripples = ripple_texture(pattern_, context);
    OutputFiles files({}, context);
    Saved saved = stage(files, output_, TextureView(ripples), save_, context);
    for (int i = 0; i < std::ssize(frames); ++i) {
      stage(files, frames[i],
            TextureView(ripple_normals(ripples, 1.0 * i / frames_, rain_, context)), save_,
            context);
    }
    saved.files = files.commit();
    report_saved(console, saved, ripples);
    return ExitStatus::success;
  }

 private:
  [[nodiscard]] std::vector<std::filesystem::path> frame_names() const {
    if (frames_ < 1 || frames_ > 100) throw Error("--frames must be from 1 to 100");
    std::vector<std::filesystem::path> names;
    for (int i = 0; normals_ && i < frames_; ++i)
      names.push_back(with_suffix(*normals_, fmt::format("{:02}", i)));
    return names;
  }

  std::filesystem::path output_;
  std::optional<std::filesystem::path> normals_;
  RainPattern pattern_;
  SaveOptions save_;
  int frames_ = 16;
  double rain_ = 1;
};

}  // namespace

std::unique_ptr<Command> make_rain_ripples() {
  return std::make_unique<RainRipplesCommand>();
}

}  // namespace pbrbake::cli
