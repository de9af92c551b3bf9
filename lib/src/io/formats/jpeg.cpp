#include <turbojpeg.h>

#include "core/report.h"
#include "io/formats/formats.h"
#include "io/formats/jpeg_segments.h"

namespace pbrbake {
namespace {

/// Our comment comes right after the JFIF header.
constexpr std::size_t comment_offset = 20;
constexpr std::string_view comment_marker = "\xFF\xFE";
constexpr int exif_marker = 0xE1;
constexpr int profile_marker = 0xE2;
constexpr std::string_view exif_label = {"Exif\0\0", 6};
/// The number of the part follows, from 1, and then the number of parts.
constexpr std::string_view profile_label = {"ICC_PROFILE\0", 12};

std::string segment(int marker, const std::string& data) {
  return std::string{'\xFF', static_cast<char>(marker), static_cast<char>((data.size() + 2) >> 8),
                     static_cast<char>(data.size() + 2)} +
         data;
}

PictureTags tags_in_segments(Bytes content) {
  PictureTags tags;
  std::map<int, std::string_view> parts;
  for (const auto& [marker, data] : jpeg_segments(content)) {
    const std::string_view text = as_text(data);
    if (marker == exif_marker && text.starts_with(exif_label) && tags.orientation == 1)
      tags.orientation = exif_orientation(data);
    if (marker == profile_marker && text.starts_with(profile_label) &&
        text.size() > profile_label.size() + 2)
      parts.emplace(data[profile_label.size()], text.substr(profile_label.size() + 2));
  }
  for (const auto& [number, part] : parts) tags.profile += part;
  return tags;
}

std::string segments_for(const PictureTags& tags, int channels) {
  const std::string profile = tags.profile_for(channels);
  constexpr std::size_t part_bytes = 65519;
  const std::size_t parts = (profile.size() + part_bytes - 1) / part_bytes;
  if (parts > 255) fail(Fault::over_limit, "its colour profile is too large for JPEG");
  std::string out;
  if (tags.orientation != 1)
    out = segment(exif_marker, std::string(exif_label) + exif_with(tags.orientation));
  for (std::size_t i = 0; i < parts; ++i) {
    out += segment(profile_marker, std::string(profile_label) + static_cast<char>(i + 1) +
                                       static_cast<char>(parts) +
                                       profile.substr(i * part_bytes, part_bytes));
  }
  return out;
}

/// Throws Error for a kind of JPEG that neither decoder reads.
void check_jpeg_kind(Bytes content) {
  for (const auto& [marker, data] : jpeg_segments(content)) {
    const bool frame = marker >= 0xC0 && marker <= 0xCF && marker % 4 != 0;
    if ((!frame && marker != 0xC0) || data.empty()) continue;
    const std::string_view kind = marker % 4 == 3     ? "lossless"
                                  : (marker & 4) != 0 ? "hierarchical"
                                  : data[0] == 12     ? "12-bit"
                                                      : "";
    if (!kind.empty()) {
      fail(Fault::unsupported,
           "it is a {} JPEG, which pbrbake does not read.\nSave it as PNG or TIFF.", kind);
    }
  }
}

std::string plain_jpeg(const Raster& raster, int quality) {
  const bool grey = raster.channels == 1;
  const std::unique_ptr<void, int (*)(tjhandle)> encoder(tjInitCompress(), tjDestroy);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  const int status =
      tjCompress2(encoder.get(), raster.data(), raster.width, 0, raster.height,
                  grey                   ? TJPF_GRAY
                  : raster.channels == 3 ? TJPF_RGB
                                         : TJPF_RGBX,
                  &bytes, &size, grey ? TJSAMP_GRAY : TJSAMP_444, quality, TJFLAG_ACCURATEDCT);
  const std::unique_ptr<unsigned char, void (*)(unsigned char*)> owner(bytes, tjFree);
  if (status != 0) {
    fail(Fault::cannot_write, "the picture cannot be written as JPEG: {}",
         tjGetErrorStr2(encoder.get()));
  }
  return std::string(as_text({bytes, size}));
}

// libjpeg-turbo is much the faster. Whatever it refuses or warns of is left to stb_image, which
// reads CMYK and tells a cut-off file from one with a few stray bytes.
Raster jpeg_texels(Bytes content, const Context& context) {
  const std::unique_ptr<void, int (*)(tjhandle)> decoder(tjInitDecompress(), tjDestroy);
  int width = 0;
  int height = 0;
  int sampling = 0;
  int space = 0;
  // This type has 32 bits on Windows.
  const auto bytes = static_cast<unsigned long>(content.size());
  if (decoder && tjDecompressHeader3(decoder.get(), content.data(), bytes, &width, &height,
                                     &sampling, &space) == 0) {
    check_dimensions(width, height, context);
    // Each block of 8×8 takes at least a bit.
    if (std::size_t{1} * width * height / 512 > content.size()) fail_cut_off();
    if (space == TJCS_CMYK || space == TJCS_YCCK)
      warn(context, "cmyk-without-profile", "its inks become RGB without a colour profile");
    const bool grey = space == TJCS_GRAY;
    Raster raster = blank_raster(width, height, grey ? 1 : 3);
    raster.container = "jpeg";
    if (tjDecompress2(decoder.get(), content.data(), bytes, raster.data(), width, 0, height,
                      grey ? TJPF_GRAY : TJPF_RGB,
                      TJFLAG_ACCURATEDCT | TJFLAG_STOPONWARNING) == 0) {
      return raster;
    }
    if (std::string_view(tjGetErrorStr2(decoder.get())).starts_with("Premature end"))
      fail_cut_off();
  }
  check_jpeg_kind(content);
  return stb_raster(content, "jpeg", context);
}

}  // namespace

std::vector<JpegSegment> jpeg_segments(Bytes content) {
  constexpr int start_of_scan = 0xDA;
  std::vector<JpegSegment> segments;
  for (std::size_t at = jpeg_signature.size(); at + 4 <= content.size() && content[at] == 0xFF;) {
    const int marker = content[at + 1];
    if (marker == 0xFF) {  // Padding.
      ++at;
      continue;
    }
    const std::size_t length = content[at + 2] << 8 | content[at + 3];
    if (marker == start_of_scan || length < 2 || at + 2 + length > content.size()) break;
    segments.push_back({marker, content.subspan(at + 4, length - 2)});
    at += 2 + length;
  }
  return segments;
}

Record jpeg_record(Bytes content, const Context& context) {
  const std::string_view rest = as_text(content).substr(std::min(comment_offset, content.size()));
  if (!rest.starts_with(comment_marker) || rest.size() < 4) return std::nullopt;
  const std::size_t length = content[comment_offset + 2] << 8 | content[comment_offset + 3];
  return parse_comment(rest.substr(4, length - 2), context);
}

Raster jpeg_raster(Bytes content, const Context& context) {
  Raster raster = jpeg_texels(content, context);
  raster.lossy = true;
  raster.tags = tags_in_segments(content);
  return raster;
}

std::string jpeg_from_raster(const Raster& raster, int quality, const Record& record) {
  if (raster.channels == 2) fail(Fault::cannot_write, "JPEG cannot hold grey with alpha");
  const std::string comment = record ? segment(comment_marker[1], record_comment(record)) : "";
  return plain_jpeg(raster, quality)
      .insert(comment_offset, comment + segments_for(raster.tags, raster.channels));
}

Encoded write_jpeg(const PictureOutput& output) {
  const Image& image = output.image;
  Raster raster = stored_raster(image, output.storage);
  raster.tags = output.tags;
  if (raster.channels == 2) {
    std::uint8_t* codes = raster.data();
    for (std::size_t i = 0; i < image.values().size() / 2; ++i) codes[i] = codes[2 * i];
    raster.channels = 1;
  }
  return Encoded(jpeg_from_raster(raster, 100, output.record));
}

}  // namespace pbrbake
