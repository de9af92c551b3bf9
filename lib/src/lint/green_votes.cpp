#include "lint/green_votes.h"

#include "core/report.h"
#include "lint/rule.h"
#include "project/engines/imports.h"
#include "project/engines/project_tree.h"

namespace pbrbake {
namespace {

constexpr std::size_t enough_votes = 16;
constexpr std::size_t least_votes = 3;

}  // namespace

void GreenVotes::add(const Material& material, const Source& source, bool down) {
  votes_[material.project].emplace(source.key(), Vote{source.file, down});
}

void GreenVotes::complete(Project& project, const Context& context) {
  Context quiet = heard_by({}, context);
  quiet.on_progress = {};
  for (const auto& [root, votes] : votes_) {
    std::set<std::filesystem::path> near;
    for (const auto& [key, vote] : votes) {
      if (vote.down) near.insert(full_path(vote.file).parent_path());
    }
    if (near.empty() || votes.size() >= enough_votes) continue;
    std::vector<Material> others;
    ProjectTree(root, near, quiet).for_each_picture([&](const std::filesystem::path& file) {
      const Settings& settings = project.settings_in(file.parent_path());
      const Reading reading = readings_of(file, settings.naming)[0];
      if (!reading.weak && !reading.ignored && reading.slots[0].role == Role::normal &&
          reading.slots[0].green_unknown && !votes.contains(Source{file}.key()) &&
          !settings.excludes(file) && sidecars_of(file).empty())
        others.push_back({.maps = {{reading.slots[0], {file}}}, .project = root});
      return others.size() + votes.size() < enough_votes;
    });
    for_each_loaded(others, quiet, [&](const LoadedMaterial& loaded) {
      const ClassifiedMaterial surface(loaded, Plane({}, 1),
                                       project.settings_of(*loaded.material).limits, quiet);
      for (const Verdict& verdict : rule_named("normal-green-flipped").check(surface)) {
        if (verdict.fires)
          add(*loaded.material, verdict.view->map->source, verdict.if_green_down == false);
      }
    });
  }
}

bool GreenVotes::is_down(const std::filesystem::path& project) const {
  const auto found = votes_.find(project);
  if (found == votes_.end()) return false;
  const std::size_t down =
      std::ranges::count_if(found->second, [](const auto& one) { return one.second.down; });
  return down >= least_votes && 4 * down >= 3 * found->second.size();
}

}  // namespace pbrbake
