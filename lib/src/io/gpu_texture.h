#pragma once

#include <map>
#include <string>

#include "io/container.h"
#include "sphere/cube.h"

/// What DDS, KTX and KTX2 have in common.
namespace pbrbake {

struct Extent {
  int width = 0;
  int height = 0;
  int faces = 1;
  int levels = 1;

  [[nodiscard]] std::size_t face_bytes(const Packing& packing, int level) const {
    return packing.face_bytes(level_size(width, level), level_size(height, level));
  }
};

/// Throws Error for numbers that a header should not claim. No faces or levels count as one, and
/// levels below 1×1 are left out with a warning.
[[nodiscard]] Extent checked_extent(std::uint32_t width, std::uint32_t height, std::uint32_t faces,
                                    std::uint32_t levels, const Context& context);

/// For a file that ends early. Throws Error if not even level 0 is whole, or if it is a prefiltered
/// chain, whose levels mean something else when there are fewer.
void keep_whole_levels(Extent& extent, int whole, const Record& record, const Context& context);

[[noreturn]] void fail_volume_or_array();

/// Only grading volumes and those with a grid in their record are read or written: as a picture of
/// their slices, one below the other.
inline constexpr std::uint32_t grading_side = 16;
inline constexpr std::uint32_t grading_slices = 64;

/// The height of that picture. Throws Error for any other volume.
[[nodiscard]] std::uint32_t stacked_height(std::uint32_t width, std::uint32_t height,
                                           std::uint32_t depth, std::uint32_t levels,
                                           const Record& record, const Context& context);

/// 1 unless the record describes a volume.
inline std::uint32_t slices_of(const FileRecord& record) {
  return record.grading ? grading_slices : record.grid ? record.grid->slices : 1;
}

/// Describes the texture. The caller adds its levels.
[[nodiscard]] Decoded start_decoding(std::string container, const Packing& packing,
                                     const Extent& extent);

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
