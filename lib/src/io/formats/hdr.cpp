// Radiance pictures (Ward, "Real Pixels", Graphics Gems II, 1991).
//
// Scanlines are run-length coded and have no index. One quick pass finds where each starts, which
// also proves them sound before memory is taken for them. They are then decoded in parallel.

#include <algorithm>
#include <cstring>

#include "codec/rgbe.h"
#include "codec/texel_rows.h"
#include "core/colour.h"
#include "core/colour_space.h"
#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/record.h"

namespace pbrbake {
namespace {

// Only scanlines of these lengths can be coded channel by channel.
constexpr int min_coded_length = 8;
constexpr int max_coded_length = 0x7FFF;
// A count above this is a run of (count − 128) equal bytes; any other is that many literal bytes.
constexpr int run_flag = 128;
// Short runs are copied as one block of this size, which may overshoot into scratch space.
constexpr int block = 16;
constexpr std::size_t release_bytes = std::size_t{16} << 20;

struct HdrHeader {
  int scanlines = 0;
  int length = 0;
  bool columns_first = false;  // Scanlines are columns.
  bool flip_x = false;
  bool flip_y = false;
  bool xyz = false;
  double exposure = 1;
  Float4 correction = splat(1);
  Primaries primaries{};
  Record record;
  Bytes body;
};

void parse_resolution(std::string_view line, HdrHeader& header, const Context& context) {
  // Some writers leave out the spaces.
  std::string_view rest = line;
  const auto take_axis = [&] {
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t"), rest.size()));
    const std::string_view axis = rest.substr(0, 2);
    rest.remove_prefix(axis.size());
    std::string_view number = rest.substr(0, rest.find_first_of("+-"));
    rest.remove_prefix(number.size());
    return std::pair(axis, parse_number<int>(take_word(number)));
  };
  const auto [major, scanlines] = take_axis();
  const auto [minor, length] = take_axis();
  header.columns_first = major.ends_with('X');
  const std::string_view x = header.columns_first ? major : minor;
  const std::string_view y = header.columns_first ? minor : major;
  if (!scanlines || !length || (x != "+X" && x != "-X") || (y != "+Y" && y != "-Y")) {
    fail(Fault::damaged, "its header does not end in a size such as '-Y 512 +X 1024'");
  }
  check_dimensions(*length, *scanlines, context);
  header.scanlines = *scanlines;
  header.length = *length;
  header.flip_x = x == "-X";
  header.flip_y = y == "+Y";
}

/// The next word as a factor that the texels were multiplied by. cmgen writes 0 to mean none.
double take_factor(std::string_view& value, std::string_view line, const Context& context) {
  const std::string_view word = take_word(value);
  const double factor = parse_number<double>(word).value_or(NAN);
  // Taking 1,5 for 1 would be wrong by half.
  if (word.find(',') != std::string_view::npos) {
    fail(Fault::damaged, "its line '{}' does not give a positive number such as 1.5",
         printable(line.substr(0, 40)));
  }
  if (factor > 1e-30 && factor < 1e30) return factor;
  if (factor != 0) {
    warn(context, "odd-header", "its line '{}' does not give a positive number, so 1 is taken",
         printable(line.substr(0, 40)));
  }
  return 1;
}

void parse_setting(std::string_view line, HdrHeader& header, const Context& context) {
  const std::size_t equals = line.find('=');
  if (equals == std::string_view::npos) return;
  const std::string_view key = line.substr(0, equals);
  std::string_view value = line.substr(equals + 1);
  if (key == record_key) {
    header.record = parse_record(value, context);
  } else if (key == "FORMAT") {
    const std::string format = lower_case(std::string(take_word(value)));
    header.xyz = format.starts_with("32-bit_rle_xyze");
    if (!header.xyz && !format.starts_with("32-bit_rle_rgbe"))
      fail(Fault::unsupported, "its FORMAT is neither RGBE nor XYZE");
  } else if (key == "PRIMARIES") {
    for (float& number : header.primaries) {
      number = static_cast<float>(
          std::clamp(parse_number<double>(take_word(value)).value_or(0), -9.0, 9.0));
    }
  } else if (key == "COLORCORR") {
    for (int c = 0; c < 3; ++c) {
      const double factor = header.correction[c] * take_factor(value, line, context);
      if (!(factor > 1e-6 && factor < 1e6))
        fail(Fault::damaged, "its COLORCORR is not from 1e-6 to 1e6");
      header.correction[c] = static_cast<float>(factor);
    }
  } else if (key == "EXPOSURE") {
    header.exposure *= take_factor(value, line, context);
    if (!(header.exposure > 1e-30 && header.exposure < 1e30))
      fail(Fault::damaged, "its EXPOSURE is not from 1e-30 to 1e30");
  }
}

HdrHeader parse_header(Bytes bytes, const Context& context) {
  HdrHeader header;
  std::string_view text = as_text(bytes);
  // One empty line should come before the size, but there may be none, or several.
  for (bool ended = false;;) {
    const std::string_view line = take_line(text);
    const bool empty =
        line.find_first_not_of(std::string_view(" \t\0", 3)) == std::string_view::npos;
    if (!empty && (ended || line.starts_with("-Y ") || line.starts_with("+Y "))) {
      parse_resolution(line, header, context);
      header.body = bytes.last(text.size());
      return header;
    }
    ended = empty;
    parse_setting(line, header, context);
  }
}

[[noreturn]] void fail_damaged_hdr() {
  fail(Fault::damaged, "a scanline is damaged: its runs do not add up to its length");
}

/// Four planes of `length` bytes, each followed by room to overshoot.
class RgbePlanes {
 public:
  explicit RgbePlanes(int length) : stride_(length + block), bytes_(4 * stride_) {}
  [[nodiscard]] std::uint8_t* operator[](int channel) { return &bytes_[channel * stride_]; }

 private:
  std::size_t stride_;
  std::vector<std::uint8_t> bytes_;
};

/// Plain texels, where 1 1 1 n repeats the last one. Returns the bytes used.
std::size_t unpack_flat(Bytes data, int length, RgbePlanes* planes) {
  std::size_t at = 0;
  int shift = 0;
  for (long long x = 0; x < length; at += 4) {
    if (data.size() - at < 4) fail_cut_off();
    const bool repeat = x > 0 && data[at] == 1 && data[at + 1] == 1 && data[at + 2] == 1;
    const long long count = repeat ? static_cast<long long>(data[at + 3]) << shift : 1;
    if (count > length - x || shift > 24) fail_damaged_hdr();
    for (int c = 0; c < 4 && planes != nullptr; ++c) {
      std::uint8_t* plane = (*planes)[c];
      std::fill_n(plane + x, count, repeat ? plane[x - 1] : data[at + c]);
    }
    shift = repeat ? shift + 8 : 0;
    x += count;
  }
  return at;
}

bool is_coded(Bytes data, int length) {
  return length >= min_coded_length && length <= max_coded_length && data.size() >= 4 &&
         data[0] == 2 && data[1] == 2 && data[2] < 128;
}

/// Checks a scanline and returns its size in bytes.
std::size_t measure_scanline(Bytes data, int length) {
  if (!is_coded(data, length)) return unpack_flat(data, length, nullptr);
  if ((data[2] << 8 | data[3]) != length) fail_damaged_hdr();
  std::size_t at = 4;
  for (int c = 0; c < 4; ++c) {
    int x = 0;
    while (x < length) {
      if (at >= data.size()) fail_cut_off();
      const int count = data[at];
      const int run = -static_cast<int>(count > run_flag);  // A mask: this would mispredict.
      x += count - (run & run_flag);
      at += 1 + ((count & ~run) | (1 & run));
    }
    if (x != length) fail_damaged_hdr();
  }
  if (at > data.size()) fail_cut_off();
  return at;
}

/// `data` starts with a scanline that `measure_scanline` has passed, and runs to the file's end.
void unpack_scanline(Bytes data, int length, RgbePlanes& planes) {
  if (!is_coded(data, length)) {
    unpack_flat(data, length, &planes);
    return;
  }
  const std::uint8_t* from = data.data() + 4;
  const std::uint8_t* file_end = data.data() + data.size();
  for (int c = 0; c < 4; ++c) {
    std::uint8_t* to = planes[c];
    for (const std::uint8_t* end = to + length; to < end;) {
      int count = *from++;
      if (count > run_flag) {
        count -= run_flag;
        for (int i = 0; i < count; i += block) std::memset(to + i, *from, block);
        ++from;
      } else if (file_end - from >= count + block) {
        for (int i = 0; i < count; i += block) std::memcpy(to + i, from + i, block);
        from += count;
      } else {
        std::memcpy(to, from, count);
        from += count;
      }
      to += count;
    }
  }
}

class ScanlineDecoder {
 public:
  explicit ScanlineDecoder(const HdrHeader& header) : header_(header), planes_(header.length) {}

  /// `index` counts the image's scanlines in the file's order.
  void decode(Bytes data, int index, Image& image) {
    unpack_scanline(data, header_.length, planes_);
    const auto place = [&](int position) {
      const int x = header_.columns_first ? index : position;
      const int y = header_.columns_first ? position : index;
      return image.texel(header_.flip_x ? image.width() - 1 - x : x,
                         header_.flip_y ? image.height() - 1 - y : y);
    };
    const std::size_t floats = std::size_t{3} * header_.length;
    if (header_.columns_first || header_.flip_x) turned_.resize(floats);
    convert_({planes_[0], planes_[1], planes_[2], planes_[3]},
             turned_.empty() ? std::span(place(0), floats) : turned_);
    for (std::size_t at = 0; at < turned_.size(); at += 3)
      std::copy_n(&turned_[at], 3, place(static_cast<int>(at / 3)));
  }

 private:
  const HdrHeader& header_;
  RgbePlanes planes_;
  RgbFromRgbe* convert_ = choose_rgb_from_rgbe();
  /// For a scanline that does not run from left to right.
  std::vector<float> turned_;
};

/// Undoes EXPOSURE and COLORCORR, and turns XYZ into RGB with the primaries and white of sRGB.
void correct(const HdrHeader& header, Image& image) {
  const std::span<float> values = image.values();
  for (std::size_t i = 0; i < values.size(); i += 3) {
    Float4 v = load4(&values[i]) / header.correction;
    if (header.xyz) {
      v = Float4{3.2404542F, -0.9692660F, 0.0556434F, 0} * v[0] +
          Float4{-1.5371385F, 1.8760108F, -0.2040259F, 0} * v[1] +
          Float4{-0.4985314F, 0.0415560F, 1.0572252F, 0} * v[2];
    }
    store3(v / static_cast<float>(header.exposure), &values[i]);
  }
}

void append_runs(std::span<const std::uint8_t> plane, std::string& out) {
  constexpr std::size_t worthwhile_run = 4;
  std::size_t literal = 0;  // The first byte that is not written yet.
  const auto flush = [&](std::size_t end) {
    while (literal < end) {
      const std::size_t count = std::min<std::size_t>(run_flag, end - literal);
      out += static_cast<char>(count);
      out += as_text(plane.subspan(literal, count));
      literal += count;
    }
  };
  for (std::size_t x = 0, run = 1; x < plane.size(); x += run, run = 1) {
    while (run < run_flag - 1 && x + run < plane.size() && plane[x + run] == plane[x]) ++run;
    if (run < worthwhile_run) continue;
    flush(x);
    out += {static_cast<char>(run_flag + run), static_cast<char>(plane[x])};
    literal = x + run;
  }
  flush(plane.size());
}

class HdrReader {
 public:
  HdrReader(InputFile file, const Context& context)
      : file_(std::move(file)), header_(parse_header(file_.bytes(), context)) {}

  [[nodiscard]] const HdrHeader& header() const { return header_; }

  /// Some scanlines, counted in the file's order.
  Decoded read(int first, int end, const Context& context) {
    find_starts(end);
    Decoded result{{"hdr", header_.xyz ? "xyze" : "rgbe"}, {.record = header_.record}};
    const int count = end - first;
    Image& image = result.levels.emplace_back(header_.columns_first ? count : header_.length,
                                              header_.columns_first ? header_.length : count);
    parallel_rows(context, header_.length, count, [&](int from, int to) {
      ScanlineDecoder decoder(header_);
      for (int index = from; index < to; ++index)
        decoder.decode(header_.body.subspan(starts_[first + index]), index, image);
      // The whole file goes as it is decoded, so that it is never held beside all of its floats.
      if (count == header_.scanlines) release(from, to);
    });
    if (count < header_.scanlines) release(first, end);
    if (!header_.xyz) result.tags.colour.to_rec709 = rec709_from(header_.primaries);
    if (header_.xyz || header_.exposure != 1 || max3(abs4(header_.correction - 1)) != 0) {
      correct(header_, image);
      result.stored.largest = max_rgbe;
    }
    return result;
  }

 private:
  void find_starts(int last) {
    for (int held = static_cast<int>(starts_.size()) - 1; std::ssize(starts_) <= last;) {
      starts_.push_back(starts_.back() +
                        measure_scanline(header_.body.subspan(starts_.back()), header_.length));
      if (starts_.back() - starts_[held] < release_bytes) continue;
      release(held, static_cast<int>(starts_.size()) - 1);
      held = static_cast<int>(starts_.size()) - 1;
    }
  }

  void release(int first, int end) const {
    file_.release(header_.body.subspan(starts_[first], starts_[end] - starts_[first]));
  }

  InputFile file_;
  HdrHeader header_;
  /// Of the scanlines that have been measured, and of the next.
  std::vector<std::size_t> starts_ = {0};
};

}  // namespace

Decoded read_hdr(const InputFile& file, const Context& context) {
  HdrReader reader(file, context);
  return reader.read(0, reader.header().scanlines, context);
}

std::optional<Bands> hdr_bands(const InputFile& file, std::string_view layer,
                               const WantsBands& wanted, const Context& context) {
  const auto reader = std::make_shared<HdrReader>(file, context);
  const HdrHeader& header = reader->header();
  const int height = header.scanlines;
  if (!wanted(header.length, height, false) || header.columns_first || header.record ||
      !layer.empty())
    return std::nullopt;
  const auto read = [reader, height](int first, int end, const Context& within) {
    return reader->header().flip_y ? reader->read(height - end, height - first, within)
                                   : reader->read(first, end, within);
  };
  return Bands{header.length, height, read};
}

Encoded write_hdr(const PictureOutput& output) {
  const auto& [image, storage, record, tags] = output;
  const int width = image.width();
  std::string out = "#?RADIANCE\n";
  if (record) out += fmt::format("{}={}\n", record_key, record_text(*record));
  out += fmt::format("FORMAT=32-bit_rle_rgbe\n\n-Y {} +X {}\n", image.height(), width);
  const bool coded = width >= min_coded_length && width <= max_coded_length;
  RgbePlanes planes(width);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < width; ++x) {
      const std::array<std::uint8_t, 4> texel = rgbe_from_float(load_rgba(image, x, y));
      for (int c = 0; c < 4; ++c) planes[c][x] = texel[c];
      if (!coded) out += as_text(texel);
    }
    if (!coded) continue;
    out += {2, 2, static_cast<char>(width >> 8), static_cast<char>(width & 0xFF)};
    for (int c = 0; c < 4; ++c) append_runs({planes[c], static_cast<std::size_t>(width)}, out);
  }
  return Encoded(std::move(out));
}

}  // namespace pbrbake
