#include "scene_command.h"

namespace pbrbake::cli {
namespace {

class ProbePlanarCommand final : public SceneCommand {
 public:
  [[nodiscard]] About about() const override {
    return {"probe planar", "Render a ground's reflection for a camera, with mips",
            "  pbrbake probe planar level.toml --camera 0,1.7,-1 --look-at 0,0,3 -o floor.dds"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {{scene_flag(),
          required(option("--camera", "X,Y,Z", options_.camera, "Where it is. +Y is up")),
          required(option("--look-at", "X,Y,Z", options_.look_at,
                          "What is in the middle of the screen")),
          option("--fov", "DEGREES", options_.fov_degrees,
                 "From the screen's top to its bottom [60]"),
          option("--aspect", "A", options_.aspect, "The screen's width over its height [1.778]"),
          option("--size", "N", options_.size, "The texture's width and height [256]"),
          option("--ground", "NAME", options_.ground, "[the first]"),
          option("--at", "X,Y,Z", options_.at, "Where the probes are weighed [at the camera]")},
         chain_flags()});
  }

  ExitStatus run(Console& console) override {
    return save_chain(console, planar_reflection(open_scene(console), options_, console.context()));
  }

 private:
  PlanarOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_probe_planar() {
  return std::make_unique<ProbePlanarCommand>();
}

}  // namespace pbrbake::cli
