#include "probe/probe_view.h"

namespace pbrbake {

ProbeView::ProbeView(const Probe& probe, LoadedTexture loaded)
    : probe_(&probe),
      cube_(std::move(loaded.texture)),
      lights_(std::move(loaded.lights)),
      sampler_(std::vector<Cubemap>(cube_.levels.begin(), cube_.levels.end())),
      tracer_(probe.parallax_mesh ? std::make_shared<Tracer>(*probe.parallax_mesh) : nullptr) {}

Float4 ProbeView::light(Vec3 direction, float lod) const {
  const bool stretch = cube_.recipe && cube_.recipe->edge == Edge::stretch;
  return sampler_.at(
      stretch ? stretch_direction(to_float4(direction), size(), lod) : to_float4(direction), lod);
}

std::optional<Vec3> ProbeView::corrected(Vec3 position, Vec3 ray) const {
  const auto towards = [&](double away) { return position + ray * away - probe_->position; };
  if (const auto hit = tracer_ ? tracer_->first_hit(position, ray) : std::nullopt)
    return towards(hit->distance);
  if (!probe_->parallax) return std::nullopt;
  if (const std::optional<double> away = probe_->parallax->exit(position, ray))
    return towards(*away);
  return std::nullopt;
}

}  // namespace pbrbake
