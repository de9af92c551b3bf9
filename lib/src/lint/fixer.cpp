#include "core/report.h"
#include "lint/range.h"

namespace pbrbake {
namespace {

/// Mends one group of a material's maps, a rule at a time.
class Fixer {
 public:
  Fixer(LoadedMaterial loaded, const Plane& used, const Settings& settings, Copies& copies,
        const Context& context)
      : loaded_(std::move(loaded)),
        used_(used),
        settings_(settings),
        copies_(copies),
        context_(context) {}

  void mend() {
    auto surface = as_mended();  // A material before may have shared a file.
    // Mending a specular map moves the borders of its metals, and with them what counts as a blend.
    constexpr std::size_t rounds = 3;
    for (std::size_t step = 0, sound = 0;
         step < rounds * range_rules.size() && sound < range_rules.size(); ++step) {
      const Rule& rule = range_rules[step % range_rules.size()];
      const Verdicts faults = faults_of(rule, *surface);
      sound = faults.empty() ? sound + 1 : 0;
      for (const Verdict& verdict : faults) {
        if (!mend_factor(rule, verdict)) mend_texels(verdict);
      }
      if (!faults.empty()) surface = as_mended();
    }
  }

  std::set<std::pair<std::string_view, std::string>> faults_left() {
    const auto surface = as_mended();
    std::set<std::pair<std::string_view, std::string>> left;
    for (const Rule& rule : range_rules) {
      for (const Verdict& verdict : faults_of(rule, *surface)) {
        const Map& map = *verdict.view->map;
        left.emplace(rule.name, map.source.key());
        warn(naming(map.source.file, context_), "not-fixed", "its copy still breaks {}{}",
             rule.name,
             map.source.has_texels() || !map.factor_place.empty()
                 ? ""
                 : phrase(", as <fix> changes no engine's material"));
      }
    }
    return left;
  }

 private:
  [[nodiscard]] Verdicts faults_of(const Rule& rule, const ClassifiedMaterial& surface) const {
    Verdicts verdicts = rule.check(surface);
    std::erase_if(verdicts, [&](const Verdict& verdict) {
      return verdict.view->borrowed || verdict.doubted != nullptr ||
             severity_of(rule, verdict, settings_) == Severity::off ||
             waiver_of(rule, verdict, *loaded_.material, settings_) != nullptr;
    });
    return verdicts;
  }

  std::unique_ptr<ClassifiedMaterial> as_mended() {
    for (MapView& view : loaded_.views) {
      if (!view.raster || view.borrowed) continue;
      if (const auto& mended = copies_.changed(view.map->source)) view.raster = mended;
    }
    return std::make_unique<ClassifiedMaterial>(loaded_, used_, settings_.limits, context_);
  }

  void mend_texels(const Verdict& verdict) {
    const MapView& view = *verdict.view;
    // Within a glTF file, a picture must keep its format.
    if (!view.raster || (view.map->source.image && !keeps_container(*view.raster))) return;
    const auto raster = std::make_shared<Raster>(copy_of(*view.raster));
    verdict.mend(*raster);
    copies_.changed(view.map->source) = raster;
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

  /// Returns false if it is the texels that must change. A glTF factor is lifted if it makes most
  /// of a picture too dark, since no texel can be brighter than its factor.
  bool mend_factor(const Rule& rule, const Verdict& verdict) {
    MapView& view = loaded_.views[verdict.view - loaded_.views.data()];
    Map map = *view.map;
    if (map.factor_place.empty()) return false;
    if (!view.raster) {
      map.factor = mended_constant(rule, view);
    } else if (const float peak = max3(map.factor);
               verdict.mark == Mark::too_dark && verdict.fraction > 0.5 && peak < 1) {
      const double gain = srgb_decode((verdict.allowed[0] + 1) / 255) /
                          std::max(srgb_decode(verdict.worst / 255), 1e-6);
      map.factor =
          peak > 0 ? map.factor / peak * std::min(peak * static_cast<float>(gain), 1.0F) : splat(1);
    } else {
      return false;
    }
    copies_.set_factor(*loaded_.material, map);
    view.map = &mended_maps_.emplace_back(std::move(map));
    return true;
  }

  LoadedMaterial loaded_;
  std::deque<Map> mended_maps_;
  const Plane& used_;
  const Settings& settings_;
  Copies& copies_;
  const Context& context_;
};

}  // namespace

std::set<std::pair<std::string_view, std::string>> fix(LoadedMaterial loaded, const Plane& used,
                                                       const Settings& settings, Copies& copies,
                                                       const Context& context) {
  Fixer fixer(std::move(loaded), used, settings, copies, context);
  fixer.mend();
  return fixer.faults_left();
}

}  // namespace pbrbake
