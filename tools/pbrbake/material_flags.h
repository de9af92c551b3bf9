#pragma once

#include "console.h"
#include "pbrbake/bake_material.h"

namespace pbrbake::cli {

/// The flags of a command that finds materials.
class MaterialFlags {
 public:
  [[nodiscard]] std::vector<Flag> flags();
  /// A flag that stands for --map with this role.
  [[nodiscard]] Flag map_flag(std::string name, const std::string& role, std::string help);
  /// Reads standard input if a path is `-`. Throws Error if no material was named.
  [[nodiscard]] MaterialSources sources(bool may_be_none = false) const;

 private:
  void add_map(const std::string& text);

  MaterialSources given_;
  bool any_map_ = false;
};

ExitStatus report_baked(Console& console, const BakedMaterials& baked);

}  // namespace pbrbake::cli
