#include "scene_command.h"

namespace pbrbake::cli {
namespace {

class ProbeMixCommand final : public SceneCommand {
 public:
  [[nodiscard]] About about() const override {
    return {"probe mix", "Mix the probes' cubes for a point",
            "  pbrbake probe mix level.toml --at 1,1.7,0 -o here.dds"};
  }

  std::vector<Flag> flags() override {
    return joined({{scene_flag(), required(option("--at", "X,Y,Z", at_, "The point of interest"))},
                   chain_flags()});
  }

  ExitStatus run(Console& console) override {
    return save_chain(console, mix_probes(open_scene(console), at_, console.context()));
  }

 private:
  Position at_{};
};

}  // namespace

std::unique_ptr<Command> make_probe_mix() {
  return std::make_unique<ProbeMixCommand>();
}

}  // namespace pbrbake::cli
