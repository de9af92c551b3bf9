#pragma once

#include "jobs/describe.h"
#include "trace/path_tracer.h"

/// What the jobs that trace a level share.
namespace pbrbake {

[[nodiscard]] Fields trace_fields(TraceOptions& options, int usual_samples);
[[nodiscard]] Fields content_fields(LightContent& content);

/// A model with its materials and its sky, ready for rays.
class LitLevel {
 public:
  /// Throws Error if a file cannot be read, and if the level `needs_light` and has none.
  LitLevel(const fs::path& model, const TraceOptions& options, const Adjustment& adjustment,
           bool needs_light, const Context& context)
      : LitLevel(load_model(model, context), options, adjustment, needs_light, context) {}

  [[nodiscard]] const Model& model() const { return geometry_.model(); }
  [[nodiscard]] const std::vector<Material>& materials() const { return materials_; }
  [[nodiscard]] const PathTracer& tracer() const { return tracer_; }
  /// The mean of the sky over each texel.
  [[nodiscard]] Cubemap sky_cube(int size, const Context& context) const;
  /// All that it was read from.
  [[nodiscard]] std::vector<fs::path> files() const;
  /// Of their content, and of how the sky is turned.
  [[nodiscard]] std::string hash() const;

 private:
  LitLevel(Model model, const TraceOptions& options, const Adjustment& adjustment, bool needs_light,
           const Context& context);

  TraceOptions options_;
  std::vector<Material> materials_;
  std::vector<LevelMaterial> surfaces_;
  std::optional<SkyAndLights> sky_;
  /// Takes the sky to the model's axes.
  Adjustment adjustment_;
  LevelGeometry geometry_;
  PathTracer tracer_;
};

}  // namespace pbrbake
