#include "render/range_faults.h"

#include "lint/uv_groups.h"

namespace pbrbake {
namespace {

/// Puts into one channel the share of faults under each texel.
void add_shares(const Plane& faults, int channel, Image& shares, const Context& context) {
  const Size size = {shares.width(), shares.height()};
  const Plane fine = faults.resized(larger(faults.size(), size));
  const auto start = [](int index, int from, int to) {
    return static_cast<int>(1LL * index * to / from);
  };
  parallel_rows(context, fine.size().width, size.height, [&](int first, int end) {
    for (int y = first; y < end; ++y) {
      const int top = start(y, size.height, fine.size().height);
      const int bottom = start(y + 1, size.height, fine.size().height);
      for (int x = 0; x < size.width; ++x) {
        const int left = start(x, size.width, fine.size().width);
        const int right = start(x + 1, size.width, fine.size().width);
        std::ptrdiff_t count = 0;
        for (int row = top; row < bottom; ++row)
          count += std::count(fine.row(row) + left, fine.row(row) + right, 1);
        shares.texel(x, y)[channel] +=
            static_cast<float>(count) / static_cast<float>((bottom - top) * (right - left));
      }
    }
  });
}

void add_marks(const Verdict& verdict, int largest_side, RangeFaults& result,
               const Context& context) {
  const Plane faults = verdict.faults();
  const auto [width, height] = faults.size();
  const int step = (std::max(width, height) - 1) / largest_side + 1;
  const bool metal = verdict.mark == Mark::dark_metal;
  const bool in_albedo = verdict.view->role() == Role::albedo;
  for (const int view : {0, 1}) {
    // A metal's base colour is its F0 too.
    if (view == 0 ? !in_albedo : in_albedo && !metal) continue;
    std::optional<Image>& shares = result.shares.at(view);
    if (!shares) shares.emplace((width - 1) / step + 1, (height - 1) / step + 1, 3);
    add_shares(faults, verdict.mark == Mark::too_dark ? 0 : metal ? 2 : 1, *shares, context);
  }
}

}  // namespace

std::vector<const Rule*> previewed_rules() {
  std::vector<const Rule*> rules;
  for (const Rule& rule : range_rules) rules.push_back(&rule);
  rules.push_back(&rule_named("metallic-not-binary"));
  return rules;
}

RangeFaults find_range_faults(const LoadedMaterial& loaded, const Settings& settings,
                              int largest_side, const Context& context) {
  RangeFaults result;
  const Material& material = *loaded.material;
  if (material.may_be_glass || material.tinted) result.excused.insert("albedo-too-bright");
  const auto add = [&](const Rule& rule, const Verdict& verdict) {
    const auto chosen = settings.severities.find(rule.name);
    const bool waived = waiver_of(rule, verdict, material, settings) != nullptr;
    if (waived) result.excused.insert(rule.name);
    if (waived || (chosen != settings.severities.end() && chosen->second == Severity::off)) return;
    const Severity severity = severity_of(rule, verdict, settings);
    if (severity != Severity::off) {
      const Source& source = verdict.view->map->source;
      result.findings.push_back({.rule = std::string(rule.name),
                                 .severity = severity,
                                 .file = source.file,
                                 .part = source.part,
                                 .message = verdict.message});
    }
    const bool shows = rule.severity == Severity::error ? verdict.fraction > 0 : verdict.fires;
    if (shows && rule.name != "non-finite") add_marks(verdict, largest_side, result, context);
  };
  for (const LoadedMaterial& group : uv_groups(loaded, context)) {
    const ClassifiedMaterial surface(group, used_texels(group, context), settings.limits, context);
    for (const Rule* rule : previewed_rules()) {
      for (const Verdict& verdict : rule->check(surface)) {
        if (!verdict.view->borrowed) add(*rule, verdict);
      }
    }
  }
  return result;
}

}  // namespace pbrbake
