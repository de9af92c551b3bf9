#include "scene_command.h"

namespace pbrbake::cli {
namespace {

class ProbeReprojectCommand final : public SceneCommand {
 public:
  [[nodiscard]] About about() const override {
    return {"probe reproject", "Move a probe's cube to another point in its parallax volume",
            "  pbrbake probe reproject level.toml --probe hall --at 1,1.7,0 -o moved.dds"};
  }

  std::vector<Flag> flags() override {
    return joined({{scene_flag(), required(option("--at", "X,Y,Z", at_, "The new point")),
                    option("--probe", "NAME", name_, "[the one that weighs most there]")},
                   chain_flags()});
  }

  ExitStatus run(Console& console) override {
    return save_chain(console, reproject_probe(open_scene(console), name_, at_, console.context()));
  }

 private:
  Position at_{};
  std::string name_;
};

}  // namespace

std::unique_ptr<Command> make_probe_reproject() {
  return std::make_unique<ProbeReprojectCommand>();
}

}  // namespace pbrbake::cli
