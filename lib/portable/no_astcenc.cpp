// Stands in for codec/astc.cpp in a build without astcenc.

#include "codec/astc.h"
#include "core/report.h"

namespace pbrbake {
namespace {

[[noreturn]] void fail_without_astcenc() {
  fail(Fault::missing_library, "ASTC needs astcenc, and this pbrbake was built without that");
}

}  // namespace

void compress_astc(const Codec& /*codec*/, bool /*srgb*/, Quality /*quality*/, Image& /*rows*/,
                   std::span<std::uint8_t> /*blocks*/) {
  fail_without_astcenc();
}

void unpack_astc(const Packing& /*packing*/, std::span<const std::uint8_t> /*blocks*/,
                 Image& /*image*/, int /*top*/, int /*rows*/) {
  fail_without_astcenc();
}

bool has_hdr_blocks(const Codec& /*codec*/, std::span<const std::uint8_t> /*blocks*/) {
  fail_without_astcenc();
}

}  // namespace pbrbake
