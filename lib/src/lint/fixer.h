#pragma once

#include "lint/judge.h"

namespace pbrbake {

/// Writes a copy of every file of some materials, with the range rules' faults mended.
class Fixer {
 public:
  /// `place` gives the name of a file's copy.
  Fixer(const std::vector<Material>& materials, OutputFiles& files,
        std::function<std::filesystem::path(const std::filesystem::path&)> place);

  /// Takes each material once, in order. Returns the rules that its copy still breaks, with the
  /// sources' keys.
  std::set<std::pair<std::string_view, std::string>> fix(LoadedMaterial loaded, const Plane& used,
                                                         const Settings& settings,
                                                         const Context& context);

 private:
  struct Copy {
    int uses_left = 0;
    /// Unset while it is as the original.
    std::shared_ptr<const Raster> mended;
  };

  /// Mends the maps that break a rule. False if there are none that can be.
  bool mend(const Rule& rule, const Surface& surface, const Settings& settings);
  void take_mended(LoadedMaterial& loaded);
  void release(const std::filesystem::path& file, const Context& context);

  OutputFiles& files_;
  std::function<std::filesystem::path(const std::filesystem::path&)> place_;
  std::map<std::filesystem::path, Copy> copies_;
};

/// Those of its maps and its model, once for each use.
[[nodiscard]] std::vector<std::filesystem::path> files_of(const Material& material);

}  // namespace pbrbake
