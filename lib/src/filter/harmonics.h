#pragma once

#include "pbrbake/irradiance.h"
#include "sphere/row_source.h"

namespace pbrbake {

/// `irradiance_harmonics` into `result`, as a source's rows go by. It does not check the texels.
[[nodiscard]] RowWork projecting(const RowSource& source, const HarmonicsOptions& options,
                                 Harmonics& result);

}  // namespace pbrbake
