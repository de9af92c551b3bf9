#include "io/formats/deflate.h"

#if PBRBAKE_WITH_LIBDEFLATE
#include <libdeflate.h>
#else
#include <zlib.h>
#endif

#include "core/report.h"

namespace pbrbake {

#if PBRBAKE_WITH_LIBDEFLATE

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

#else

namespace {

/// zlib counts in a type that has 32 bits on Windows.
uLong zlib_size(std::size_t size) {
  if (size > std::numeric_limits<uLong>::max() / 8 * 7)
    fail(Fault::missing_library,
         "it has too much data for a pbrbake that was built without libdeflate");
  return static_cast<uLong>(size);
}

}  // namespace

std::string deflated(Bytes plain, int level) {
  uLongf size = compressBound(zlib_size(plain.size()));
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size, plain.data(),
                zlib_size(plain.size()), level) != Z_OK)
    throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

std::optional<std::size_t> inflate_into(Bytes packed, std::span<std::uint8_t> plain) {
  uLongf size = zlib_size(plain.size());
  if (uncompress(plain.data(), &size, packed.data(), zlib_size(packed.size())) != Z_OK)
    return std::nullopt;
  return size;
}

std::uint32_t crc_of(Bytes bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, bytes.data(), bytes.size()));
}

#endif

}  // namespace pbrbake
