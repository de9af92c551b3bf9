#pragma once

#include "codec/texel_formats.h"
#include "core/input_file.h"

/// Errors that name what pbrbake does not read, and say what to do about it.
namespace pbrbake {

/// `api` says whose number it is.
[[noreturn]] void fail_unread_texels(std::uint32_t GpuFormat::* api, std::uint32_t number);

/// Throws Error if the content is of a kind of file that is well known, and that is not read.
void check_known_unread(Bytes content);

}  // namespace pbrbake
