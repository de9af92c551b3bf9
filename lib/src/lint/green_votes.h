#pragma once

#include <map>

#include "project/project.h"

namespace pbrbake {

/// Finds out which way green points in a project's normal maps, where nothing says so.
class GreenVotes {
 public:
  /// For a map that is clear about it.
  void add(const Material& material, const Source& source, bool down);

  /// Where a map has green down and few were checked, it asks the nearest others too.
  void complete(Project& project, const Context& context);

  [[nodiscard]] bool is_down(const std::filesystem::path& project) const;

 private:
  struct Vote {
    std::filesystem::path file;
    bool down;
  };
  /// By project, and then by the source's key.
  std::map<std::filesystem::path, std::map<std::string, Vote>> votes_;
};

}  // namespace pbrbake
