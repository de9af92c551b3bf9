#include "material_flags.h"

#include <fmt/core.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "describe.h"
#include "material/file_list.h"

namespace pbrbake::cli {

std::vector<Flag> MaterialFlags::flags() {
  const auto set_map = [this](const std::string& text) {
    add_map(text);
    any_map_ = true;
  };
  return {
      option("paths", "PATH", given_.paths,
             "Folders, pictures, .gltf or .glb files, or - for a list on stdin"),
      {"--map", "ROLE=FILE[:CHANNEL]", "Say what a file is. May be repeated", set_map, false, true},
      option("--settings", "FILE", given_.settings, "In place of the nearest pbrbake.toml")};
}

Flag MaterialFlags::map_flag(std::string name, const std::string& role, std::string help) {
  return {std::move(name), "FILE[:CHANNEL]", std::move(help),
          [this, role](const std::string& text) {
            if (text.empty()) throw Error("a file name");
            add_map(role + "=" + text);
          }};
}

MaterialSources MaterialFlags::sources(bool may_be_none) const {
  if (given_.paths.empty() && !any_map_ && !may_be_none)
    throw Error("no material is named. Give a folder, files, or - for a list on stdin.");
  MaterialSources sources = given_;
  sources.paths.clear();
  for (const std::filesystem::path& path : given_.paths) {
    const auto more =
        path == "-" ? parse_file_list(std::string(std::istreambuf_iterator<char>(std::cin), {}))
                    : std::vector{path};
    sources.paths.insert(sources.paths.end(), more.begin(), more.end());
  }
  return sources;
}

void MaterialFlags::add_map(const std::string& text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals + 1 == text.size())
    throw Error("ROLE=FILE, or ROLE=FILE:CHANNEL");
  const bool channel = text.size() > equals + 3 && text[text.size() - 2] == ':';
  given_.maps.push_back({text.substr(0, equals),
                         text.substr(equals + 1, text.size() - equals - (channel ? 3 : 1)),
                         channel ? text.substr(text.size() - 1) : ""});
}

ExitStatus report_baked(Console& console, const BakedMaterials& baked) {
  Json json = {{"materials", baked.materials},
               {"files", baked.written},
               {"skipped", Json::array()},
               {"failed", Json::array()}};
  for (const auto& [file, reason] : baked.skipped) {
    console.context().on_warning(fmt::format("{} is left out: {}", file.string(), reason));
    json["skipped"].push_back({{"file", file}, {"reason", reason}});
  }
  for (const auto& [file, reason] : baked.failed) {
    console.error(fmt::format("{}: {}", file.string(), reason));
    json["failed"].push_back({{"file", file}, {"reason", reason}});
  }
  const std::size_t count = baked.materials.size();
  console.note(baked.written.empty() ? "nothing was written"
               : count == 0          ? "wrote " + describe_files(baked.written)
                            : fmt::format("wrote {}: {} material{}", describe_files(baked.written),
                                          count, count == 1 ? "" : "s"));
  console.result("", json);
  return baked.failed.empty() ? ExitStatus::success : ExitStatus::error;
}

}  // namespace pbrbake::cli
