#include <fmt/format.h>

#include "scene_command.h"

namespace pbrbake::cli {
namespace {

class ProbeMapCommand final : public SceneCommand {
 public:
  [[nodiscard]] About about() const override {
    return {"probe map", "Draw a level from above: the strongest probe, gaps and memory",
            "  pbrbake probe map level.toml -o map.png\n"
            "  pbrbake probe map level.toml --budget 4M --max-gaps 0"};
  }

  std::vector<Flag> flags() override {
    return {scene_flag(),
            option("-o,--output", "FILE", output_, "The picture, as .png"),
            option("--height", "Y", options_.height, "Of the cut [the probes' mean]"),
            option("--preload", "DISTANCE", options_.preload,
                   "Cubes are in memory from this far outside their reach [0]"),
            {"--budget", "SIZE", "Exit with 1 if any place needs more, such as 4M",
             [this](const std::string& text) { options_.budget_bytes = parse_size(text); }},
            option("--max-gaps", "PERCENT", max_gaps_,
                   "Exit with 1 if more of the level has no probe")};
  }

  ExitStatus run(Console& console) override {
    if (output_) require_extension(*output_, {".png"});
    if (max_gaps_.value_or(0) < 0) throw Error("--max-gaps cannot be negative");
    const ProbeMap map = map_probes(open_scene(console), options_, console.context());
    Json files = Json::array();
    if (output_) {
      files = save(*output_, map.picture, save_, console.context()).files;
      console.note("wrote " + output_->string());
    }
    const std::string gaps = map.gap_at
                                 ? fmt::format("{:.3g} % of the level has no probe, as at {:.4g}",
                                               100 * map.gaps, fmt::join(*map.gap_at, ","))
                                 : "no gaps";
    const std::string memory =
        fmt::format("at most {} bytes of cubes, as at {:.4g}", fmt::group_digits(map.most_bytes),
                    fmt::join(map.most_at, ","));
    const bool too_open = max_gaps_ && 100 * map.gaps > *max_gaps_;
    const bool passed = !too_open && map.over_budget == 0;
    console.result(fmt::format("{}\n{}\n", gaps, memory),
                   {{"passed", passed},
                    {"files", files},
                    {"height", map.height},
                    {"gaps_percent", 100 * map.gaps},
                    {"gap_at", map.gap_at ? Json(*map.gap_at) : Json()},
                    {"most_bytes", map.most_bytes},
                    {"most_at", map.most_at},
                    {"over_budget_percent", 100 * map.over_budget}});
    if (too_open) console.error("the gaps are over --max-gaps");
    if (map.over_budget > 0)
      console.error(fmt::format("{:.3g} % of the level is over the budget", 100 * map.over_budget));
    return passed ? ExitStatus::success : ExitStatus::failed_check;
  }

 private:
  ProbeMapOptions options_;
  std::optional<std::filesystem::path> output_;
  std::optional<double> max_gaps_;
};

}  // namespace

std::unique_ptr<Command> make_probe_map() {
  return std::make_unique<ProbeMapCommand>();
}

}  // namespace pbrbake::cli
