#include "pbrbake/lint.h"

#include "core/report.h"
#include "io/formats.h"
#include "lint/baseline.h"
#include "lint/pictures.h"
#include "lint/project.h"
#include "lint/range.h"
#include "lint/uv_groups.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

CheckedMaterial describe(const Material& material, const std::vector<const Map*>& maps) {
  CheckedMaterial checked{.name = material.name, .workflow = "none"};
  for (const Map* map : maps) {
    checked.maps.push_back({map->source.file, map->source.part, slot_text(map->slot)});
    if (map->slot.role == Role::metallic || map->slot.role == Role::specular)
      checked.workflow = name_of(map->slot.role);
  }
  return checked;
}

class Linter {
 public:
  Linter(const MaterialSources& sources, const LintOptions& options, const Context& context)
      : options_(options),
        context_(context),
        project_(sources, options.fix_folder, options.preset, context),
        files_(project_.inputs(), context) {
    if (options.baseline) static_cast<void>(baseline_at(*options.baseline));
    if (options.fix_folder) {
      copies_.emplace(project_.found().materials, files_,
                      [this, folder = *options.fix_folder](const fs::path& file) {
                        return project_.place_in(folder, file);
                      });
    }
  }

  LintResult run() && {
    std::optional<Baseline> written;
    if (options_.write_baseline) written.emplace(*options_.write_baseline, false, context_);
    const Found& found = project_.found();
    result_.skipped = found.left_out;
    result_.unreadable = found.unreadable;
    std::ranges::copy(for_each_loaded(found.materials, context_,
                                      [&](const LoadedMaterial& loaded) { check(loaded); }),
                      std::back_inserter(result_.unreadable));
    if (written) {
      written->update(result_);
      written->stage(files_);
    }
    result_.written = files_.commit();
    for (const auto& [file, baseline] : baselines_) result_.baselines.push_back(file);
    return std::move(result_);
  }

 private:
  const Baseline& baseline_at(const fs::path& file) {
    return baselines_.try_emplace(full_path(file), file, !options_.write_baseline, context_)
        .first->second;
  }

  Settings settings_for(const LoadedMaterial& loaded) {
    const Settings& settings = project_.settings_of(*loaded.material);
    const bool wet = std::ranges::any_of(loaded.views, [&](const MapView& view) {
      return (view.raster && view.raster->wet) || settings.is_wet(view.map->source.file);
    });
    return wet || options_.wet ? settings.when_wet() : settings;
  }

  void check(const LoadedMaterial& loaded) {
    const Settings settings = settings_for(loaded);
    CheckedMaterial checked = describe(*loaded.material, maps_of(loaded));
    for (const LoadedMaterial& group : uv_groups(loaded, context_))
      check_group(group, loaded, settings, checked);
    if (copies_) copies_->finish(*loaded.material, context_);
    result_.materials.push_back(std::move(checked));
  }

  /// `checked` lists the views of `whole` first, in their order.
  void check_group(const LoadedMaterial& loaded, const LoadedMaterial& whole,
                   const Settings& settings, CheckedMaterial& checked) {
    const Plane used = used_texels(loaded, context_);
    const Surface surface(loaded, used, settings.limits, context_);
    if (surface.metallic != nullptr && loaded.find(Role::albedo) == nullptr &&
        !loaded.missing.contains(Role::albedo)) {
      warn(context_,
           "{}: no albedo of its name was found, so the colour of its metals is not checked",
           surface.metallic->map->source.file.string());
    }
    std::vector<std::pair<Finding, Verdict>> found = findings_in(surface, settings);
    for (const MapView& view : loaded.views) {
      const auto place = std::ranges::find(whole.views, view.map, &MapView::map);
      if (!view.borrowed)
        add_pictures(view, used, found, checked.maps[place - whole.views.begin()]);
    }
    if (copies_) {
      const auto left = fix(loaded, used, settings, *copies_, context_);
      for (auto& [finding, verdict] : found) {
        if (verdict.mend && finding.standing == Standing::open &&
            !left.contains({finding.rule, verdict.view->map->source.key()})) {
          finding.standing = Standing::fixed;
        }
      }
    }
    for (auto& [finding, verdict] : found)
      add_finding(std::move(finding), verdict.view->map->source);
  }

  std::vector<std::pair<Finding, Verdict>> findings_in(const Surface& surface,
                                                       const Settings& settings) {
    std::vector<std::pair<Finding, Verdict>> found;
    std::vector<Verdicts> verdicts = check_all(surface);
    for (std::size_t i = 0; i < verdicts.size(); ++i) {
      const Rule& rule = all_rules()[i];
      for (Verdict& verdict : verdicts[i]) {
        if (verdict.view->borrowed) continue;
        Finding finding = finding_for(rule, verdict, *surface.loaded.material, settings);
        if (finding.severity != Severity::off) {
          found.emplace_back(std::move(finding), std::move(verdict));
        } else if (rule.name == "non-finite" && verdict.fraction > 0 &&
                   finding.standing != Standing::waived) {
          // Too few texels for a finding, but a single NaN can spread through mips and blurs.
          warn(context_, "{}: {}", finding.file.string(), finding.message);
        }
      }
    }
    return found;
  }

  Finding finding_for(const Rule& rule, const Verdict& verdict, const Material& material,
                      const Settings& settings) {
    const Source& source = verdict.view->map->source;
    Finding finding{std::string(rule.name),
                    severity_of(rule, verdict, settings),
                    source.file,
                    source.part,
                    slot_text(verdict.view->map->slot),
                    material.name,
                    verdict.fraction,
                    verdict.worst,
                    verdict.allowed,
                    verdict.at,
                    verdict.message};
    const std::optional<fs::path>& baseline =
        options_.baseline ? options_.baseline : settings.baseline;
    if (const Waiver* waiver = waiver_of(rule, verdict, material, settings)) {
      finding.standing = Standing::waived;
      finding.reason = waiver->reason;
    } else if (options_.write_baseline || (baseline && baseline_at(*baseline).knows(finding))) {
      finding.standing = Standing::baselined;
    }
    return finding;
  }

  /// A file that serves several times gets each rule's worst finding.
  void add_finding(Finding finding, const Source& source) {
    const auto [entry, fresh] =
        places_.try_emplace({finding.rule, source.key()}, result_.findings.size());
    const auto weight = [](const Finding& one) {
      return std::tuple(one.standing == Standing::open, one.severity, one.fraction);
    };
    if (fresh) {
      result_.findings.push_back(std::move(finding));
    } else if (weight(finding) > weight(result_.findings[entry->second])) {
      result_.findings[entry->second] = std::move(finding);
    }
  }

  /// Those that were read, and then those that could not be.
  std::vector<const Map*> maps_of(const LoadedMaterial& loaded) {
    std::vector<const Map*> maps;
    maps.reserve(loaded.material->maps.size());
    for (const MapView& view : loaded.views) maps.push_back(view.map);
    for (const Map& map : loaded.material->maps) {
      if (std::ranges::count(maps, &map) > 0) continue;
      if (loaded.missing.contains(map.slot.role) && !map.slot.tentative) maps.push_back(&map);
      if (!loaded.missing.contains(map.slot.role) && map.slot.tentative &&
          map.slot.role == Role::metallic) {
        result_.skipped.push_back(
            {map.source.file, "it is in colour, so it is a set of masks and not a metallic map"});
      }
    }
    return maps;
  }

  void add_pictures(const MapView& view, const Plane& used,
                    const std::vector<std::pair<Finding, Verdict>>& found, MapUse& use) {
    if (!options_.previews && !options_.overlay_folder) return;
    std::vector<const Verdict*> faults;
    for (const auto& [finding, verdict] : found) {
      if (verdict.view == &view && verdict.faults && finding.standing != Standing::waived)
        faults.push_back(&verdict);
    }
    const std::optional<Plane> marks =
        faults.empty() ? std::nullopt : std::optional(marks_of(view, faults));
    if (options_.previews) use.preview = preview_of(view, used, marks);
    if (options_.overlay_folder && marks && view.raster)
      add_overlay(*options_.overlay_folder, view, *marks);
  }

  void add_overlay(const fs::path& folder, const MapView& view, const Plane& marks) {
    fs::path file = project_.place_in(folder, view.map->source.file).replace_extension();
    const int number = ++overlays_[file];
    file += number == 1 ? ".overlay.png" : fmt::format(".{}.overlay.png", number);
    files_.add(file, {as_bytes(png_from_raster(overlay(view, marks)))});
  }

  const LintOptions& options_;
  const Context& context_;
  Project project_;
  OutputFiles files_;
  std::optional<Copies> copies_;
  std::map<fs::path, Baseline> baselines_;
  std::map<fs::path, int> overlays_;
  /// Where each rule's finding for each source is in the result.
  std::map<std::pair<std::string, std::string>, std::size_t> places_;
  LintResult result_;
};

}  // namespace

LintResult lint(const MaterialSources& sources, const LintOptions& options,
                const Context& context) {
  static_cast<void>(worker_count(context));
  return Linter(sources, options, context).run();
}

LintResult find_materials(const MaterialSources& sources, const Context& context) {
  const Project project(sources, {}, {}, context);
  const Found& found = project.found();
  LintResult result{.skipped = found.left_out, .unreadable = found.unreadable};
  for (const Material& material : found.materials) {
    std::vector<const Map*> maps;
    for (const Map& map : material.maps) {
      if (!map.slot.tentative || map.slot.channel != Channel::a) maps.push_back(&map);
    }
    result.materials.push_back(describe(material, maps));
  }
  return result;
}

}  // namespace pbrbake
