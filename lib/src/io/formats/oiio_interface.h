#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

/// Between the library and the module that links OpenImageIO. They are built and installed
/// together; the number in the entry point's name changes whenever these types do.
namespace pbrbake {

struct OiioImage {
  std::string container;
  int width = 0;
  int height = 0;
  int channels = 0;
  int bits = 0;
  bool floating = false;
  /// The file says that its colour is multiplied by its alpha.
  bool premultiplied = false;
  /// These two are as in PictureTags.
  int orientation = 1;
  std::string profile{};
};

/// Reads a file's first image into the zeroed floats that `allocate` returns for it.
/// Returns false and sets `error` if it cannot: to nothing if it does not know the format.
using OiioRead = bool(const std::string& path, int threads,
                      const std::function<float*(const OiioImage&)>& allocate, std::string& error);

struct ExrWindow {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  bool operator==(const ExrWindow&) const = default;
};

struct ExrRequest {
  int part = 0;
  std::string layer;
  /// Whole names. One that the file lacks gives zeros.
  std::vector<std::string> channels;
  /// The first three are luminance and chroma, and are to become RGB.
  bool chroma = false;
  ExrWindow data;
};

/// Fills `values` with rows of the data window, counted from its top, or else sets `error`.
using ExrRows = std::function<void(int first, int end, float* values, std::string& error)>;
/// Sets `rows`, or else `error`.
using ExrOpen = void(const std::string& path, const ExrRequest& request, int threads, ExrRows& rows,
                     std::string& error);

using AllocateBytes = std::function<std::uint8_t*(int width, int height, int channels)>;
/// Decodes the first frame, with straight alpha. False if the content is damaged.
using WebpRead = bool(std::span<const std::uint8_t> content, const AllocateBytes& allocate);

/// Sets `content` to a file in the image's container, or else `error`. Floats have 32 bits in
/// `values`.
using OiioWrite = void(const OiioImage& image, const void* values, std::string& content,
                       std::string& error);

inline constexpr const char* oiio_entry_point = "pbrbake_oiio_read_2";
inline constexpr const char* exr_entry_point = "pbrbake_exr_open_1";
inline constexpr const char* webp_entry_point = "pbrbake_webp_read_1";
inline constexpr const char* oiio_write_entry_point = "pbrbake_oiio_write_2";

}  // namespace pbrbake
