#include <algorithm>
#include <cmath>

#include "core/rearrange.h"
#include "core/report.h"
#include "io/encoded.h"
#include "io/formats/gpu_texture.h"

namespace pbrbake {
namespace {

constexpr std::size_t filament_harmonics = 9;

std::optional<Harmonics> parse_harmonics(std::string_view text, const Context& context) {
  Harmonics harmonics;
  harmonics.coefficients.resize(filament_harmonics);
  for (std::array<double, 3>& coefficient : harmonics.coefficients) {
    for (double& value : coefficient) {
      value = parse_number<double>(take_word(text)).value_or(NAN);
      if (std::isfinite(value)) continue;
      report_damage(context, "its harmonics are not 27 numbers");
      return std::nullopt;
    }
  }
  return harmonics;
}

/// `order` is four of the letters r, g, b and a, or 0 or 1.
void swizzle(std::string_view order, Decoded& decoded, const Context& context) {
  if (order.size() != 4 || !is_swizzle(order)) {
    report_damage(context, "its KTXswizzle is not four of the letters rgba01");
    return;
  }
  if (order == "rgba" || !decoded.stored.packing ||
      (order == "rg01" && decoded.stored.packing->lacks_blue()))
    return;
  // To a GPU, a format of one channel is red, and not grey.
  std::string own(order);
  if (decoded.levels.front().channels() < 3)
    std::ranges::replace_if(own, [](char c) { return c == 'g' || c == 'b'; }, '0');
  for (Image& level : decoded.levels) level = swizzled(level, own, false);
  decoded.stored.packing.reset();  // It no longer says what the channels are.
}

}  // namespace

std::string write_ktx_keys(KtxKeys keys, const FileRecord& record,
                           const std::optional<Harmonics>& harmonics) {
  keys["KTXwriter"] = "pbrbake";  // Without a version, so that an upgrade alone changes no file.
  keys[std::string(record_key)] = record_text(record);
  for (std::size_t i = 0; harmonics && i < filament_harmonics; ++i) {
    const auto [red, green, blue] = harmonics->coefficients[i];
    keys["sh"] += fmt::format("{:.7g} {:.7g} {:.7g}\n", red, green, blue);
  }
  std::string out;
  for (const auto& [key, value] : keys) {
    out += raw_bytes(static_cast<std::uint32_t>(key.size() + value.size() + 2));
    out.append(key).append(1, '\0').append(value).append(1, '\0');
    out.resize(round_up_to(out.size(), 4));
  }
  return out;
}

void apply_ktx_keys(Bytes stored, Decoded& decoded, const Context& context, bool big_endian) {
  while (stored.size() >= sizeof(std::uint32_t)) {
    const std::size_t size = big_endian ? take_big_endian(stored, 4) : take<std::uint32_t>(stored);
    if (size > stored.size()) fail(Fault::damaged, "its keys and values are damaged");
    const std::string_view pair = as_text(stored.first(size));
    stored = stored.subspan(std::min(stored.size(), round_up_to(size, 4)));
    const std::string_view key = pair.substr(0, pair.find('\0'));
    std::string_view value = pair.substr(std::min(pair.size(), key.size() + 1));
    value = value.substr(0, value.find('\0'));
    if (key == record_key) decoded.tags.record = parse_record(value, context);
    if (key == "sh") decoded.tags.harmonics = parse_harmonics(value, context);
    if (key == "KTXswizzle") swizzle(value, decoded, context);
    if (key != "KTXorientation" || decoded.tags.cube) continue;
    // Such as "S=r,T=u" in KTX, and "ru" in KTX2.
    int slices = decoded.tags.depth;
    for (Image& level : decoded.levels) {
      if (value.find('u') != std::string_view::npos)
        flip_rows(level, std::max({decoded.tags.layers, slices, 1}));
      slices /= 2;
      if (value.starts_with('l') || value.starts_with("S=l")) flip_columns(level);
    }
  }
}

}  // namespace pbrbake
