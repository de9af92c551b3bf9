#include "project/project.h"

#include <algorithm>

#include "core/report.h"
#include "io/decode.h"

namespace pbrbake {

namespace fs = std::filesystem;

fs::path common_folder(const std::vector<fs::path>& paths) {
  std::optional<fs::path> common;
  for (const fs::path& path : paths) {
    std::error_code ignored;
    const fs::path folder =
        fs::is_directory(path, ignored) ? full_path(path) : full_path(path).parent_path();
    if (!common) common = folder;
    if (folder.root_name() != common->root_name()) continue;
    while (*folder.lexically_relative(*common).begin() == "..") common = common->parent_path();
  }
  return common.value_or("");
}

Project::Project(const MaterialSources& sources, const std::optional<fs::path>& output_folder,
                 std::optional<LintPreset> preset, const Context& context, bool read_engine_files)
    : settings_(sources.settings, preset, context), inputs_(sources.paths) {
  Search search{.paths = sources.paths, .read_engine_files = read_engine_files};
  for (const MapChoice& choice : sources.maps) {
    Map& map = search.given.emplace_back(
        Map{parse_slot(choice.role, choice.channel), {choice.file.name()}});
    if (choice.file.texture() != nullptr)
      map.source.decoded = std::make_shared<Decoded>(decode(choice.file, {}, context));
  }
  for (const Map& map : search.given) {
    const auto same_role = [&](const Map& other) {
      return other.slot.role == map.slot.role && map.slot.role != Role::mask;
    };
    if (std::ranges::count_if(search.given, same_role) > 1) {
      fail(Fault::bad_option, "two maps are given as {}, but <map> makes one material",
           name_of(map.slot.role));
    }
  }
  search.naming = [&](const fs::path& folder) -> const Naming& {
    return settings_.of_folder(folder).naming;
  };
  if (output_folder && std::ranges::count(sources.paths, full_path(*output_folder), full_path) == 0)
    output_folder_ = full_path(*output_folder);
  search.excluded = [&](const fs::path& path) { return leaves_out(path); };
  found_ = find_materials(search, context);
  // An engine's materials lie all over its project, and must not move the copies of what was named.
  std::vector<fs::path> mirrored = sources.paths;
  for (const Material& material : found_.materials) {
    const std::vector<fs::path> files = files_of(material);
    std::ranges::copy(files, std::back_inserter(inputs_));
    if (!is_from_engine(material) || std::ranges::count(sources.paths, files[0]) > 0)
      std::ranges::copy(files, std::back_inserter(mirrored));
  }
  root_ = common_folder(mirrored);
  for (const Map& map : search.given) inputs_.push_back(map.source.file);
}

bool Project::leaves_out(const fs::path& path) {
  const fs::path full = full_path(path);
  return full == output_folder_ || full.filename().string().ends_with(".overlay.png") ||
         settings_.of_folder(full.parent_path()).excludes(path);
}

void Project::use_decoded(Decoded picture) {
  const auto shared = std::make_shared<Decoded>(std::move(picture));
  for (Material& material : found_.materials) {
    for (Map& map : material.maps) {
      if (full_path(map.source.file) == full_path(shared->name)) map.source.decoded = shared;
    }
  }
}

const Settings& Project::settings_of(const Material& material) {
  const auto picture =
      std::ranges::find_if(material.maps, [](const Map& map) { return map.source.part.empty(); });
  const bool by_picture = is_from_engine(material) && picture != material.maps.end();
  return settings_.of_folder(
      (by_picture ? picture->source.file : files_of(material).front()).parent_path());
}

fs::path Project::place_in(const fs::path& folder, const fs::path& file) const {
  fs::path place = folder;
  const fs::path full = full_path(file);
  // On Windows, it may be on another drive.
  for (const fs::path& name : full.root_name() == root_.root_name() ? full.lexically_relative(root_)
                                                                    : "_up" / full.relative_path())
    place /= name == ".." ? "_up" : name;
  return place;
}

}  // namespace pbrbake
