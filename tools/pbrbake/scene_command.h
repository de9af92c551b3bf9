#pragma once

#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"
#include "pbrbake/probes.h"

namespace pbrbake::cli {

/// A command that reads a scene.
class SceneCommand : public Command {
 public:
  void foresee(Outputs& outputs) const override;

 protected:
  [[nodiscard]] Flag scene_flag() {
    return required(option("scene", "FILE", scene_, "TOML, as in docs/probes.md"));
  }
  /// Also keeps its files from being replaced.
  [[nodiscard]] ProbeScene open_scene(const Console& console);

  /// For an output with levels.
  [[nodiscard]] std::vector<Flag> chain_flags();
  ExitStatus save_chain(Console& console, const Texture& texture) const;

  SaveOptions save_;

 private:
  std::filesystem::path scene_;
  std::filesystem::path chain_;
};

}  // namespace pbrbake::cli
