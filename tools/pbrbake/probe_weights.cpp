#include <fmt/format.h>

#include "scene_command.h"

namespace pbrbake::cli {
namespace {

class ProbeWeightsCommand final : public SceneCommand {
 public:
  [[nodiscard]] About about() const override {
    return {"probe weights", "Print how much each probe counts at a point",
            "  pbrbake probe weights level.toml --at 1,1.7,0"};
  }

  std::vector<Flag> flags() override {
    return {scene_flag(), required(option("--at", "X,Y,Z", at_, "The point of interest")),
            option("-o,--output", "FILE", output_, "Also write them as .json")};
  }

  ExitStatus run(Console& console) override {
    if (output_) require_extension(*output_, {".json"});
    std::string text;
    Json weights = Json::object();
    for (const auto& [name, weight] : probe_weights(open_scene(console), at_)) {
      text += fmt::format("{:.6f}  {}\n", weight, name);
      weights[name] = weight;
    }
    if (weights.empty()) console.context().on_warning("no probe reaches this point");
    if (output_)
      write_text(*output_, Json{{"version", 1}, {"weights", weights}}.dump(2) + '\n', save_.inputs,
                 console.context());
    console.result(text, {{"weights", weights}});
    return ExitStatus::success;
  }

 private:
  Position at_{};
  std::optional<std::filesystem::path> output_;
};

}  // namespace

std::unique_ptr<Command> make_probe_weights() {
  return std::make_unique<ProbeWeightsCommand>();
}

}  // namespace pbrbake::cli
