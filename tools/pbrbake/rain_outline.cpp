#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"
#include "pbrbake/rain.h"

namespace pbrbake::cli {
namespace {

class RainOutlineCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"rain outline", "Trim droplet sprites to small polygons",
            "  pbrbake rain outline wall.png -o droplets.json --vertices 6"};
  }

  std::vector<Flag> flags() override {
    return {
        required(option("sprites", "FILE", input_, "A picture with alpha, or on black")),
        required(option("-o,--output", "FILE", output_, ".json")),
        option("--vertices", "N", options_.vertices, "At most, from 4 to 16 [8]"),
        option("--threshold", "A", options_.threshold, "Texels up to this alpha may be cut [0]"),
        option("--columns", "N", options_.columns, "Sprites across the picture [1]"),
        option("--rows", "N", options_.rows, "Sprites down it [1]")};
  }

  ExitStatus run(Console& console) override {
    require_extension(output_, {".json"});
    const Texture picture =
        load_texture({input_}, {.layout = Layout::flat, .transfer = Transfer::linear},
                     console.context())
            .texture;
    Json sprites = Json::array();
    double whole = 0;
    for (const Outline& outline : sprite_outlines(picture.levels.front(), options_)) {
      double twice = 0;
      for (std::size_t i = 0; i < outline.size(); ++i) {
        twice += outline[i][0] * outline[(i + 1) % outline.size()][1] -
                 outline[i][1] * outline[(i + 1) % outline.size()][0];
      }
      whole += std::abs(twice) / 2;
      sprites.push_back({{"vertices", outline},
                         {"share", std::abs(twice) / 2 * options_.columns * options_.rows}});
    }
    write_text(output_, Json{{"version", 1}, {"sprites", sprites}}.dump() + '\n', {input_},
               console.context());
    console.note(fmt::format("wrote {}: the outlines cover {:.1f} % of the picture",
                             output_.string(), 100 * whole));
    console.result("", {{"files", Json::array({output_})}, {"sprites", sprites}});
    return ExitStatus::success;
  }

 private:
  std::filesystem::path input_;
  std::filesystem::path output_;
  OutlineOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_rain_outline() {
  return std::make_unique<RainOutlineCommand>();
}

}  // namespace pbrbake::cli
