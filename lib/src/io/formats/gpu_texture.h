#pragma once

#include <map>
#include <string>

#include "io/container.h"
#include "sphere/cube.h"

/// What DDS, KTX and KTX2 have in common.
namespace pbrbake {

/// Of one picture of a level.
inline std::size_t face_bytes(const Extent& extent, const Packing& packing, int level) {
  return packing.face_bytes(level_size(extent.width, level), level_size(extent.height, level));
}

/// What a header says. 0 counts as 1.
struct ClaimedExtent {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t faces = 0;
  std::uint32_t levels = 0;
  std::uint32_t layers = 0;
  std::uint32_t depth = 0;
};

/// Throws Error for numbers that a header should not claim. One layer is no array, and one slice no
/// volume. Levels below 1×1 are left out with a warning.
[[nodiscard]] Extent checked_extent(const ClaimedExtent& claimed, const Context& context);

/// For a file that ends early. Even salvaging throws Error if level 0 is not whole, or if it is a
/// prefiltered chain, whose levels mean something else when there are fewer.
void keep_whole_levels(Extent& extent, int whole, const Record& record, const Context& context);

/// Grading volumes, and those with a grid in their record, are held as one flat picture of their
/// slices. This gives the depth of such a volume, and otherwise 0.
[[nodiscard]] int flattened_depth(const FileRecord& record);

/// Leaves the layer or the slice that the options name. Without one, it makes such a volume that
/// picture, and throws Error for any other stack unless the whole is wanted.
void choose_layer(Decoded& decoded, const LoadOptions& options);

/// Describes the texture. The caller adds its levels.
[[nodiscard]] Decoded start_decoding(std::string container, const Packing& packing,
                                     const Extent& extent);

/// DDS and KTX do not say whether integers of 16 bits are sRGB. Those that pbrbake wrote are not.
void mark_own_words_linear(Decoded& decoded);

struct StoredLevel {
  Bytes bytes;  ///< From the first face on. They must reach to the end of the last.
  std::size_t face_stride = 0;
  std::size_t row_stride = 0;       ///< 0 if rows are not padded.
  const InputFile* file = nullptr;  ///< Set if the bytes are a file's, to release them after use.
};

[[nodiscard]] Image unpack_level(const Packing& packing, const Extent& extent, int level,
                                 const StoredLevel& stored, const Context& context);

/// Ready to be written.
struct GpuTexture {
  Extent extent;
  GpuFormat format;
  EncodedTexture texels;
  FileRecord record;
};

[[nodiscard]] GpuTexture gpu_texture(const TextureOutput& output);

/// With the depth that the record gives a flat picture of slices.
[[nodiscard]] Extent stored_extent(Extent extent, const FileRecord& record);

inline std::size_t round_up_to(std::size_t size, std::size_t multiple) {
  return (size + multiple - 1) / multiple * multiple;
}

/// The keys and values of KTX and KTX2, which both store alike.
using KtxKeys = std::map<std::string, std::string, std::less<>>;

/// Adds the writer's name, the record, and any harmonics as Filament's key `sh`. Every value is
/// written as text.
[[nodiscard]] std::string write_ktx_keys(KtxKeys keys, const FileRecord& record,
                                         const std::optional<Harmonics>& harmonics = {});

/// Takes the record and the harmonics, swizzles, and turns a picture that is stored from the bottom
/// up or from the right.
void apply_ktx_keys(Bytes stored, Decoded& decoded, const Context& context,
                    bool big_endian = false);

}  // namespace pbrbake
