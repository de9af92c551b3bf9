#include <fmt/format.h>

#include "scene_command.h"

namespace pbrbake::cli {
namespace {

class OcclusionCommand final : public SceneCommand {
 public:
  [[nodiscard]] About about() const override {
    return {"occlusion",
            "Print each capsule's influence box, and bake their occlusion onto a ground",
            "  pbrbake occlusion level.toml\n"
            "  pbrbake occlusion level.toml -o floor_ao.png --size 512"};
  }

  std::vector<Flag> flags() override {
    return joined({{scene_flag(),
                    option("-o,--output", "FILE", output_, ".png, .exr, .hdr, .dds, .ktx or .ktx2"),
                    option("--ground", "NAME", ground_, "[the first]"),
                    option("--size", "N", size_, "Texels along its longer side [256]")},
                   save_flags(save_, "rgba16f")});
  }

  ExitStatus run(Console& console) override {
    const ProbeScene scene = open_scene(console);
    std::string text;
    Json json = {{"files", Json::array()}, {"boxes", Json::array()}};
    for (const auto& [name, centre, half_size, axes] : occlusion_boxes(scene)) {
      text += fmt::format("{}: position {:g}, half size {:g}\n", name, fmt::join(centre, ","),
                          fmt::join(half_size, ","));
      json["boxes"].push_back(
          {{"name", name}, {"position", centre}, {"half_size", half_size}, {"axes", axes}});
    }
    if (output_) {
      json["files"] = save(*output_, ground_occlusion(scene, ground_, size_, console.context()),
                           save_, console.context())
                          .files;
      console.note("wrote " + output_->string());
    }
    console.result(text, json);
    return ExitStatus::success;
  }

 private:
  std::optional<std::filesystem::path> output_;
  std::string ground_;
  int size_ = 256;
};

}  // namespace

std::unique_ptr<Command> make_occlusion() {
  return std::make_unique<OcclusionCommand>();
}

}  // namespace pbrbake::cli
