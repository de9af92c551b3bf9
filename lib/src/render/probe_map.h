#pragma once

#include "probe/survey.h"

namespace pbrbake {

[[nodiscard]] ProbeMap map_probes(const ProbeScene& scene, const ProbeMapOptions& options,
                                  const Context& context = {});

}  // namespace pbrbake
