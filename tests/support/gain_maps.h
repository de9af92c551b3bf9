#pragma once

#include <string>

#include "io/formats/formats.h"

/// JPEG files with gain maps, put together from the descriptions of their formats.
namespace pbrbake::test {

inline std::string big_endian_words(std::initializer_list<int> words) {
  std::string bytes;
  for (const int word : words)
    bytes += raw_bytes(__builtin_bswap32(static_cast<std::uint32_t>(word)));
  return bytes;
}

inline std::string app_segment(int number, const std::string& data) {
  return big_endian_words(
             {(0xFFE0 + number - 0x10000) * 0x10000 + static_cast<int>(data.size()) + 2}) +
         data;
}

inline std::string xmp_segment(const std::string& xml) {
  return app_segment(1, std::string("http://ns.adobe.com/xap/1.0/") + '\0' + xml);
}

inline std::string iso_segment(const std::string& numbers) {
  return app_segment(2,
                     std::string("urn:iso:std:iso:ts:21496:-1") + std::string(5, '\0') + numbers);
}

/// Of one grey.
inline std::string grey_jpeg(int size, int channels, int code, const std::string& segments) {
  const Raster raster = blank_raster(size, size, channels);
  std::fill_n(raster.data(), raster.row_values() * size, code);
  return jpeg_from_raster(raster, 100).insert(2, segments);
}

/// A white picture of 16×16, and a smaller map of the code 51, which is 0.2.
inline std::string gain_map_file(const std::string& base_segments,
                                 const std::string& map_segments) {
  return grey_jpeg(16, 3, 255, base_segments) + grey_jpeg(4, 1, 51, map_segments);
}

inline std::string adobe_gain_map(const std::string& attributes, const std::string& elements = "") {
  const std::string start =
      "<rdf:Description xmlns:g = 'http://ns.adobe.com/hdr-gain-map/1.0/' g:Version='1.0' ";
  return gain_map_file(xmp_segment(start + "/>"),
                       xmp_segment(start + attributes + ">" + elements + "</rdf:Description>"));
}

inline std::string iso_gain_map(char flags, std::initializer_list<int> words) {
  return gain_map_file(iso_segment(""), iso_segment(flags + big_endian_words(words)));
}

}  // namespace pbrbake::test
