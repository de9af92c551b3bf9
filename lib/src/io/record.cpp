#include "io/record.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cfloat>
#include <map>

#include "core/option_ranges.h"
#include "core/vector.h"
#include "io/decoded.h"
#include "io/encoded.h"
#include "sphere/layer_lights.h"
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
constexpr std::uint32_t trailer_bit = 64;

std::uint32_t pack(int a, int b, int c, int d) {
  return static_cast<std::uint32_t>(a | b << 8 | c << 16 | d << 24);
}

int byte_of(std::uint32_t word, int index) {
  return static_cast<int>(word >> (8 * index) & 0xFF);
}

/// Throws Error if a record is not sound. `sound_record` reports that as damage.
void require_sound(bool sound) {
  if (!sound)
    fail(Fault::damaged, "its record of how it was baked is damaged or from a later pbrbake");
}

template <typename Value>
Value required(const std::optional<Value>& field) {
  require_sound(field.has_value());
  return field.value_or(Value{});
}

template <typename Enum>
Enum from_number(int number) {
  require_sound(number < std::ssize(Names<Enum>::all));
  return static_cast<Enum>(number);
}

float checked_range_scale(double scale) {
  require_sound(scale >= FLT_MIN && scale <= FLT_MAX);
  return static_cast<float>(scale);
}

/// Runs the reader of either stored form, and makes the checks that both need.
template <typename Read>
Record sound_record(Read read, const Context& context) {
  try {
    FileRecord record = read();
    if (const auto& bake = record.bake) {
      require_sound(bake->recipe.edge_width >= 1 && bake->size >= 1 && bake->first_level >= 0 &&
                    bake->first_level < bake->levels &&
                    bake->levels <= full_level_count(bake->size) + (bake->atlas ? 2 : 0));
    }
    if (const auto& grid = record.grid) require_sound(grid->spacing > 0 && grid->slices > 0);
    return record;
  } catch (const Error& error) {
    report_damage(context, "{}", error);
    return std::nullopt;
  }
}

/// DDS keeps floats. This gives back the decimal that the user wrote.
double from_float_bits(std::uint32_t word) {
  return parse_number<double>(fmt::to_string(std::bit_cast<float>(word))).value_or(NAN);
}

/// Numbers between commas. Anything else there becomes NaN.
std::vector<double> number_list(std::string_view text) {
  std::vector<double> numbers;
  while (!text.empty()) {
    numbers.push_back(parse_number<double>(text.substr(0, text.find(','))).value_or(NAN));
    text.remove_prefix(std::min(text.find(','), text.size() - 1) + 1);
  }
  return numbers;
}

/// `text` has seven numbers for each, and `layers` one for each or none at all.
std::vector<DirectionalLight> lights_in(std::string_view text, std::string_view layers) {
  const std::vector<double> numbers = number_list(text);
  const std::vector<double> owners = number_list(layers);
  require_sound(numbers.size() % 7 == 0 && (owners.empty() || 7 * owners.size() == numbers.size()));
  std::vector<DirectionalLight> lights;
  for (std::span rest(numbers); !rest.empty(); rest = rest.subspan(7)) {
    lights.push_back({{rest[0], rest[1], rest[2]}, {rest[3], rest[4], rest[5]}, rest[6]});
    require_sound(is_sound(lights.back()));
  }
  for (std::size_t i = 0; i < owners.size(); ++i) {
    require_sound(owners[i] >= -1 && owners[i] <= most_texels);
    if (owners[i] >= 0) lights[i].layer = static_cast<int>(owners[i]);
  }
  require_sound(static_cast<double>(most_in_one_layer(lights)) <= light_counts.most);
  return lights;
}

bool needs_trailer(const FileRecord& record) {
  return !record.lights.empty() || record.model_axes || !record.traced.empty() || record.layout ||
         record.transfer == Transfer::rgbp || (record.bake && record.bake->atlas);
}

/// Takes the text, its length and the magic number off the end of `body`.
std::string_view take_trailer(Bytes& body) {
  using Ending = std::array<std::uint32_t, 2>;
  require_sound(body.size() >= sizeof(Ending));
  Bytes last = body.last(sizeof(Ending));
  const auto [size, mark] = take<Ending>(last);
  require_sound(mark == magic && size <= body.size() - sizeof(Ending));
  const Bytes text = body.last(size + sizeof(Ending)).first(size);
  body = body.first(body.size() - size - sizeof(Ending));
  return as_text(text);
}

FileRecord record_in(std::string_view text) {
  std::map<std::string_view, std::string_view> values = {
      {"usage", "colour"}, {"range-scale", "1"}, {"edge-width", "1"}};
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
    const std::size_t equals = word.find('=');
    values[word.substr(0, equals)] = word.substr(equals + 1);
  }
  const auto whole = [&](std::string_view key) { return required(parse_number<int>(values[key])); };
  const auto real = [&](std::string_view key) {
    return required(parse_number<double>(values[key]));
  };
  require_sound(whole("version") == current_version);
  FileRecord record{.usage = required(from_name<Usage>(values["usage"])),
                    .range_scale = checked_range_scale(real("range-scale")),
                    .flat = values["flat"] == "1",
                    .wet = values["wet"] == "1",
                    .premultiplied = values["premultiplied"] == "1",
                    .lights = lights_in(values["lights"], values["light-layers"]),
                    .model_axes = values["axes"] == "model",
                    .traced = std::string(values["traced"])};
  for (const Transfer transfer : {Transfer::rgbm, Transfer::rgbp}) {
    if (values[name_of(transfer)] == "1") record.transfer = transfer;
  }
  if (values.contains("layout")) {
    record.layout = from_name<Layout>(values["layout"]);
    require_sound(record.layout && is_recorded(*record.layout));
  }
  if (const std::string_view transition = values["transition"]; !transition.empty()) {
    record.grading = {number_list(values["depths"]),
                      parse_number<double>(transition).value_or(NAN)};
  }
  if (const std::vector<double> grid = number_list(values["grid"]); !grid.empty()) {
    require_sound(grid.size() == 5 && grid[4] >= 1 && grid[4] <= most_texels);
    record.grid = {{grid[0], grid[1], grid[2]}, grid[3], static_cast<int>(grid[4])};
  }
  if (!values.contains("lobe") && !values.contains("levels")) return record;

  Recipe recipe{.lobe = required(from_name<Lobe>(values["lobe"])),
                .ramp = required(from_name<Ramp>(values["ramp"])),
                .sharp_base = whole("sharp-base") != 0,
                .edge = required(from_name<Edge>(values["edge"])),
                .edge_width = whole("edge-width")};
  if (values.contains("power")) {
    recipe.power_drop = PowerDrop{real("power"), real("drop")};
  } else {
    recipe.gloss_scale = real("gloss-scale");
    recipe.gloss_bias = real("gloss-bias");
  }
  record.bake = {current_version, recipe,         whole("size"),
                 whole("levels"), whole("level"), values["atlas"] == "1"};
  return record;
}

FileRecord record_in(const RecordWords& words) {
  const auto has = [&](std::uint32_t bit) { return (byte_of(words[1], 3) & bit) != 0; };
  const auto real = [&](std::size_t word) { return from_float_bits(words[word]); };
  require_sound(byte_of(words[1], 0) == current_version);
  FileRecord record{
      .usage = from_number<Usage>(byte_of(words[2], 3)),
      .range_scale = words[8] == 0 ? 1 : checked_range_scale(std::bit_cast<float>(words[8])),
      .transfer = has(rgbm_bit) ? std::optional(Transfer::rgbm) : std::nullopt,
      .flat = has(flat_bit)};
  if (has(grading_bit)) {
    std::vector<double> ends = {real(4), real(5), real(6)};
    ends.resize(std::min<std::size_t>(words[3], ends.size()));
    record.grading = {ends, real(7)};
  }
  if (has(grid_bit))
    record.grid = {{real(4), real(5), real(6)}, real(7), static_cast<int>(words[3])};
  const int levels = byte_of(words[1], 1);
  if (levels == 0) return record;

  Recipe recipe{.lobe = from_number<Lobe>(byte_of(words[2], 0)),
                .ramp = from_number<Ramp>(byte_of(words[2], 1)),
                .sharp_base = has(sharp_base_bit),
                .edge = from_number<Edge>(byte_of(words[2], 2)),
                .edge_width = static_cast<int>(words[3] >> 16) + 1};
  const auto numbers =
      std::bit_cast<std::array<double, 2>>(std::array{words[4], words[5], words[6], words[7]});
  if (has(power_drop_bit)) {
    recipe.power_drop = PowerDrop{numbers[0], numbers[1]};
  } else {
    recipe.gloss_scale = numbers[0];
    recipe.gloss_bias = numbers[1];
  }
  record.bake = {current_version, recipe, static_cast<int>(words[3] & 0xFFFF), levels,
                 byte_of(words[1], 2)};
  return record;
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

FileRecord record_of(const TextureView& texture) {
  FileRecord record{
      .bake = texture.atlas, .usage = texture.usage, .flat = texture.shape == Shape::flat};
  if (texture.recipe) {
    const int size = texture.width() / (texture.shape == Shape::panorama ? 4 : 1);
    record.bake = {.recipe = *texture.recipe, .size = std::max(size, 1), .levels = texture.count()};
  }
  return record;
}

std::string record_text(const FileRecord& record) {
  std::string text = fmt::format("version={}", current_version);
  if (record.bake) text += bake_text(*record.bake);
  if (record.usage != Usage::colour) text += fmt::format(" usage={}", name_of(record.usage));
  if (record.range_scale != 1) text += fmt::format(" range-scale={}", record.range_scale);
  if (record.bake && record.bake->atlas) text += " atlas=1";
  if (record.transfer) text += fmt::format(" {}=1", name_of(*record.transfer));
  if (record.layout) text += fmt::format(" layout={}", name_of(*record.layout));
  if (record.model_axes) text += " axes=model";
  if (!record.traced.empty()) text += " traced=" + record.traced;
  if (record.flat) text += " flat=1";
  if (record.wet) text += " wet=1";
  if (record.premultiplied) text += " premultiplied=1";
  if (const auto& grid = record.grid) {
    text +=
        fmt::format(" grid={},{},{}", fmt::join(grid->origin, ","), grid->spacing, grid->slices);
  }
  if (record.grading) {
    text += fmt::format(" depths={} transition={}", fmt::join(record.grading->ends, ","),
                        record.grading->transition);
  }
  for (const DirectionalLight& light : record.lights) {
    text += fmt::format("{}{:.7g},{:.7g},{:.4g}", &light == record.lights.data() ? " lights=" : ",",
                        fmt::join(light.direction, ","), fmt::join(light.irradiance, ","),
                        light.angular_radius_degrees);
  }
  if (std::ranges::any_of(record.lights, [](const auto& one) { return one.layer.has_value(); })) {
    for (const DirectionalLight& light : record.lights) {
      text += fmt::format("{}{}", &light == record.lights.data() ? " light-layers=" : ",",
                          light.layer.value_or(-1));
    }
  }
  return text;
}

bool is_sound(const DirectionalLight& light) {
  const auto in_range = [](double value) { return value >= 0 && value <= DBL_MAX; };
  return std::abs(length(to_vec3(light.direction)) - 1) < 1e-3 &&
         std::ranges::all_of(light.irradiance, in_range) && in_range(light.angular_radius_degrees);
}

std::string record_trailer(const FileRecord& record) {
  if (!needs_trailer(record)) return "";
  const std::string text = record_text(record);
  return text + raw_bytes(std::array{static_cast<std::uint32_t>(text.size()), magic});
}

Record parse_record(std::string_view text, const Context& context) {
  return sound_record([&] { return record_in(text); }, context);
}

RecordWords record_words(const FileRecord& record) {
  const BakeRecord bake =
      record.bake.value_or(BakeRecord{.recipe = {.gloss_scale = 0, .gloss_bias = 0}});
  const Recipe& recipe = bake.recipe;
  const auto numbers = std::bit_cast<std::array<std::uint32_t, 4>>(
      recipe.power_drop ? std::array{recipe.power_drop->power, recipe.power_drop->drop}
                        : std::array{recipe.gloss_scale, recipe.gloss_bias});
  const std::uint32_t flags =
      (recipe.sharp_base ? sharp_base_bit : 0) | (recipe.power_drop ? power_drop_bit : 0) |
      (record.transfer == Transfer::rgbm ? rgbm_bit : 0) | (record.flat ? flat_bit : 0) |
      (needs_trailer(record) ? trailer_bit : 0);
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

Record parse_record(const RecordWords& words, Bytes& body, const Context& context) {
  if (words[0] != magic) return std::nullopt;
  if ((byte_of(words[1], 3) & trailer_bit) != 0) {
    if (Record whole =
            sound_record([&] { return record_in(take_trailer(body)); }, {.salvage = true}))
      return whole;
    report_damage(context, "the end of its record, which holds any lights, is missing or damaged");
  }
  return sound_record([&] { return record_in(words); }, context);
}

std::string record_comment(const Record& record) {
  return record ? fmt::format("{} {}", record_key, record_text(*record)) : "";
}

Record parse_comment(std::string_view comment, const Context& context) {
  // The note that `wet` leaves does not say what the picture holds, so the file's name still
  // decides that.
  if (take_word(comment) != record_key || !comment.starts_with(" version=") ||
      comment.ends_with(" wet=1"))
    return std::nullopt;
  return parse_record(comment.substr(1), context);
}

}  // namespace pbrbake
