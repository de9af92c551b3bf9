#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#ifdef _WIN32
#define PBRBAKE_ENTRY_POINT extern "C" __declspec(dllexport)
#else
#define PBRBAKE_ENTRY_POINT extern "C" __attribute__((visibility("default")))
#endif

/// Between the library and its two modules, which io/module holds. They are built and installed
/// together; the number in an entry point's name changes whenever its types do.
namespace pbrbake {

struct ModuleImage {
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
  /// Set if the file is sound but cannot be read: what it has, as in "compression 34925".
  std::string unsupported{};
};

/// Gives zeroed floats for an image's texels.
using AllocateFloats = std::function<float*(const ModuleImage&)>;
/// These two read a file's first image. If they cannot, they return false and may set `error`.
using OiioRead = bool(const std::string& path, int threads, const AllocateFloats& allocate,
                      std::string& error);
using TiffRead = bool(std::span<const std::uint8_t> content, const AllocateFloats& allocate,
                      std::string& error);
/// Halves come as floats of 32 bits in `values`.
using TiffWrite = bool(const ModuleImage& image, const void* values, std::string& content,
                       std::string& error);

struct ExrWindow {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  bool operator==(const ExrWindow&) const = default;
};

/// What the header of one part of an OpenEXR file says.
struct ExrPart {
  /// Whether each channel holds halves.
  std::map<std::string, bool> channels{};
  /// Each is the left, the top, the right and the bottom texel.
  std::array<int, 4> data{};
  std::array<int, 4> display{};
  /// The stored bytes of its other attributes.
  std::map<std::string, std::string> attributes{};
};
/// Sets `parts`, or else `error`.
using ExrParts = void(const std::string& path, std::vector<ExrPart>& parts, std::string& error);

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
/// Sets `rows`, which reads on the calling thread alone, or else `error`. Returns the number of
/// rows that are packed together.
using ExrOpen = int(const std::string& path, const ExrRequest& request, ExrRows& rows,
                    std::string& error);

using AllocateBytes = std::function<std::uint8_t*(int width, int height, int channels)>;
/// Decodes the first frame, with straight alpha. False if the content is damaged.
using WebpRead = bool(std::span<const std::uint8_t> content, const AllocateBytes& allocate);

/// A buffer view of glTF that meshopt has compressed.
struct MeshoptStream {
  std::string mode;
  std::string filter;
  std::size_t count = 0;
  std::size_t stride = 0;
};
/// Fills `count` times `stride` bytes, or else sets `error` to a clause about the stream.
using MeshoptRead = void(std::span<const std::uint8_t> content, const MeshoptStream& stream,
                         void* elements, std::string& error);

/// Elements without padding.
struct DracoValues {
  /// As glTF numbers it.
  std::size_t component_type = 0;
  int components = 0;
  std::size_t count = 0;
  std::vector<std::uint8_t> bytes{};
};
inline constexpr long long draco_indices = -1;
/// The attributes by their ids, and the triangles' corners under `draco_indices`.
using DracoMesh = std::map<long long, DracoValues>;
/// Sets `mesh`, or else `error`.
using DracoRead = void(std::span<const std::uint8_t> content, DracoMesh& mesh, std::string& error);

}  // namespace pbrbake
