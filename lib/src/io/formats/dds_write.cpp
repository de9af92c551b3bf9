#include "io/formats/dds_header.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"

namespace pbrbake {

Encoded write_dds(const GpuTexture& texture, bool dx10) {
  const Extent& extent = texture.extent;
  const GpuFormat& format = texture.format;
  const Packing& packing = format.packing;
  const bool cube = extent.faces > 1;
  const bool mips = extent.levels > 1;
  const bool blocks = packing.codec->has_blocks();
  DdsHeader header{
      .flags = required_flags | (blocks ? linear_size_flag : pitch_flag) | (mips ? levels_flag : 0),
      .height = static_cast<std::uint32_t>(extent.height),
      .width = static_cast<std::uint32_t>(extent.width),
      .pitch =
          static_cast<std::uint32_t>(packing.face_bytes(extent.width, blocks ? extent.height : 1)),
      .levels = static_cast<std::uint32_t>(extent.levels),
      .reserved = record_words(texture.record),
      .format_flags = format_four_cc,
      .caps = {caps_texture | (mips ? caps_mips : 0) | (mips || cube ? caps_complex : 0),
               cube ? caps2_cube | caps2_all_faces : 0}};
  const bool volume = extent.depth > 0;
  if (volume) {
    header.flags |= depth_flag;
    header.depth = extent.depth;
    header.caps = {header.caps[0] | caps_complex, caps2_volume};
  }
  // Only that header has arrays.
  dx10 |= extent.layers > 0;
  std::string extension;
  if (!dx10 && packing.masks[0] != 0 && format.four_cc == 0 && packing.channels > 1) {
    header.format_flags = format_rgb | (packing.channels == 4 ? format_alpha : 0);
    header.bits = 8 * packing.bytes;
    for (int c = 0; c < packing.channels; ++c)
      header.masks[c] = static_cast<std::uint32_t>(packing.masks[c]);
  } else if (!dx10 && format.four_cc != 0) {
    header.four_cc = format.four_cc;
  } else {
    header.four_cc = four_cc_of("DX10");
    extension =
        raw_bytes(Dx10Header{format.dxgi, volume ? dx10_volume : dx10_picture, cube ? dx10_cube : 0,
                             static_cast<std::uint32_t>(std::max(extent.layers, 1))});
  }

  Encoded content(raw_bytes(header) + extension);
  for (int face = 0; face < extent.chains(); ++face) {
    for (const Bytes level : texture.texels.levels) {
      const std::size_t size = level.size() / extent.chains();
      content.append(level.subspan(face * size, size), texture.texels.memory);
    }
  }
  if (std::string trailer = record_trailer(texture.record); !trailer.empty())
    content.append(std::move(trailer));
  return content;
}

}  // namespace pbrbake
