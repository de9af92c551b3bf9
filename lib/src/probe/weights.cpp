// Lagarde's weights for two probes are in the ratio of their odds, (1 − d)/d. Taking the odds for
// any number keeps what his formula has, that a probe is alone in its inner range and gone at its
// outer, and loses its jumps. Two odds are both infinite only where inner ranges meet, so there the
// larger probe first gives way to the smaller.

#include "probe/weights.h"

#include "core/report.h"

namespace pbrbake {
namespace {

/// Inner ranges that are less than this share of a fade apart count as meeting. Otherwise the
/// weights would change too steeply between them.
constexpr double least_gap = 0.05;
constexpr double same_size = 1.01;

double presence(const Probe& probe, Vec3 at) {
  return 1 - influence_at(probe.influence, probe.inner, at);
}

/// Going to and fro between two convex sets leads to their nearest points.
bool inner_ranges_meet(const Probe& a, const Probe& b) {
  if (length(a.influence.box.centre - b.influence.box.centre) >
      length(a.influence.box.half_size) + length(b.influence.box.half_size))
    return false;
  std::array inner = {a.influence, b.influence};
  inner[0].box.half_size = a.inner;
  inner[1].box.half_size = b.inner;
  Vec3 in_a = a.influence.box.centre;
  for (int step = 0; step < 100000; ++step) {
    const Vec3 in_b = inner[1].nearest_to(in_a);
    if (std::max(presence(b, in_a), presence(a, in_b)) > 1 - least_gap) return true;
    const Vec3 next = inner[0].nearest_to(in_b);
    if (length(next - std::exchange(in_a, next)) < 1e-7 * a.size()) break;
  }
  return false;
}

}  // namespace

void find_rivals(std::vector<Probe>& probes) {
  for (std::size_t i = 0; i < probes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!inner_ranges_meet(probes[i], probes[j])) continue;
      const double ratio = probes[i].size() / probes[j].size();
      const double share = ratio > same_size ? 1 : ratio < 1 / same_size ? 0 : 0.5;
      probes[i].rivals.emplace_back(j, share);
      probes[j].rivals.emplace_back(i, 1 - share);
    }
  }
}

std::vector<Weighted> weights_at(const std::vector<Probe>& probes, Vec3 at) {
  std::vector<Weighted> weights;
  double total = 0;
  for (const Probe& probe : probes) {
    double own = presence(probe, at);
    if (own == 0) continue;
    for (const auto& [rival, share] : probe.rivals) own *= 1 - share * presence(probes[rival], at);
    if (own == 1) return {{&probe, 1}};
    if (own > 0)
      total += weights.emplace_back(Weighted{&probe, own / (1 - own) / probe.size()}).weight;
  }
  for (Weighted& one : weights) one.weight /= total;
  std::ranges::stable_sort(weights, std::greater(), &Weighted::weight);
  return weights;
}

std::vector<Weighted> required_weights_at(const SceneContent& scene, Vec3 at) {
  scene.require_probes();
  std::vector<Weighted> weights = weights_at(scene.probes, at);
  if (weights.empty()) {
    fail(Fault::unsuitable_input,
         "no probe of {} reaches {:g},{:g},{:g}.\n`pbrbake probe map` shows the gaps.", scene.file,
         at.x, at.y, at.z);
  }
  return weights;
}

std::vector<ProbeWeight> probe_weights(const ProbeScene& scene, const Position& at) {
  content_of(scene).require_probes();
  std::vector<ProbeWeight> named;
  for (const auto& [probe, weight] : weights_at(content_of(scene).probes, to_vec3(at)))
    named.push_back({probe->name, weight});
  return named;
}

}  // namespace pbrbake
