#include "pbrbake/calibrate.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "console.h"

namespace pbrbake::cli {
namespace {

class Calibrate final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"calibrate", "Turn a photograph with a Macbeth chart into albedo",
            "  pbrbake calibrate photo.png -o albedo.png\n"
            "  pbrbake calibrate photo.png -o albedo.exr --matrix --samples where.png"};
  }

  std::vector<Flag> flags() override {
    const auto set_corners = [this](const std::string& text) {
      std::vector<double> numbers;
      parse(text, numbers);
      if (numbers.size() != 8) throw Error("eight numbers: x,y of each of four corners");
      auto& corners = options_.corners.emplace();
      for (std::size_t i = 0; i < numbers.size(); ++i) corners.at(i / 2).at(i % 2) = numbers[i];
    };
    return {
        required(option("photo", "FILE", input_, "Any picture, camera RAW too")),
        required(option("-o,--output", "FILE", output_, ".png, .jpg, .tga, .tif, .exr or .hdr")),
        {"--corners", "X,Y,X,Y,X,Y,X,Y", "The chart's corners, going round it [found]",
         set_corners},
        toggle("--matrix", options_.matrix, "Also fit a colour matrix, on all 24 patches"),
        written(option("--samples", "FILE", options_.samples,
                       "Also write a picture of where it sampled"))};
  }

  ExitStatus run(Console& console) override {
    const Calibration fit = calibrate(input_, output_, options_, console.context());
    std::string text = fmt::format("{:<16}{:>14}{:>8}\n", "patch", "dE2000 before", "after");
    Json patches = Json::array();
    std::array<double, 3> sums{};
    for (const ChartPatch& patch : fit.patches) {
      text += fmt::format("{:<16}{:>14.2f}{:>8.2f}{}\n", patch.name, patch.error_before,
                          patch.error_after,
                          patch.clipped    ? "  clipped, left out"
                          : patch.obscured ? "  covered, left out"
                                           : "");
      patches.push_back({{"name", patch.name},
                         {"centre", patch.centre},
                         {"measured", patch.measured},
                         {"clipped", patch.clipped},
                         {"obscured", patch.obscured},
                         {"delta_e_before", patch.error_before},
                         {"delta_e_after", patch.error_after}});
      if (!patch.clipped && !patch.obscured)
        sums = {sums[0] + 1, sums[1] + patch.error_before, sums[2] + patch.error_after};
    }
    text += fmt::format("{:<16}{:>14.2f}{:>8.2f}\n\nexposure {:8.4f}\nblack    {:8.4f}\n", "mean",
                        sums[1] / sums[0], sums[2] / sums[0], fmt::join(fit.exposure, " "),
                        fmt::join(fit.black, " "));
    for (std::size_t row = 0; row < 3 && options_.matrix; ++row) {
      text += fmt::format("{:<9}{:8.4f}\n", row == 0 ? "matrix" : "",
                          fmt::join(fit.matrix.at(row), " "));
    }
    Json files = Json::array({output_});
    if (options_.samples) files.push_back(*options_.samples);
    console.result(text, {{"files", files},
                          {"exposure", fit.exposure},
                          {"black", fit.black},
                          {"matrix", fit.matrix},
                          {"patches", patches}});
    console.note("wrote " + output_.string());
    return ExitStatus::success;
  }

 private:
  std::filesystem::path input_;
  std::filesystem::path output_;
  CalibrateOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_calibrate() {
  return std::make_unique<Calibrate>();
}

}  // namespace pbrbake::cli
