#pragma once

#include "pbrbake/preview.h"
#include "render/canvas.h"
#include "render/lighting.h"
#include "render/subject.h"
#include "shading/lookups.h"
#include "sphere/cube_sampler.h"

namespace pbrbake {

inline constexpr Rgb8 plain_backdrop = grey(38);

/// Draws objects on the CPU, as viewer/viewer.frag does on the GPU.
class Photographer {
 public:
  /// It refers to `lighting`. An unset light is off.
  Photographer(const Lighting& lighting, PreviewOptions options);

  /// A square. The backdrop is plain, or in a lit view may be the environment. There is one
  /// subject, unless the shape is the model.
  [[nodiscard]] Canvas shoot(std::vector<Subject> subjects, int size, bool show_environment,
                             const Context& context) const;

 private:
  class Shot;

  const Lighting& lighting_;
  PreviewOptions options_;
  CubeSampler specular_;
  CubeSampler diffuse_;
  /// Empty without rain.
  Lookup ripples_;
};

}  // namespace pbrbake
