#pragma once

#include "core/report.h"

namespace pbrbake {

/// Throws Error unless an option is within both ends.
inline void check_range(std::string_view name, double value, double least, double most) {
  if (!(value >= least && value <= most))
    fail("{} is {}, but must be from {} to {}", name, value, least, most);
}

}  // namespace pbrbake
