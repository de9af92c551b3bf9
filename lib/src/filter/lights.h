#pragma once

#include "pbrbake/lights.h"

namespace pbrbake {

/// `extract_lights` in place, for an RGB or RGBA panorama or cube.
[[nodiscard]] std::vector<DirectionalLight> take_out_lights(Shape shape, Image& image, int count,
                                                            const Context& context);

}  // namespace pbrbake
