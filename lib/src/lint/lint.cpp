#include "pbrbake/lint.h"

#include "core/report.h"
#include "io/formats.h"
#include "lint/baseline.h"
#include "lint/fixer.h"
#include "lint/pictures.h"
#include "material/discovery.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

Found discover(const LintOptions& options, SettingsFinder& settings) {
  Search search{.paths = options.paths};
  for (const MapChoice& choice : options.maps)
    search.given.push_back({parse_slot(choice.role, choice.channel), {choice.file}});
  search.naming = [&](const fs::path& folder) -> const Naming& {
    return settings.of_folder(folder).naming;
  };
  search.excluded = [&](const fs::path& path) {
    const auto is_output = [&](const std::optional<fs::path>& folder) {
      return folder && full_path(*folder) == full_path(path) &&
             std::ranges::count(options.paths, full_path(path), full_path) == 0;
    };
    const bool overlay = path.filename().string().ends_with(".overlay.png");
    return overlay || is_output(options.fix_folder) ||
           settings.of_folder(full_path(path).parent_path()).excludes(path);
  };
  return find_materials(search);
}

std::vector<UncheckedFile> unchecked(const std::vector<LeftOut>& files) {
  std::vector<UncheckedFile> result;
  result.reserve(files.size());
  for (const auto& [file, reason] : files) result.push_back({file, reason});
  return result;
}

CheckedMaterial describe(const Material& material, const std::vector<const Map*>& maps) {
  CheckedMaterial checked{.name = material.name, .workflow = "none"};
  for (const Map* map : maps) {
    checked.maps.push_back({map->source.file, map->source.part, slot_text(map->slot)});
    if (map->slot.role == Role::metallic || map->slot.role == Role::specular)
      checked.workflow = name_of(map->slot.role);
  }
  return checked;
}

/// The deepest folder that holds all that was asked for and all that was found.
fs::path common_folder(const std::vector<fs::path>& paths) {
  std::optional<fs::path> common;
  for (const fs::path& path : paths) {
    std::error_code ignored;
    const fs::path folder =
        fs::is_directory(path, ignored) ? full_path(path) : full_path(path).parent_path();
    if (!common) common = folder;
    while (*folder.lexically_relative(*common).begin() == "..") common = common->parent_path();
  }
  return common.value_or("");
}

std::vector<fs::path> inputs_of(const LintOptions& options, const Found& found) {
  std::vector<fs::path> inputs = options.paths;
  for (const Material& material : found.materials)
    std::ranges::copy(files_of(material), std::back_inserter(inputs));
  return inputs;
}

class Linter {
 public:
  Linter(const LintOptions& options, const Context& context)
      : options_(options),
        context_(context),
        settings_(options),
        found_(discover(options, settings_)),
        root_(common_folder(inputs_of(options, found_))),
        files_(inputs_of(options, found_)) {
    if (options.baseline) static_cast<void>(baseline_at(*options.baseline));
    if (options.fix_folder) {
      fixer_.emplace(found_.materials, files_,
                     [this, folder = *options.fix_folder](const fs::path& file) {
                       return place_in(folder, file);
                     });
    }
  }

  LintResult run() && {
    std::optional<Baseline> written;
    if (options_.write_baseline) written.emplace(*options_.write_baseline, false);
    std::vector<LeftOut> unreadable = found_.unreadable;
    std::ranges::copy(for_each_loaded(found_.materials, context_,
                                      [&](const LoadedMaterial& loaded) { check(loaded); }),
                      std::back_inserter(unreadable));
    result_.skipped = unchecked(found_.left_out);
    result_.unreadable = unchecked(unreadable);
    if (written) {
      written->update(result_);
      written->stage(files_);
    }
    result_.written = files_.commit();
    return std::move(result_);
  }

 private:
  [[nodiscard]] fs::path place_in(const fs::path& folder, const fs::path& file) const {
    return folder / full_path(file).lexically_relative(root_);
  }

  const Baseline& baseline_at(const fs::path& file) {
    return baselines_.try_emplace(full_path(file), file, !options_.write_baseline).first->second;
  }

  void check(const LoadedMaterial& loaded) {
    const Material& material = *loaded.material;
    const Settings& settings = settings_.of_folder(files_of(material).front().parent_path());
    const Plane used = used_texels(loaded, context_);
    const Surface surface(loaded, used, settings.limits, context_);
    std::vector<std::pair<Finding, Verdict>> found;
    std::vector<Verdicts> verdicts = check_all(surface);
    for (std::size_t i = 0; i < verdicts.size(); ++i) {
      const Rule& rule = all_rules()[i];
      for (Verdict& verdict : verdicts[i]) {
        Finding finding = finding_for(rule, verdict, material, settings);
        if (finding.severity != Severity::off) {
          found.emplace_back(std::move(finding), std::move(verdict));
        } else if (rule.name == "non-finite" && verdict.fraction > 0 &&
                   finding.standing != Standing::waived) {
          warn(context_, "{}: {}", finding.file.string(),
               finding.message);  // Too few to count, but one can be too many.
        }
      }
    }
    add_material(loaded, used, found);
    if (fixer_) {
      const auto left = fixer_->fix(loaded, used, settings, context_);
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

  void add_material(const LoadedMaterial& loaded, const Plane& used,
                    const std::vector<std::pair<Finding, Verdict>>& found) {
    std::vector<const Map*> maps;
    for (const MapView& view : loaded.views) maps.push_back(view.map);
    for (const Map& map : loaded.material->maps) {
      if (std::ranges::count(maps, &map) > 0) continue;
      if (loaded.missing.contains(map.slot.role) && !map.slot.tentative) maps.push_back(&map);
      if (!loaded.missing.contains(map.slot.role) && map.slot.tentative &&
          map.slot.role == Role::metallic) {
        found_.left_out.push_back(
            {map.source.file, "it is in colour, so it is a set of masks and not a metallic map"});
      }
    }
    CheckedMaterial& checked = result_.materials.emplace_back(describe(*loaded.material, maps));
    for (std::size_t i = 0;
         i < loaded.views.size() && (options_.previews || options_.overlay_folder); ++i) {
      const MapView& view = loaded.views[i];
      std::vector<const Verdict*> faults;
      for (const auto& [finding, verdict] : found) {
        if (verdict.view == &view && verdict.faults && finding.standing != Standing::waived)
          faults.push_back(&verdict);
      }
      const std::optional<Plane> marks =
          faults.empty() ? std::nullopt : std::optional(marks_of(view, faults));
      if (options_.previews) checked.maps[i].preview = preview_of(view, used, marks);
      if (options_.overlay_folder && marks && view.raster)
        add_overlay(*options_.overlay_folder, view, *marks);
    }
  }

  void add_overlay(const fs::path& folder, const MapView& view, const Plane& marks) {
    fs::path file = place_in(folder, view.map->source.file).replace_extension();
    const int number = ++overlays_[file];
    file += number == 1 ? ".overlay.png" : fmt::format(".{}.overlay.png", number);
    files_.add(file, Encoded(png_from_raster(overlay(view, marks))).parts());
  }

  const LintOptions& options_;
  const Context& context_;
  SettingsFinder settings_;
  Found found_;
  fs::path root_;
  OutputFiles files_;
  std::optional<Fixer> fixer_;
  std::map<fs::path, Baseline> baselines_;
  std::map<fs::path, int> overlays_;
  /// Where each rule's finding for each source is in the result.
  std::map<std::pair<std::string, std::string>, std::size_t> places_;
  LintResult result_;
};

}  // namespace

LintResult lint(const LintOptions& options, const Context& context) {
  static_cast<void>(worker_count(context));
  return Linter(options, context).run();
}

LintResult find_materials(const LintOptions& options) {
  SettingsFinder settings(options);
  const Found found = discover(options, settings);
  LintResult result{.skipped = unchecked(found.left_out),
                    .unreadable = unchecked(found.unreadable)};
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
