#include "lint/fixer.h"

#include "core/report.h"
#include "core/text.h"
#include "project/engines/imports.h"

namespace pbrbake {
namespace {

constexpr std::string_view green_rule = "normal-green-flipped";
constexpr std::string_view srgb_rule = "data-imported-as-srgb";

/// How far the used texels of a map have moved, each by its channel that moved most, in codes.
struct Movement {
  std::size_t texels = 0;
  std::size_t moved = 0;
  std::size_t too_far = 0;
  double sum = 0;
  int most = 0;

  /// So many may move by any amount. More could be a line or a letter.
  static constexpr std::size_t stray_texels = 16;

  [[nodiscard]] bool changes_look() const {
    return too_far > std::clamp<std::size_t>(texels / 100, 0, stray_texels);
  }
  [[nodiscard]] std::string text() const {
    if (texels == 1) return fmt::format("its colour by {} codes", most);
    return fmt::format(
        "{} of its texels, by {:.0f} codes on average and {} at most",
        percent(static_cast<double>(moved) / static_cast<double>(std::max<std::size_t>(texels, 1))),
        sum / static_cast<double>(std::max<std::size_t>(moved, 1)), most);
  }
};

Movement movement_of(MapView before, MapView after, const Plane& used, double limit,
                     const Context& context) {
  // A picture may serve other materials too, so it is compared without this one's tint.
  Map plain = *before.map;
  plain.factor = splat(1);
  plain.offset = Float4{};
  if (max3(abs4(before.map->factor - after.map->factor)) == 0) before.map = after.map = &plain;
  const Size size = before.size();
  std::vector<Movement> rows(size.height);
  before.for_each_row(size, context, [&](int y, std::span<const Float4> old) {
    std::vector<Float4> now(size.width);
    after.read(size, y, now.data());
    Movement& row = rows[y];
    for (int x = 0; x < size.width; ++x) {
      if ((before.raster && used.at(size, x, y) == 0) || !std::isfinite(sum3(old[x]))) continue;
      int step = 0;
      for (int c = 0; c < 3; ++c)
        step = std::max(step, std::abs(srgb_code(now[x][c]) - srgb_code(old[x][c])));
      row = {row.texels + 1, row.moved + (step > 0 ? 1 : 0), row.too_far + (step > limit ? 1 : 0),
             row.sum + step, std::max(row.most, step)};
    }
  });
  Movement all;
  for (const Movement& row : rows) {
    all = {all.texels + row.texels, all.moved + row.moved, all.too_far + row.too_far,
           all.sum + row.sum, std::max(all.most, row.most)};
  }
  return all;
}

/// Why the texels of a picture must stay as they are. Empty if they need not.
std::string_view why_kept(const Verdict& verdict) {
  const Map& map = *verdict.view->map;
  if (!verdict.view->raster)
    return map.factor_place.empty() ? "it is a value in an engine's material" : "";
  if (map.shared) return "the picture has other uses too";
  if (verdict.flat) return "the picture is a stencil, such as a shadow";
  if (max3(abs4(map.offset)) > 0 || max3(-map.factor) > 0) return "its material remaps the picture";
  return map.source.image && !keeps_container(*verdict.view->raster)
             ? "a picture within a model must keep its format"
             : "";
}

/// Mends one group of a material's maps, a rule at a time.
class Fixer {
 public:
  Fixer(const LoadedMaterial& original, const Plane& used, const Settings& settings, Copies& copies,
        const Context& context)
      : original_(original),
        loaded_(original),
        used_(used),
        settings_(settings),
        copies_(copies),
        context_(context) {}

  void mend() {
    surface_ = as_mended();  // A material before may have shared a file.
    // Mending a specular map moves the borders of its metals, and with them what counts as a blend.
    constexpr std::size_t rounds = 3;
    for (std::size_t step = 0, sound = 0;
         step < rounds * range_rules.size() && sound < range_rules.size(); ++step)
      sound = mend(range_rules[step % range_rules.size()]) ? 0 : sound + 1;
    mend(rule_named(green_rule));
  }

  /// What was done about a fault of the original. Unset, with a warning, if the copy still has it.
  std::optional<std::string> outcome(const Rule& rule, const Verdict& fault) {
    const std::size_t index = index_of(fault, original_);
    const Map& map = *fault.view->map;
    const auto is_it = [&](const Verdict& verdict) { return index_of(verdict, loaded_) == index; };
    if (std::ranges::none_of(faults_of(rule), is_it)) {
      const bool renamed = fault.view->raster && !keeps_container(*fault.view->raster);
      return fmt::format("The fix {}{}",
                         rule.name == green_rule ? "inverted its green"
                         : rule.name == "non-finite"
                             ? "replaced them"
                             : "moved " + movement(index, loaded_.views[index]).text(),
                         renamed ? ". The copy has another format, so delete the original and its "
                                   ".meta when you take it"
                                 : "");
    }
    const auto refused = refused_.find({rule.name, index});
    const std::string_view kept = why_kept(fault);
    warn(naming(map.source.file, context_), "not-fixed", "<fix> has left a fault: {} in {}, {}",
         rule.name, printable(original_.material->name),
         refused != refused_.end() ? fmt::format("as mending it would change the look, and move {}",
                                                 refused->second.text())
         : kept.empty()            ? "as the copy would still have it"
                                   : fmt::format("as {}", kept));
    return std::nullopt;
  }

 private:
  static std::size_t index_of(const Verdict& verdict, const LoadedMaterial& material) {
    return verdict.view - material.views.data();
  }

  [[nodiscard]] Verdicts faults_of(const Rule& rule) const {
    Verdicts verdicts = rule.check(*surface_);
    std::erase_if(verdicts, [&](const Verdict& verdict) {
      return !verdict.mend || verdict.view->borrowed || verdict.doubted != nullptr ||
             severity_of(rule, verdict, settings_) == Severity::off ||
             waiver_of(rule, verdict, *loaded_.material, settings_) != nullptr;
    });
    return verdicts;
  }

  [[nodiscard]] Movement movement(std::size_t index, const MapView& mended) const {
    return movement_of(original_.views[index], mended, used_, settings_.limits.fix_move_max,
                       context_);
  }

  std::unique_ptr<ClassifiedMaterial> as_mended() {
    for (MapView& view : loaded_.views) {
      if (!view.raster || view.borrowed) continue;
      if (const auto& mended = copies_.changed(view.map->source)) view.raster = mended;
    }
    return std::make_unique<ClassifiedMaterial>(loaded_, used_, settings_.limits, context_);
  }

  /// Returns whether it changed anything.
  bool mend(const Rule& rule) {
    bool changed = false;
    for (const Verdict& verdict : faults_of(rule)) {
      const std::size_t index = index_of(verdict, loaded_);
      if (refused_.contains({rule.name, index})) continue;
      const std::optional<MapView> mended = mended_view(rule, verdict);
      if (!mended) continue;
      if (rule.severity == Severity::error && rule.name != "non-finite") {
        if (const Movement moved = movement(index, *mended); moved.changes_look()) {
          refused_[{rule.name, index}] = moved;
          continue;
        }
      }
      if (mended->raster != verdict.view->raster)
        copies_.changed(mended->map->source) = mended->raster;
      if (mended->map != verdict.view->map) copies_.set_factor(*loaded_.material, *mended->map);
      loaded_.views[index].map = mended->map;
      changed = true;
    }
    if (changed) surface_ = as_mended();
    return changed;
  }

  /// A constant is mended as a picture of one texel.
  [[nodiscard]] Float4 mended_constant(const Rule& rule, const MapView& view) const {
    Map plain = *view.map;
    plain.factor = splat(1);
    const auto texel = std::make_shared<Raster>(blank_raster(1, 1, 3, Raster::Depth::floats));
    const std::span values(static_cast<float*>(texel->memory.get()), 3);
    for (int c = 0; c < 3; ++c) values[c] = view.map->factor[c];
    LoadedMaterial trial = loaded_;
    trial.views[&view - loaded_.views.data()] = {&plain, texel};
    const ClassifiedMaterial surface(trial, used_, settings_.limits, context_);
    for (const Verdict& verdict : rule.check(surface)) verdict.mend(*texel);
    return saturate(Float4{values[0], values[1], values[2], 1});
  }

  /// With another factor or other texels. Unset if its file has no place for either. A glTF factor
  /// is lifted if it makes most of a picture too dark, since no texel can be brighter than its
  /// factor.
  std::optional<MapView> mended_view(const Rule& rule, const Verdict& verdict) {
    const MapView& view = *verdict.view;
    Map map = *view.map;
    const float peak = max3(map.factor);
    if (!map.factor_place.empty() && !view.raster) {
      map.factor = mended_constant(rule, view);
    } else if (!map.factor_place.empty() && verdict.worst < verdict.allowed[0] &&
               verdict.fraction > 0.5 && peak < 1) {
      const double gain = srgb_decode((verdict.allowed[0] + 1) / 255) /
                          std::max(srgb_decode(verdict.worst / 255), 1e-6);
      map.factor =
          peak > 0 ? map.factor / peak * std::min(peak * static_cast<float>(gain), 1.0F) : splat(1);
    } else if (view.raster && why_kept(verdict).empty()) {
      const auto raster = std::make_shared<Raster>(copy_of(*view.raster));
      verdict.mend(*raster);
      return MapView{view.map, raster};
    } else {
      return std::nullopt;
    }
    return MapView{&mended_maps_.emplace_back(std::move(map)), view.raster};
  }

  const LoadedMaterial& original_;
  LoadedMaterial loaded_;
  std::unique_ptr<ClassifiedMaterial> surface_;
  std::deque<Map> mended_maps_;
  /// What would have changed the look, by rule and view.
  std::map<std::pair<std::string_view, std::size_t>, Movement> refused_;
  const Plane& used_;
  const Settings& settings_;
  Copies& copies_;
  const Context& context_;
};

/// Returns whether the copy of a map's .meta has sRGB off.
bool mend_import(const Map& map, Copies& copies, const Context& context) {
  const std::filesystem::path meta = std::filesystem::path(map.source.file) += ".meta";
  if (std::error_code ignored; !exists(meta, ignored) || !map.doubt.empty()) return false;
  if (map.shared) {
    warn(naming(map.source.file, context), "not-fixed",
         "<fix> has left a fault: {}, as another material may read the picture as colour",
         srgb_rule);
    return false;
  }
  const auto text = without_srgb(
      reading_file(meta, [&] { return std::string(as_text(InputFile(meta, context).bytes())); }));
  if (text) copies.change_sidecar(meta, *text);
  return text.has_value();
}

}  // namespace

Mended fix(const LoadedMaterial& loaded, std::span<const std::pair<Finding, Verdict>> faults,
           const Plane& used, const Settings& settings, Copies& copies, const Context& context) {
  Mended mended;
  std::optional<Fixer> fixer;
  for (const auto& [finding, verdict] : faults) {
    const Rule& rule = rule_named(finding.rule);
    const Map& map = *verdict.view->map;
    if (finding.standing == Standing::waived || verdict.doubted != nullptr) continue;
    if (rule.name == srgb_rule && mend_import(map, copies, context))
      mended[{rule.name, map.source.key()}] = "The fix turned sRGBTexture off in its .meta";
    if (!verdict.mend) continue;
    if (!fixer) fixer.emplace(loaded, used, settings, copies, context).mend();
    if (const auto done = fixer->outcome(rule, verdict))
      mended[{rule.name, map.source.key()}] = *done;
  }
  return mended;
}

}  // namespace pbrbake
