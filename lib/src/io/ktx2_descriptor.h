#pragma once

#include <cstdint>
#include <vector>

#include "io/gpu_texture.h"

namespace pbrbake {

/// The Khronos data format descriptor of a format that we write, with its size in front.
[[nodiscard]] std::vector<std::uint32_t> ktx2_descriptor(const GpuFormat& format);

}  // namespace pbrbake
