#pragma once

#include "pbrbake/preview.h"
#include "render/canvas.h"
#include "render/lighting.h"
#include "render/preview_object.h"
#include "sphere/cube_sampler.h"

namespace pbrbake {

inline constexpr Rgb8 plain_backdrop = grey(38);

/// Draws objects on the CPU, as viewer/viewer.frag does on the GPU.
class CpuRenderer {
 public:
  /// It refers to `lighting`. An unset light is off.
  CpuRenderer(const Lighting& lighting, PreviewOptions options);

  /// A square. The backdrop is plain, or in a lit view may be the environment. There is one
  /// object, unless the shape is the model.
  [[nodiscard]] Canvas render(std::vector<PreviewObject> objects, int size, bool show_environment,
                              const Context& context) const;

 private:
  class Frame;

  const Lighting& lighting_;
  PreviewOptions options_;
  CubeSampler specular_;
  CubeSampler diffuse_;
  /// Constant without rain.
  Sampler ripples_;
};

}  // namespace pbrbake
