#include "pbrbake/lint.h"

#include "core/report.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/own_files.h"
#include "lint/baseline.h"
#include "lint/budgets.h"
#include "lint/fixer.h"
#include "lint/green_votes.h"
#include "lint/pictures.h"
#include "lint/uv_groups.h"
#include "lint/waiver_use.h"
#include "project/engines/imports.h"
#include "project/project.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// It lists the views first, in their order.
CheckedMaterial describe(const LoadedMaterial& loaded) {
  CheckedMaterial checked{.name = loaded.material->name, .workflow = "none"};
  if (!loaded.material->model_files.empty()) checked.file = loaded.material->model_files.front();
  for (const auto* views : {&loaded.views, &loaded.others}) {
    for (const MapView& view : *views) {
      // A model's missing picture is listed already, as one that cannot be read.
      if (views == &loaded.others && !view.map->source.has_texels() &&
          !is_from_engine(*loaded.material))
        continue;
      checked.maps.push_back(
          {view.map->source.file, view.map->source.part, slot_text(view.map->slot)});
      if (view.role() == Role::metallic || view.role() == Role::specular)
        checked.workflow = name_of(view.role());
    }
  }
  return checked;
}

LintResult result_before_texels(const Found& found) {
  return {.skipped = found.left_out, .unreadable = found.unreadable, .unrelated = found.unrelated};
}

/// Returns whether it proved to be a material.
bool note_refuted(const LoadedMaterial& loaded, LintResult& result) {
  const bool is_material = !loaded.views.empty() || !loaded.others.empty();
  for (const SkippedFile& one : loaded.refuted) {
    result.skipped.push_back(one);
    if (!is_material) result.unrelated.insert(one.file);
  }
  return is_material;
}

/// Lists a file once, and not at all if some material does check it.
void settle_skipped(LintResult& result) {
  std::set<fs::path> checked;
  for (const CheckedMaterial& material : result.materials) {
    for (const MapUse& map : material.maps) {
      if (map.part.empty()) checked.insert(full_path(map.file));
    }
  }
  std::set<std::pair<fs::path, std::string>> listed;
  std::erase_if(result.skipped, [&](const SkippedFile& one) {
    const fs::path file = full_path(one.file);
    return checked.contains(file) || !listed.emplace(file, one.reason).second;
  });
}

class Linter {
 public:
  Linter(const MaterialSources& sources, const LintOptions& options, const Context& context)
      : options_(options),
        context_(context),
        project_(sources, options.fix_folder, options.preset, context, true),
        files_(project_.inputs(), context),
        waivers_(sources.paths) {
    if (options.baseline) static_cast<void>(baseline_at(*options.baseline));
    if (options.fix_folder) {
      copies_.emplace(
          project_.found().materials, files_,
          [this, folder = *options.fix_folder](const fs::path& file) {
            return project_.place_in(folder, file);
          },
          Copies::Of::changed_files);
    }
  }

  LintResult run() && {
    std::optional<Baseline> written;
    if (options_.write_baseline) written.emplace(*options_.write_baseline, false, context_);
    const Found& found = project_.found();
    result_ = result_before_texels(found);
    const auto check_one = [&](const LoadedMaterial& loaded) { check(loaded); };
    std::ranges::copy(for_each_loaded(found.materials, context_, check_one, true),
                      std::back_inserter(result_.unreadable));
    if (copies_) close(*copies_);
    remove_old_overlays();
    settle_green();
    settle_skipped(result_);
    add_unchecked();
    for (auto& [finding, settings] : check_budgets(result_, project_, context_))
      add_plain_finding(std::move(finding), *settings, true);
    waivers_.warn_of_idle(found, result_, context_);
    if (written) {
      written->update(result_);
      written->stage(files_);
    }
    result_.written = files_.commit();
    for (const auto& [file, baseline] : baselines_) result_.baselines.push_back(file);
    return std::move(result_);
  }

 private:
  Baseline& baseline_at(const fs::path& file) {
    return baselines_.try_emplace(full_path(file), file, !options_.write_baseline, context_)
        .first->second;
  }

  Settings settings_for(const LoadedMaterial& loaded) {
    const Settings& settings = project_.settings_of(*loaded.material);
    waivers_.note_settings(settings);
    const bool wet = std::ranges::any_of(loaded.views, [&](const MapView& view) {
      return (view.raster && view.raster->wet) || settings.is_wet(view.map->source.file);
    });
    return wet || options_.wet ? settings.when_wet() : settings;
  }

  void check(const LoadedMaterial& loaded) {
    if (note_refuted(loaded, result_)) {
      const Settings settings = settings_for(loaded);
      CheckedMaterial checked = describe(loaded);
      for (const LoadedMaterial& group : uv_groups(loaded, context_))
        check_group(group, loaded, settings, checked);
      result_.materials.push_back(std::move(checked));
    }
    if (copies_) copies_->finish(*loaded.material, context_);
  }

  /// With the import settings, so that the copies are judged as the originals were.
  void close(Copies& copies) {
    copies.close(context_);
    std::set<fs::path> done;
    for (const Material& material : project_.found().materials) {
      for (const fs::path& file : files_of(material)) {
        if (!done.insert(full_path(file)).second) continue;
        for (const fs::path& sidecar : sidecars_of(file))
          copies.add_sidecar(file, sidecar, context_);
      }
    }
  }

  void add_unchecked() {
    for (const auto& [file, reason, cause] : result_.skipped) {
      if (!is_picture_name(file)) continue;
      add_plain_finding({.rule = "picture-not-checked",
                         .severity = Severity::error,
                         .file = file,
                         .fraction = 1,
                         .message = printable(reason)},
                        project_.settings_in(file.parent_path()), options_.require_checked);
    }
  }

  /// For a rule that is about no map. Unless it `counts`, it only keeps its waiver in use.
  void add_plain_finding(Finding finding, const Settings& settings, bool counts) {
    waivers_.note_settings(settings);
    if (const auto chosen = settings.severities.find(finding.rule);
        chosen != settings.severities.end())
      finding.severity = chosen->second;
    const Waiver* waiver = settings.waiver_for(finding.file, finding.rule);
    if (counts || waiver != nullptr) settle_standing(finding, waiver, settings);
    const Source source{finding.file, finding.part};
    if (counts && finding.severity != Severity::off) add_finding(std::move(finding), source);
  }

  void settle_green() {
    green_.complete(project_, context_);
    std::set<fs::path> told;
    for (Pending& one : pending_) {
      const bool down = green_.is_down(one.project);
      if (down && told.insert(one.project).second) {
        warn(context_, "green-down-assumed",
             "most normal maps like {} have green down, so that is taken as the rule. normal_green "
             "in the settings says so for good.",
             one.finding.file);
      }
      if (down == one.if_green_down) add_finding(std::move(one.finding), one.source);
    }
  }

  /// `checked` lists the views of `whole` first, in their order.
  void check_group(const LoadedMaterial& loaded, const LoadedMaterial& whole,
                   const Settings& settings, CheckedMaterial& checked) {
    const Plane used = used_texels(loaded, context_);
    const ClassifiedMaterial surface(loaded, used, settings.limits, context_);
    if (surface.metallic != nullptr && loaded.find(Role::albedo) == nullptr &&
        loaded.material->model_files.empty() && !loaded.missing.contains(Role::albedo)) {
      warn(naming(surface.metallic->map->source.file, context_), "no-albedo",
           "no albedo of its name was found, so the colour of its metals is not checked");
    }
    std::vector<std::pair<Finding, Verdict>> found = findings_in(surface, settings);
    for (const MapView& view : loaded.views) {
      const auto place = std::ranges::find(whole.views, view.map, &MapView::map);
      if (!view.borrowed)
        add_pictures(view, used, found, checked.maps[place - whole.views.begin()]);
    }
    if (const auto& [layout, densities] = surface.uvs();
        !densities.empty() && (!checked.texel_density || layout.view->role() == Role::albedo))
      checked.texel_density = densities.below(0.5);
    const Mended mended =
        copies_ ? fix(loaded, found, used, settings, *copies_, context_) : Mended();
    for (auto& [finding, verdict] : found) {
      const Source& source = verdict.view->map->source;
      if (const auto done = mended.find({finding.rule, source.key()}); done != mended.end()) {
        if (finding.standing == Standing::open) finding.standing = Standing::fixed;
        finding.message += ". " + done->second;
      }
      if (verdict.if_green_down) {
        green_.add(*loaded.material, source, !*verdict.if_green_down);
        pending_.push_back(
            {std::move(finding), source, loaded.material->project, *verdict.if_green_down});
      } else {
        add_finding(std::move(finding), source);
      }
    }
  }

  std::vector<std::pair<Finding, Verdict>> findings_in(const ClassifiedMaterial& surface,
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
          warn(naming(finding.file, context_), "unchecked-map", "{}", finding.message);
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
    finding.material_index = result_.materials.size();
    settle_standing(finding, waiver_of(rule, verdict, material, settings), settings);
    return finding;
  }

  void settle_standing(Finding& finding, const Waiver* waiver, const Settings& settings) {
    finding.settings = settings.read_from;
    const std::optional<fs::path>& baseline =
        options_.baseline ? options_.baseline : settings.baseline;
    if (waiver != nullptr) {
      finding.standing = Standing::waived;
      finding.reason = waiver->reason;
      if (finding.severity != Severity::off) waivers_.note_used(settings, *waiver);
    } else if (options_.write_baseline || (baseline && baseline_at(*baseline).knows(finding))) {
      finding.standing = Standing::baselined;
    }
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

  void add_pictures(const MapView& view, const Plane& used,
                    std::vector<std::pair<Finding, Verdict>>& found, MapUse& use) {
    if (!options_.previews && !options_.overlay_folder) return;
    MapPreview preview = options_.previews ? preview_of(view, used) : MapPreview();
    std::vector<const Verdict*> faults;
    for (const auto& [finding, verdict] : found) {
      if (verdict.view != &view || !verdict.faults || finding.standing == Standing::waived)
        continue;
      if (options_.previews) preview.overlays[finding.rule] = small_overlay(verdict);
      // The range rules come first. Their marks are not mixed with a lesser rule's.
      if (faults.empty() || rule_named(finding.rule).severity == Severity::error)
        faults.push_back(&verdict);
    }
    if (options_.previews) use.preview = std::make_shared<MapPreview>(std::move(preview));
    if (!options_.overlay_folder || !view.raster) return;
    const fs::path stem =
        project_.place_in(*options_.overlay_folder, view.map->source.file).replace_extension();
    int& count = overlays_[stem];
    if (faults.empty()) return;
    files_.add(overlay_file(stem, ++count),
               {as_bytes(png_from_raster(overlay(view, marks_of(view, faults))))});
    for (auto& [finding, verdict] : found) {
      if (std::ranges::count(faults, &verdict) > 0) finding.overlay = overlay_file(stem, count);
    }
  }

  static fs::path overlay_file(fs::path stem, int number) {
    return stem += number == 1 ? ".overlay.png" : fmt::format(".{}.overlay.png", number);
  }

  /// They would show faults that have been mended.
  void remove_old_overlays() {
    for (auto [stem, count] : overlays_) {
      while (remove_leftover(files_, overlay_file(stem, count + 1), context_)) ++count;
    }
  }

  const LintOptions& options_;
  const Context& context_;
  Project project_;
  OutputFiles files_;
  WaiverUse waivers_;
  std::optional<Copies> copies_;
  std::map<fs::path, Baseline> baselines_;
  /// For each picture that was checked, the start of its overlays' names and their number.
  std::map<fs::path, int> overlays_;
  /// Where each rule's finding for each source is in the result.
  std::map<std::pair<std::string, std::string>, std::size_t> places_;
  /// A finding that waits for the project's votes on green.
  struct Pending {
    Finding finding;
    Source source;
    fs::path project;
    bool if_green_down;
  };
  std::vector<Pending> pending_;
  GreenVotes green_;
  LintResult result_;
};

}  // namespace

LintResult lint(const MaterialSources& sources, const LintOptions& options,
                const Context& context) {
  static_cast<void>(worker_count(context));
  return Linter(sources, options, with_allowed_paths(context, sources)).run();
}

LintResult find_materials(const MaterialSources& sources, const Context& context) {
  const Context allowing = with_allowed_paths(context, sources);
  const Project project(sources, {}, {}, allowing, true);
  LintResult result = result_before_texels(project.found());
  // A picture that cannot be read keeps the role of its name.
  const auto add = [&](const LoadedMaterial& loaded) {
    if (note_refuted(loaded, result)) result.materials.push_back(describe(loaded));
  };
  for (const auto& [file, reason, cause] :
       for_each_loaded(project.found().materials, allowing, add)) {
    warn(naming(file, allowing), "unchecked-map", "cannot be read, so only its name counts: {}",
         reason);
  }
  settle_skipped(result);
  return result;
}

}  // namespace pbrbake
