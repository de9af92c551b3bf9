#pragma once

#include "io/record.h"

/// DirectDraw Surface, as Microsoft's DDS_HEADER and DDS_HEADER_DXT10 define it. Each face is
/// stored with all its levels before the next face, or the next layer.
namespace pbrbake {

struct DdsHeader {
  std::uint32_t magic = 0x20534444;  // "DDS "
  std::uint32_t size = 124;
  std::uint32_t flags = 0;
  std::uint32_t height = 0;
  std::uint32_t width = 0;
  std::uint32_t pitch = 0;
  std::uint32_t depth = 0;
  std::uint32_t levels = 0;
  RecordWords reserved{};
  std::uint32_t format_size = 32;
  std::uint32_t format_flags = 0;
  std::uint32_t four_cc = 0;
  std::uint32_t bits = 0;
  std::array<std::uint32_t, 4> masks{};
  std::array<std::uint32_t, 4> caps{};
  std::uint32_t unused = 0;
};
static_assert(sizeof(DdsHeader) == 128);

struct Dx10Header {
  std::uint32_t format = 0;
  std::uint32_t dimension = 0;
  std::uint32_t flags = 0;
  std::uint32_t array_size = 0;
  std::uint32_t alpha_mode = 0;
};

inline constexpr std::uint32_t required_flags = 0x1007;  // Caps, height, width and pixel format.
inline constexpr std::uint32_t pitch_flag = 0x8;
inline constexpr std::uint32_t linear_size_flag = 0x80000;
inline constexpr std::uint32_t levels_flag = 0x20000;
inline constexpr std::uint32_t depth_flag = 0x800000;
inline constexpr std::uint32_t format_alpha = 0x1;
inline constexpr std::uint32_t format_four_cc = 0x4;
inline constexpr std::uint32_t format_palette = 0x20;
inline constexpr std::uint32_t format_rgb = 0x40;
inline constexpr std::uint32_t format_luminance = 0x20000;
inline constexpr std::uint32_t format_signed = 0x80000;
inline constexpr std::uint32_t format_normal = 0x80000000;  // NVIDIA's.
inline constexpr std::uint32_t caps_complex = 0x8;
inline constexpr std::uint32_t caps_texture = 0x1000;
inline constexpr std::uint32_t caps_mips = 0x400000;
inline constexpr std::uint32_t caps2_cube = 0x200;
inline constexpr std::uint32_t caps2_all_faces = 0xFC00;
inline constexpr std::uint32_t caps2_volume = 0x200000;

inline constexpr std::uint32_t dx10_cube = 0x4;
inline constexpr std::uint32_t dx10_line = 2;
inline constexpr std::uint32_t dx10_picture = 3;
inline constexpr std::uint32_t dx10_volume = 4;

}  // namespace pbrbake
