#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// Whether a folder holds what an engine or a package manager has fetched or made.
[[nodiscard]] bool is_cache_folder(const std::filesystem::path& folder);

/// The files of a project that may have a say in some of its folders. It keeps names, and no
/// content.
class ProjectTree {
 public:
  /// `near` are the folders in question. Without a `root`, only those close to them are searched.
  ProjectTree(const std::filesystem::path& root, const std::set<std::filesystem::path>& near,
              const Context& context);

  /// The engines' files and the models, sorted.
  [[nodiscard]] const std::vector<std::filesystem::path>& material_files() const {
    return material_files_;
  }
  /// Unity's shaders, graphs and sub graphs.
  [[nodiscard]] const std::vector<std::filesystem::path>& shader_files() const {
    return shader_files_;
  }
  /// Those that match, nearest first, until `take` returns false.
  void for_each_picture(const std::function<bool(const std::filesystem::path&)>& take) const;

  /// The files that have these guids of Unity's or uids of Godot's. It reads the nearest .meta and
  /// .import files first, and stops when it has all.
  [[nodiscard]] std::map<std::string, std::filesystem::path> find_ids(
      std::set<std::string> ids) const;

 private:
  struct Folder {
    /// With a slash at its end.
    std::string path;
    /// The names of its pictures and of its .meta and .import files, each with a zero after it.
    std::string pictures{};
    std::string sidecars{};
  };

  void add_folder(const std::filesystem::path& folder, bool deep);
  void add_surroundings(const std::filesystem::path& folder);

  const Context& context_;
  std::filesystem::path root_;
  std::vector<Folder> folders_;
  std::vector<std::filesystem::path> material_files_;
  std::vector<std::filesystem::path> shader_files_;
  /// Whether each was searched to any depth.
  std::map<std::string, bool> visited_;
};

/// What Unity or Godot knows a file by. Empty if `sidecar` does not say.
[[nodiscard]] std::string id_in(const std::string& sidecar);

}  // namespace pbrbake
