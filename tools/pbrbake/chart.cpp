#include "pbrbake/chart.h"

#include <nlohmann/json.hpp>

#include "describe.h"

namespace pbrbake::cli {
namespace {

class Charts final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"chart", "Draw reference charts of albedo, specular and smoothness, with palettes",
            "  pbrbake chart all -o charts\n"
            "  pbrbake chart albedo --preset unity -o charts\n"
            "  pbrbake chart smoothness --env sky.hdr -o charts"};
  }

  std::vector<Flag> flags() override {
    return {required(option("chart", "CHART", chart_, choices<Chart>(", "))),
            required(option("-o,--output", "DIR", folder_,
                            "Gets a .png, .json, .gpl and .ase for each chart")),
            option("--table", "FILE", options_.table,
                   "Your own materials, as in charts/materials.toml"),
            option("--settings", "FILE", options_.settings, "In place of the nearest pbrbake.toml"),
            option("--preset", "NAME", options_.preset, "Ranges: " + choices<LintPreset>(", ")),
            option("--env", "FILE", options_.environment,
                   "Lights the spheres: a panorama or a cube; or studio, daylight, dusk [studio]")};
  }

  void foresee(Outputs& outputs) const override {
    outputs.prefixes.clear();
    for (const Chart one : {Chart::albedo, Chart::specular, Chart::smoothness}) {
      if (chart_ != one && chart_ != Chart::all) continue;
      for (const char* extension : {".png", ".json", ".gpl", ".ase"})
        outputs.files.push_back((folder_ / name_of(one)).concat(extension));
    }
  }

  ExitStatus run(Console& console) override {
    const std::vector<std::filesystem::path> files =
        write_charts(chart_, folder_, options_, console.context());
    console.note("wrote " + describe_files(files));
    console.result("", {{"files", files}});
    return ExitStatus::success;
  }

 private:
  Chart chart_ = Chart::all;
  std::filesystem::path folder_;
  ChartOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_chart() {
  return std::make_unique<Charts>();
}

}  // namespace pbrbake::cli
