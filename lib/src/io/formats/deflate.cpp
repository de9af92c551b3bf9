#include "io/formats/deflate.h"

#include <libdeflate.h>
#include <memory>

namespace pbrbake {

std::string deflated(Bytes plain, int level) {
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  std::string packed(libdeflate_zlib_compress_bound(compressor.get(), plain.size()), '\0');
  packed.resize(libdeflate_zlib_compress(compressor.get(), plain.data(), plain.size(),
                                         packed.data(), packed.size()));
  return packed;
}

std::optional<std::size_t> inflate_into(Bytes packed, std::span<std::uint8_t> plain) {
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) throw std::bad_alloc();
  std::size_t size = 0;
  const auto status = libdeflate_zlib_decompress(inflater.get(), packed.data(), packed.size(),
                                                 plain.data(), plain.size(), &size);
  return status == LIBDEFLATE_SUCCESS ? std::optional(size) : std::nullopt;
}

std::uint32_t crc_of(Bytes bytes) {
  return libdeflate_crc32(0, bytes.data(), bytes.size());
}

}  // namespace pbrbake
