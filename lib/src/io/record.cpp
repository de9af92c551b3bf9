#include "io/record.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cfloat>
#include <map>

#include "core/report.h"
#include "io/decoded.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

constexpr int current_version = 1;
constexpr std::uint32_t magic = 0x42524250;  // "PBRB"
constexpr std::uint32_t sharp_base_bit = 1;
constexpr std::uint32_t power_drop_bit = 2;
constexpr std::uint32_t rgbm_bit = 4;
constexpr std::uint32_t flat_bit = 8;
constexpr std::uint32_t grading_bit = 16;
constexpr std::uint32_t grid_bit = 32;
constexpr std::size_t max_grading_ends = 3;

std::uint32_t pack(int a, int b, int c, int d) {
  return static_cast<std::uint32_t>(a | b << 8 | c << 16 | d << 24);
}

int byte_of(std::uint32_t word, int index) {
  return static_cast<int>(word >> (8 * index) & 0xFF);
}

template <typename Enum>
std::optional<Enum> from_number(int number) {
  if (number >= std::ssize(Names<Enum>::all)) return std::nullopt;
  return static_cast<Enum>(number);
}

/// A record as read, before it is known to be whole.
struct Fields {
  std::optional<int> version;
  std::optional<Usage> usage;
  std::optional<double> range_scale;
  bool rgbm = false;
  bool flat = false;

  std::optional<GradingDepths> grading;
  std::optional<VolumeGrid> grid;

  bool baked = false;  // Without this, the rest is unused.
  std::optional<int> size, levels, first_level, sharp_base, edge_width;
  std::optional<Lobe> lobe;
  std::optional<Ramp> ramp;
  std::optional<Edge> edge;
  bool power_drop = false;
  std::optional<double> first, second;  // Power and drop, or gloss scale and bias.
};

std::optional<BakeRecord> assemble_bake(const Fields& f) {
  if (!f.size || !f.levels || !f.first_level || !f.sharp_base || !f.lobe || !f.ramp || !f.edge ||
      !f.first || !f.second || !f.edge_width || *f.edge_width < 1 || *f.size < 1 ||
      *f.first_level < 0 || *f.first_level >= *f.levels || *f.levels > full_level_count(*f.size)) {
    return std::nullopt;
  }
  Recipe recipe{.lobe = *f.lobe,
                .ramp = *f.ramp,
                .sharp_base = *f.sharp_base != 0,
                .edge = *f.edge,
                .edge_width = *f.edge_width};
  if (f.power_drop) {
    recipe.power_drop = PowerDrop{*f.first, *f.second};
  } else {
    recipe.gloss_scale = *f.first;
    recipe.gloss_bias = *f.second;
  }
  return BakeRecord{current_version, recipe, *f.size, *f.levels, *f.first_level};
}

Record assemble(const Fields& f, const Context& context) {
  const std::optional<BakeRecord> bake = f.baked ? assemble_bake(f) : std::nullopt;
  if (f.version != current_version || !f.usage || !f.range_scale ||
      !(*f.range_scale >= FLT_MIN && *f.range_scale <= FLT_MAX) || (f.baked && !bake) ||
      (f.grid && !(f.grid->spacing > 0 && f.grid->slices > 0))) {
    warn(context, "its record of how it was baked is damaged or from a later pbrbake, and ignored");
    return std::nullopt;
  }
  return FileRecord{bake,      *f.usage, static_cast<float>(*f.range_scale), f.rgbm, f.flat, false,
                    f.grading, f.grid};
}

/// DDS keeps floats. This gives back the decimal that the user wrote.
double from_float_bits(std::uint32_t word) {
  return parse_number<double>(fmt::to_string(std::bit_cast<float>(word))).value_or(NAN);
}

std::optional<GradingDepths> grading_in(std::string_view ends, std::string_view transition) {
  if (transition.empty()) return std::nullopt;
  GradingDepths grading{.transition = parse_number<double>(transition).value_or(NAN)};
  while (!ends.empty()) {
    grading.ends.push_back(parse_number<double>(ends.substr(0, ends.find(','))).value_or(NAN));
    ends.remove_prefix(std::min(ends.find(','), ends.size() - 1) + 1);
  }
  return grading;
}

std::optional<GradingDepths> grading_in(const RecordWords& words) {
  if ((byte_of(words[1], 3) & grading_bit) == 0) return std::nullopt;
  GradingDepths grading{.transition = from_float_bits(words[7])};
  for (std::size_t i = 0; i < std::min<std::size_t>(words[3], max_grading_ends); ++i)
    grading.ends.push_back(from_float_bits(words[4 + i]));
  return grading;
}

std::optional<VolumeGrid> grid_in(std::string_view text) {
  // The same list of numbers.
  const std::optional<GradingDepths> list = grading_in(text, "0");
  if (text.empty() || !list) return std::nullopt;
  const std::vector<double>& numbers = list->ends;
  if (numbers.size() != 5 || !(numbers[4] >= 1 && numbers[4] <= most_texels))
    return VolumeGrid{.spacing = 0};
  return VolumeGrid{{numbers[0], numbers[1], numbers[2]}, numbers[3], static_cast<int>(numbers[4])};
}

std::optional<VolumeGrid> grid_in(const RecordWords& words) {
  if ((byte_of(words[1], 3) & grid_bit) == 0) return std::nullopt;
  return VolumeGrid{
      {from_float_bits(words[4]), from_float_bits(words[5]), from_float_bits(words[6])},
      from_float_bits(words[7]),
      static_cast<int>(words[3])};
}

std::string bake_text(const BakeRecord& bake) {
  const Recipe& recipe = bake.recipe;
  const std::string chain =
      recipe.power_drop
          ? fmt::format("power={} drop={}", recipe.power_drop->power, recipe.power_drop->drop)
          : fmt::format("gloss-scale={} gloss-bias={}", recipe.gloss_scale, recipe.gloss_bias);
  return fmt::format(" lobe={} {} ramp={} edge={}{} sharp-base={:d} size={} levels={} level={}",
                     name_of(recipe.lobe), chain, name_of(recipe.ramp), name_of(recipe.edge),
                     recipe.edge_width > 1 ? fmt::format(" edge-width={}", recipe.edge_width) : "",
                     recipe.sharp_base, bake.size, bake.levels, bake.first_level);
}

}  // namespace

std::string record_text(const FileRecord& record) {
  std::string text = fmt::format("version={}", current_version);
  if (record.bake) text += bake_text(*record.bake);
  if (record.usage != Usage::colour) text += fmt::format(" usage={}", name_of(record.usage));
  if (record.range_scale != 1) text += fmt::format(" range-scale={}", record.range_scale);
  if (record.rgbm) text += " rgbm=1";
  if (record.flat) text += " flat=1";
  if (record.wet) text += " wet=1";
  if (const auto& grid = record.grid) {
    text +=
        fmt::format(" grid={},{},{}", fmt::join(grid->origin, ","), grid->spacing, grid->slices);
  }
  if (record.grading) {
    text += fmt::format(" depths={} transition={}", fmt::join(record.grading->ends, ","),
                        record.grading->transition);
  }
  return text;
}

Record parse_record(std::string_view text, const Context& context) {
  std::map<std::string_view, std::string_view> values = {
      {"usage", "colour"}, {"range-scale", "1"}, {"edge-width", "1"}};
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    const std::size_t equals = word.find('=');
    values[word.substr(0, equals)] = word.substr(equals + 1);
  }
  const bool power_drop = values.contains("power");
  const bool baked = values.contains("lobe") || values.contains("levels");
  return assemble({.version = parse_number<int>(values["version"]),
                   .usage = from_name<Usage>(values["usage"]),
                   .range_scale = parse_number<double>(values["range-scale"]),
                   .rgbm = values["rgbm"] == "1",
                   .flat = values["flat"] == "1",
                   .grading = grading_in(values["depths"], values["transition"]),
                   .grid = grid_in(values["grid"]),
                   .baked = baked,
                   .size = parse_number<int>(values["size"]),
                   .levels = parse_number<int>(values["levels"]),
                   .first_level = parse_number<int>(values["level"]),
                   .sharp_base = parse_number<int>(values["sharp-base"]),
                   .edge_width = parse_number<int>(values["edge-width"]),
                   .lobe = from_name<Lobe>(values["lobe"]),
                   .ramp = from_name<Ramp>(values["ramp"]),
                   .edge = from_name<Edge>(values["edge"]),
                   .power_drop = power_drop,
                   .first = parse_number<double>(values[power_drop ? "power" : "gloss-scale"]),
                   .second = parse_number<double>(values[power_drop ? "drop" : "gloss-bias"])},
                  context);
}

RecordWords record_words(const FileRecord& record) {
  const BakeRecord bake =
      record.bake.value_or(BakeRecord{.recipe = {.gloss_scale = 0, .gloss_bias = 0}});
  const Recipe& recipe = bake.recipe;
  const auto numbers = std::bit_cast<std::array<std::uint32_t, 4>>(
      recipe.power_drop ? std::array{recipe.power_drop->power, recipe.power_drop->drop}
                        : std::array{recipe.gloss_scale, recipe.gloss_bias});
  const std::uint32_t flags = (recipe.sharp_base ? sharp_base_bit : 0) |
                              (recipe.power_drop ? power_drop_bit : 0) |
                              (record.rgbm ? rgbm_bit : 0) | (record.flat ? flat_bit : 0);
  RecordWords words = {
      magic,
      pack(current_version, bake.levels, bake.first_level, static_cast<int>(flags)),
      pack(static_cast<int>(recipe.lobe), static_cast<int>(recipe.ramp),
           static_cast<int>(recipe.edge), static_cast<int>(record.usage)),
      static_cast<std::uint32_t>(bake.size | (recipe.edge_width - 1) << 16),
      numbers[0],
      numbers[1],
      numbers[2],
      numbers[3],
      std::bit_cast<std::uint32_t>(record.range_scale)};
  const auto bits = [](double value) {
    return std::bit_cast<std::uint32_t>(static_cast<float>(value));
  };
  if (const auto& grid = record.grid) {
    words[1] |= grid_bit << 24;
    words[3] = grid->slices;
    std::ranges::transform(grid->origin, &words[4], bits);
    words[7] = bits(grid->spacing);
  }
  if (const auto& grading = record.grading) {
    words[1] |= grading_bit << 24;
    words[3] = static_cast<std::uint32_t>(grading->ends.size());
    std::ranges::transform(grading->ends, &words[4], bits);
    words[7] = bits(grading->transition);
  }
  return words;
}

Record parse_record(const RecordWords& words, const Context& context) {
  if (words[0] != magic) return std::nullopt;
  const auto numbers =
      std::bit_cast<std::array<double, 2>>(std::array{words[4], words[5], words[6], words[7]});
  const int flags = byte_of(words[1], 3);
  return assemble({.version = byte_of(words[1], 0),
                   .usage = from_number<Usage>(byte_of(words[2], 3)),
                   .range_scale = words[8] == 0 ? 1 : std::bit_cast<float>(words[8]),
                   .rgbm = (flags & rgbm_bit) != 0,
                   .flat = (flags & flat_bit) != 0,
                   .grading = grading_in(words),
                   .grid = grid_in(words),
                   .baked = byte_of(words[1], 1) > 0,
                   .size = static_cast<int>(words[3] & 0xFFFF),
                   .levels = byte_of(words[1], 1),
                   .first_level = byte_of(words[1], 2),
                   .sharp_base = flags & sharp_base_bit,
                   .edge_width = static_cast<int>(words[3] >> 16) + 1,
                   .lobe = from_number<Lobe>(byte_of(words[2], 0)),
                   .ramp = from_number<Ramp>(byte_of(words[2], 1)),
                   .edge = from_number<Edge>(byte_of(words[2], 2)),
                   .power_drop = (flags & power_drop_bit) != 0,
                   .first = numbers[0],
                   .second = numbers[1]},
                  context);
}

std::string record_comment(const Record& record) {
  return record ? fmt::format("{} {}", record_key, record_text(*record)) : "";
}

Record parse_comment(std::string_view comment, const Context& context) {
  // The note of `wet` says nothing of what a picture holds, so its name is still to decide that.
  if (take_word(comment) != record_key || !comment.starts_with(" version=") ||
      comment.ends_with(" wet=1"))
    return std::nullopt;
  return parse_record(comment.substr(1), context);
}

}  // namespace pbrbake
