// TIFF through libtiff, from memory and into memory.

#include <half.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <memory>

#include "io/formats/module_interface.h"

namespace pbrbake {
namespace {

/// A file in memory. It reads `content`, or appends to `written`.
struct TiffStream {
  std::span<const std::uint8_t> content{};
  std::string* written = nullptr;
  std::uint64_t at = 0;

  static TiffStream& of(thandle_t handle) { return *static_cast<TiffStream*>(handle); }
  static toff_t size(thandle_t handle) {
    return of(handle).written != nullptr ? of(handle).written->size() : of(handle).content.size();
  }
  static tmsize_t read(thandle_t handle, void* to, tmsize_t wanted) {
    TiffStream& stream = of(handle);
    if (stream.at >= stream.content.size()) return 0;
    const std::size_t count = std::min<std::size_t>(wanted, stream.content.size() - stream.at);
    std::memcpy(to, &stream.content[stream.at], count);
    stream.at += count;
    return static_cast<tmsize_t>(count);
  }
  static tmsize_t write(thandle_t handle, void* from, tmsize_t count) {
    TiffStream& stream = of(handle);
    stream.written->resize(std::max<std::size_t>(stream.written->size(), stream.at + count));
    std::memcpy(stream.written->data() + stream.at, from, count);
    stream.at += count;
    return count;
  }
  static toff_t seek(thandle_t handle, toff_t offset, int from) {
    const toff_t base = from == SEEK_SET ? 0 : from == SEEK_CUR ? of(handle).at : size(handle);
    return of(handle).at = base + offset;
  }
};

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF*)>;

/// libtiff's first error goes into `error`. Its warnings are dropped.
Tiff open_tiff(TiffStream& stream, std::string& error) {
  const auto keep = [](TIFF*, void* to, const char*, const char* format, va_list arguments) {
    std::array<char, 200> text{};
    std::vsnprintf(text.data(), text.size(), format, arguments);
    if (auto* first = static_cast<std::string*>(to); first != nullptr && first->empty())
      *first = text.data();
    return 1;
  };
  const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                             TIFFOpenOptionsFree);
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep, &error);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keep, nullptr);
  return {TIFFClientOpenExt(
              "TIFF", stream.written != nullptr ? "wl" : "rm", &stream, TiffStream::read,
              TiffStream::write, TiffStream::seek, [](thandle_t) { return 0; }, TiffStream::size,
              nullptr, nullptr, options.get()),
          TIFFClose};
}

template <typename Value = std::uint16_t>
Value tag_of(TIFF* tiff, std::uint32_t tag, Value otherwise = 0) {
  TIFFGetField(tiff, tag, &otherwise);
  return otherwise;
}

template <typename Sample>
Sample sample_at(const std::uint8_t* row, std::size_t index) {
  Sample sample{};
  std::memcpy(&sample, row + index * sizeof sample, sizeof sample);
  return sample;
}

/// How a TIFF stores its samples.
struct TiffLayout {
  explicit TiffLayout(TIFF* tiff)
      : kind(tag_of<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC,
                                   tag_of(tiff, TIFFTAG_SAMPLESPERPIXEL) >= 3
                                       ? PHOTOMETRIC_RGB
                                       : PHOTOMETRIC_MINISBLACK)) {
    // libtiff decodes these two to plain samples, if it is asked before their sizes are read.
    if (kind == PHOTOMETRIC_YCBCR && tag_of(tiff, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG) {
      TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
      kind = PHOTOMETRIC_RGB;
    }
    if (is_log()) TIFFSetField(tiff, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    samples = tag_of<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    bits = tag_of<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    format = tag_of(tiff, TIFFTAG_SAMPLEFORMAT);
    in_planes = tag_of(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    colours = kind == PHOTOMETRIC_SEPARATED                                          ? 4
              : kind == PHOTOMETRIC_RGB || kind == PHOTOMETRIC_LOGLUV || !is_plain() ? 3
                                                                                     : 1;
  }

  [[nodiscard]] bool is_log() const {
    return kind == PHOTOMETRIC_LOGLUV || kind == PHOTOMETRIC_LOGL;
  }
  /// Otherwise it is Lab or YCbCr, which libtiff turns into bytes of RGB.
  [[nodiscard]] bool is_plain() const {
    return kind <= PHOTOMETRIC_PALETTE || kind == PHOTOMETRIC_SEPARATED || is_log();
  }
  [[nodiscard]] bool is_floating() const { return format == SAMPLEFORMAT_IEEEFP; }
  [[nodiscard]] bool is_known() const {
    if (samples < colours || format > SAMPLEFORMAT_VOID) return false;
    if (kind == PHOTOMETRIC_PALETTE && (bits > 16 || format > SAMPLEFORMAT_UINT)) return false;
    return is_floating() ? bits == 16 || bits == 32 || bits == 64
                         : (bits >= 1 && bits <= 16) || bits == 24 || bits == 32;
  }
  /// Photoshop's alpha channels are of no stated kind, so the first extra sample always counts.
  [[nodiscard]] int used_samples() const { return std::min(samples, colours + 1); }

  /// Integers are scaled so that the largest is 1.
  [[nodiscard]] float value(const std::uint8_t* row, std::size_t index) const {
    if (is_floating()) {
      return bits == 16   ? imath_half_to_float(sample_at<std::uint16_t>(row, index))
             : bits == 32 ? sample_at<float>(row, index)
                          : static_cast<float>(sample_at<double>(row, index));
    }
    std::int64_t code = 0;
    if (bits % 8 == 0 && bits != 24) {
      // libtiff has put the bytes into this machine's order, which has the lowest first. Writers
      // store 24 bits as they do other odd sizes, with the highest first.
      const std::uint8_t* bytes = row + index * bits / 8;
      for (int i = 0; i < bits / 8; ++i) code |= std::int64_t{bytes[i]} << 8 * i;
    } else {
      for (std::size_t bit = index * bits; bit < (index + 1) * bits; ++bit)
        code = code << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
    }
    std::int64_t largest = (std::int64_t{1} << bits) - 1;
    if (format == SAMPLEFORMAT_INT && bits > 1) {
      if (code > largest / 2) code -= largest + 1;
      largest /= 2;
    }
    return static_cast<float>(static_cast<double>(code) / static_cast<double>(largest));
  }

  int kind;
  int samples = 1;
  int bits = 1;
  int format = 0;
  int colours = 1;
  bool in_planes = false;
};

/// Reads the used samples of every texel from its strips or tiles, `stride` floats apart.
bool read_samples(TIFF* tiff, const TiffLayout& layout, const ModuleImage& image, int stride,
                  float* values) {
  const bool tiled = TIFFIsTiled(tiff) != 0;
  const std::size_t across = tiled ? tag_of<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : image.width;
  const std::size_t down =
      tag_of<std::uint32_t>(tiff, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, image.height);
  const std::size_t row_bytes = tiled ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff);
  const std::size_t bytes = tiled ? TIFFTileSize64(tiff) : TIFFStripSize64(tiff);
  const int interleaved = layout.in_planes ? 1 : layout.samples;
  const std::size_t width = image.width;
  const std::size_t height = image.height;
  // A small picture could claim a huge tile, or thousands of samples.
  if (across == 0 || down == 0 || bytes > (1U << 26) + 64 * width * height ||
      8 * row_bytes < across * interleaved * layout.bits)
    return false;
  std::vector<std::uint8_t> chunk(bytes);
  const auto read_chunk = [&](std::uint32_t left, std::uint32_t top, std::uint16_t plane) {
    const std::size_t rows = std::min(down, height - top);
    const tmsize_t read =
        tiled ? TIFFReadTile(tiff, chunk.data(), left, top, 0, plane)
              : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), chunk.data(), -1);
    if (read < 0 || static_cast<std::size_t>(read) < rows * row_bytes) return false;
    const int count = std::min(interleaved, layout.used_samples());
    for (std::size_t y = 0; y < rows; ++y) {
      float* texel = values + ((top + y) * width + left) * stride + plane;
      for (std::size_t x = 0; x < std::min(across, width - left); ++x, texel += stride) {
        for (int c = 0; c < count; ++c)
          texel[c] = layout.value(&chunk[y * row_bytes], x * interleaved + c);
      }
    }
    return true;
  };
  for (int plane = 0; plane < (layout.in_planes ? layout.used_samples() : 1); ++plane) {
    for (std::size_t top = 0; top < height; top += down) {
      for (std::size_t left = 0; left < width; left += across) {
        if (!read_chunk(static_cast<std::uint32_t>(left), static_cast<std::uint32_t>(top),
                        static_cast<std::uint16_t>(plane)))
          return false;
      }
    }
  }
  return true;
}

bool read_as_bytes(TIFF* tiff, const ModuleImage& image, float* values) {
  std::vector<std::uint32_t> texels(std::size_t{1} * image.width * image.height);
  // Asking for the file's own orientation leaves the rows as they are stored.
  if (TIFFReadRGBAImageOriented(tiff, image.width, image.height, texels.data(), image.orientation,
                                1) == 0)
    return false;
  for (const std::uint32_t texel : texels) {
    for (int c = 0; c < 3; ++c) *values++ = static_cast<float>(texel >> 8 * c & 255) / 255;
  }
  return true;
}

bool read_texels(TIFF* tiff, const TiffLayout& layout, const ModuleImage& image, float* values) {
  if (!layout.is_plain()) return read_as_bytes(tiff, image, values);
  const std::size_t count = std::size_t{1} * image.width * image.height;
  const int stride = std::max(image.channels, layout.used_samples());
  // Four inks do not fit where three colours will be.
  std::vector<float> inks(stride > image.channels ? count * stride : 0);
  float* samples = inks.empty() ? values : inks.data();
  if (!read_samples(tiff, layout, image, stride, samples)) return false;
  std::array<std::uint16_t*, 3> palette{};
  if (layout.kind == PHOTOMETRIC_PALETTE &&
      TIFFGetField(tiff, TIFFTAG_COLORMAP, palette.data(), &palette[1], &palette[2]) == 0)
    return false;
  for (std::size_t i = 0; i < count && layout.kind != PHOTOMETRIC_RGB; ++i) {
    std::array<float, 5> in{};
    std::copy_n(samples + i * stride, stride, in.begin());
    float* out = values + i * image.channels;
    if (image.channels % 2 == 0) out[image.channels - 1] = in.at(layout.colours);
    if (layout.kind == PHOTOMETRIC_MINISWHITE) {
      out[0] = 1 - in[0];
    } else if (layout.kind == PHOTOMETRIC_PALETTE) {
      const long index = std::lround(in[0] * static_cast<float>((1 << layout.bits) - 1));
      for (int c = 0; c < 3; ++c) out[c] = static_cast<float>(palette.at(c)[index] >> 8) / 255;
    } else if (layout.kind == PHOTOMETRIC_SEPARATED) {
      for (int c = 0; c < 3; ++c) out[c] = (1 - in.at(c)) * (1 - in[3]);
    } else if (layout.kind == PHOTOMETRIC_LOGLUV) {
      // It holds XYZ, with equal values for white.
      out[0] = 2.690F * in[0] - 1.276F * in[1] - 0.414F * in[2];
      out[1] = -1.022F * in[0] + 1.978F * in[1] + 0.044F * in[2];
      out[2] = 0.061F * in[0] - 0.224F * in[1] + 1.163F * in[2];
    }
  }
  return true;
}

ModuleImage describe(TIFF* tiff, const TiffLayout& layout) {
  const auto side = [&](std::uint32_t tag) {
    return static_cast<int>(std::min(tag_of<std::uint32_t>(tiff, tag), 0x7FFFFFFFU));
  };
  const bool alpha = layout.is_plain() && layout.samples > layout.colours;
  const bool indexed = layout.kind == PHOTOMETRIC_PALETTE;
  const bool bytes = indexed || !layout.is_plain() || layout.bits <= 8;
  std::uint16_t extras = 0;
  std::uint16_t* kinds = nullptr;
  TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  ModuleImage image{.container = "tiff",
                    .width = side(TIFFTAG_IMAGEWIDTH),
                    .height = side(TIFFTAG_IMAGELENGTH),
                    .channels = (layout.colours == 1 && !indexed ? 1 : 3) + (alpha ? 1 : 0),
                    .bits = bytes ? 8 : std::max(layout.bits, 16),
                    .floating = layout.is_floating(),
                    .premultiplied = alpha && extras > 0 && kinds[0] == EXTRASAMPLE_ASSOCALPHA,
                    .orientation = std::clamp<int>(tag_of(tiff, TIFFTAG_ORIENTATION), 1, 8)};
  std::uint32_t size = 0;
  if (const char* profile = nullptr; !layout.is_log() && layout.is_plain() &&
                                     TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile) == 1)
    image.profile.assign(profile, size);
  return image;
}

bool is_whole(TIFF* tiff, std::uint64_t size) {
  const std::uint32_t count =
      TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::uint64_t bytes = TIFFGetStrileByteCount(tiff, i);
    if (bytes == 0 || bytes > size || TIFFGetStrileOffset(tiff, i) > size - bytes) return false;
  }
  return true;
}

}  // namespace

PBRBAKE_ENTRY_POINT TiffRead pbrbake_tiff_read_1;

bool pbrbake_tiff_read_1(std::span<const std::uint8_t> content, const AllocateFloats& allocate,
                         std::string& error) {
  TiffStream stream{content};
  const Tiff tiff = open_tiff(stream, error);
  if (!tiff || !is_whole(tiff.get(), content.size())) return false;
  const TiffLayout layout(tiff.get());
  ModuleImage image = describe(tiff.get(), layout);
  std::array<char, 1024> why{};
  if (const std::uint16_t codec = tag_of(tiff.get(), TIFFTAG_COMPRESSION);
      codec > 1 && TIFFIsCODECConfigured(codec) == 0) {
    const TIFFCodec* known = TIFFFindCODEC(codec);
    image.unsupported =
        "the compression " + (known != nullptr ? known->name : std::to_string(codec));
  } else if (!layout.is_known() ||
             (!layout.is_plain() && TIFFRGBAImageOK(tiff.get(), why.data()) == 0)) {
    image.unsupported = std::to_string(layout.samples) + " samples of " +
                        std::to_string(layout.bits) + " bits in TIFF's colour model " +
                        std::to_string(layout.kind);
  }
  return read_texels(tiff.get(), layout, image, allocate(image));
}

PBRBAKE_ENTRY_POINT TiffWrite pbrbake_tiff_write_1;

bool pbrbake_tiff_write_1(const ModuleImage& image, const void* values, std::string& content,
                          std::string& error) {
  TiffStream stream{.written = &content};
  const Tiff tiff = open_tiff(stream, error);
  if (!tiff) return false;
  const auto set = [&](std::uint32_t tag, auto... value) {
    TIFFSetField(tiff.get(), tag, value...);
  };
  set(TIFFTAG_IMAGEWIDTH, image.width);
  set(TIFFTAG_IMAGELENGTH, image.height);
  set(TIFFTAG_SAMPLESPERPIXEL, image.channels);
  set(TIFFTAG_BITSPERSAMPLE, image.bits);
  set(TIFFTAG_SAMPLEFORMAT, image.floating ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
  set(TIFFTAG_PHOTOMETRIC, image.channels < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB);
  set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
  set(TIFFTAG_PREDICTOR, image.floating ? PREDICTOR_FLOATINGPOINT : PREDICTOR_HORIZONTAL);
  set(TIFFTAG_ROWSPERSTRIP, 32);
  set(TIFFTAG_ORIENTATION, image.orientation);
  const std::uint16_t straight = EXTRASAMPLE_UNASSALPHA;
  if (image.channels % 2 == 0) set(TIFFTAG_EXTRASAMPLES, 1, &straight);
  if (!image.profile.empty())
    set(TIFFTAG_ICCPROFILE, static_cast<std::uint32_t>(image.profile.size()), image.profile.data());
  const std::size_t count = std::size_t{1} * image.width * image.channels;
  std::vector<std::uint8_t> row(count * image.bits / 8);
  for (int y = 0; y < image.height; ++y) {
    if (image.floating && image.bits == 16) {
      for (std::size_t i = 0; i < count; ++i) {
        const std::uint16_t half =
            imath_float_to_half(static_cast<const float*>(values)[y * count + i]);
        std::memcpy(&row[2 * i], &half, 2);
      }
    } else {
      std::memcpy(row.data(), static_cast<const char*>(values) + y * row.size(), row.size());
    }
    if (TIFFWriteScanline(tiff.get(), row.data(), y, 0) < 0) return false;
  }
  return TIFFFlush(tiff.get()) == 1;
}

}  // namespace pbrbake
