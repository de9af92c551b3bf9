#pragma once

#include "scene/model.h"
#include "scene/sampler.h"

namespace pbrbake {

/// What the path tracer needs of a material.
struct LevelMaterial {
  Sampler albedo{splat(plain_albedo)};
  Sampler emission{};
  /// Set unless alpha is ignored.
  std::optional<Sampler> opacity{};
  /// Set for a cut-out, whose surface is gone where the opacity is below it.
  std::optional<float> cutoff{};
  std::optional<Sampler> transmission{};
  /// Only beside a transmission.
  Sampler metallic{};
  /// The F0 of the specular workflow.
  std::optional<Sampler> specular{};
  /// It gives off its albedo, and reflects nothing.
  bool unlit = false;

  [[nodiscard]] bool is_opaque() const { return !opacity && !transmission; }
  [[nodiscard]] const Sampler& glow() const { return unlit ? albedo : emission; }
};

/// One for each material, and then a plain one for parts that have none. Throws Error, naming the
/// file, if one of their pictures cannot be read.
[[nodiscard]] std::vector<LevelMaterial> load_level_materials(const Model& model,
                                                              std::vector<Material> materials,
                                                              const Context& context);

}  // namespace pbrbake
