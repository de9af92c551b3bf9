#include "describe.h"
#include "file_flags.h"
#include "pbrbake/rain.h"

namespace pbrbake::cli {
namespace {

class RainStreaksCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"rain streaks", "Bake the tiling texture of falling rain",
            "  pbrbake rain streaks -o streaks.png"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {{required(option("-o,--output", "FILE", output_, ".png, .exr, .dds, .ktx or .ktx2")),
          option("--size", "N", pattern_.size, "Width and height [512]"),
          option("--count", "N", pattern_.count, "Of streaks [500]"),
          option("--seed", "N", pattern_.seed, "Another gives another pattern [1]")},
         save_flags(save_, "rgba16f")});
  }

  ExitStatus run(Console& console) override {
    const Texture streaks = streak_texture(pattern_);
    report_saved(console, save(output_, streaks, save_, console.context()), streaks);
    return ExitStatus::success;
  }

 private:
  std::filesystem::path output_;
  RainPattern pattern_{.size = 512, .count = 500};
  SaveOptions save_;
};

}  // namespace

std::unique_ptr<Command> make_rain_streaks() {
  return std::make_unique<RainStreaksCommand>();
}

}  // namespace pbrbake::cli
