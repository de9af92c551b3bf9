#include "scene_command.h"

#include "io/container.h"
#include "probe/scene.h"

namespace pbrbake::cli {

void SceneCommand::foresee(Outputs& outputs) const {
  outputs.needs = files_named_in(scene_);
  if (!chain_.empty() && !holds_cubes(chain_))
    outputs.prefixes.push_back(std::filesystem::path(chain_).replace_extension().string() + "_m");
}

ProbeScene SceneCommand::open_scene(const Console& console) {
  ProbeScene scene(scene_, console.context());
  save_.inputs = scene.files();
  return scene;
}

std::vector<Flag> SceneCommand::chain_flags() {
  return joined(
      {{required(option("-o,--output", "FILE", chain_, ".dds, .ktx, .ktx2, .exr, .hdr or .png"))},
       save_flags(save_, "rgba16f")});
}

ExitStatus SceneCommand::save_chain(Console& console, const Texture& texture) const {
  report_saved(console, save(chain_, texture, save_, console.context()), texture);
  return ExitStatus::success;
}

}  // namespace pbrbake::cli
