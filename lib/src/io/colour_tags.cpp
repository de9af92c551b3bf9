#include "io/colour_tags.h"

#include <atomic>

#include "core/report.h"
#include "io/profile.h"

namespace pbrbake {
namespace {

[[noreturn]] void refuse_colours(std::string_view cause) {
  fail(
      Fault::unsupported,
      "{}.\nSave it as sRGB or as linear Rec. 709, or say with <transfer> that it is one of those.",
      cause);
}

ColourSpace space_in_code_points(Bytes points) {
  return points.size() == 4 ? space_of_code_points(points[0], points[1], points[3] == 0)
                            : ColourSpace{};
}

/// PNG stores a number as a whole multiple of this.
constexpr double png_unit = 1e-5;

float as_finite_float(double value) {
  return static_cast<float>(std::clamp<double>(value, -FLT_MAX, FLT_MAX));
}

void decode_curve(Decoded& decoded, const ColourSpace& space, const Context& context) {
  const int range = decoded.stored.integer_range;
  const ToneCurve curve = space.curve.value_or(range > 0 ? srgb_curve : linear_curve);
  if (curve == linear_curve && !space.narrow) return;
  // The codes 16 and 235 of eight bits are shifted up in deeper ones.
  const double code = range > 1 ? (range + 1) / 256.0 / range : 1 / 255.0;
  const auto light_of = [&](double stored) {
    return as_finite_float(
        curve.decode(space.narrow ? std::max(stored / code - 16, 0.0) / 219 : stored));
  };
  std::vector<float> table(range > 1 ? range + 1 : 0);
  for (std::size_t i = 0; i < table.size(); ++i)
    table[i] = light_of(static_cast<double>(i) / range);
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    for (float& value : colour) {
      value =
          table.empty() ? light_of(value) : table[std::lrint(value * static_cast<float>(range))];
    }
  });
  if (curve.kind != ToneCurve::Kind::hlg) return;
  for_each_colour(decoded, context, [](std::span<float> colour) {
    const double gain =
        hlg_display_gain({colour.front(), colour[colour.size() / 2], colour.back()});
    for (float& value : colour) value = as_finite_float(value * gain);
  });
}

/// A profile's curves end at 1, so floats beyond that can only be linear.
bool exceeds_one(const Decoded& decoded) {
  return std::ranges::max(decoded.levels.front().values()) > 1.001F;
}

/// For values that are linear already.
Mat3 primaries_of(const Profile& profile) {
  std::array units = {Float4{1, 0, 0}, Float4{0, 1, 0}, Float4{0, 0, 1}};
  profile.to_light(units);
  const auto column = [&](int c) { return Vec3{units.at(c)[0], units.at(c)[1], units.at(c)[2]}; };
  return {column(0), column(1), column(2)};
}

/// Little CMS is slow in floats, but needs to see each code of an additive profile only once.
void look_up_profile(Decoded& decoded, const Profile& profile, const Context& context) {
  const int range = decoded.stored.integer_range;
  std::array<std::vector<Float4>, 3> tables;
  for (int c = 0; c < 3; ++c) {
    tables.at(c).resize(range + 1);
    for (int code = 0; code <= range; ++code)
      tables.at(c)[code][c] = static_cast<float>(code) / static_cast<float>(range);
    profile.to_light(tables.at(c));
  }
  const Float4 black = tables[0][0];
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    Float4 light = -2 * black;
    for (std::size_t c = 0; c < 3; ++c)
      light += tables[c][std::lrint(colour[c % colour.size()] * static_cast<float>(range))];
    for (std::size_t c = 0; c < colour.size(); ++c) colour[c] = light[c];
  });
}

void apply_profile(Image& image, const Profile& profile, const Context& context) {
  parallel_rows(context, image.width(), image.height(), [&](int first, int end) {
    std::vector<Float4> row(image.width());
    for (int y = first; y < end; ++y) {
      for (int x = 0; x < image.width(); ++x) row[x] = load_rgba(image, x, y);
      profile.to_light(row);
      for (int x = 0; x < image.width(); ++x)
        store_rgba(row[x], image.texel(x, y), image.channels());
    }
  });
}

// In PNG, cICP outranks a profile, that an sRGB chunk, and that gAMA and cHRM.
ColourSpace space_in_chunks(const PictureTags& tags) {
  const auto chunk = [&](std::string_view name) {
    const auto found = tags.chunks.find(name);
    return found == tags.chunks.end() ? Bytes() : as_bytes(found->second);
  };
  if (!chunk("cICP").empty()) return space_in_code_points(chunk("cICP"));
  ColourSpace space;
  if (!tags.profile.empty() || !chunk("sRGB").empty()) return space;
  if (Bytes bytes = chunk("gAMA"); bytes.size() == 4) {
    const double gamma = 1 / (static_cast<double>(take_big_endian(bytes, 4)) * png_unit);
    // Writers give 2.2 for sRGB.
    if (std::abs(gamma - 2.2) > 0.05 && gamma > 0.1 && gamma < 10)
      space.curve = {.gamma = std::round(gamma * 1e4) / 1e4};
  }
  if (Bytes bytes = chunk("cHRM"); bytes.size() == 32) {
    Primaries primaries{};
    for (const int i : {6, 7, 0, 1, 2, 3, 4, 5}) {
      primaries.at(i) =
          static_cast<float>(static_cast<double>(take_big_endian(bytes, 4)) * png_unit);
    }
    space.to_rec709 = rec709_from(primaries);
  }
  return space;
}

}  // namespace

bool is_hdr(const PictureTags& tags) {
  // Looking for the tag's name spares nearly all profiles from being opened.
  if (tags.chunks.contains("cICP") || tags.profile.find("cicp") == std::string::npos)
    return space_in_chunks(tags).is_hdr();
  return space_in_code_points(as_bytes(open_profile(tags.profile).code_points)).is_hdr();
}

bool means_srgb(const PictureTags& tags) {
  if (tags.profile.empty() || tags.chunks.contains("cICP")) return space_in_chunks(tags).is_srgb();
  const Profile profile = open_profile(tags.profile);
  return !profile.to_light && space_in_code_points(as_bytes(profile.code_points)).is_srgb();
}

void follow_colour_space(Decoded& decoded, const ColourSpace& space, const Context& context) {
  if (!space.unknown.empty()) {
    refuse_colours(
        fmt::format("its colour space, {}, is not one that pbrbake knows", space.unknown));
  }
  decode_curve(decoded, space, context);
  if (!space.to_rec709 || decoded.levels.front().channels() < 3) return;
  for_each_colour(decoded, context, [matrix = *space.to_rec709](std::span<float> colour) {
    const Vec3 rgb = matrix * Vec3{colour[0], colour[1], colour[2]};
    std::ranges::transform(std::array{rgb.x, rgb.y, rgb.z}, colour.begin(), as_finite_float);
  });
}

ColourSpace follow_picture_tags(Decoded& decoded, const Context& context) {
  const PictureTags& tags = decoded.tags.picture;
  ColourSpace space = space_in_chunks(tags);
  Profile profile;
  try {
    if (!tags.profile.empty() && !tags.chunks.contains("cICP"))
      profile = open_profile(tags.profile);
  } catch (const Error& error) {
    refuse_colours(shown(error));
  }
  if (const ColourSpace coded = space_in_code_points(as_bytes(profile.code_points));
      coded.is_hdr()) {
    space = coded;
  } else if (profile.to_light && (decoded.tags.colour.curve == linear_curve ||
                                  (decoded.stored.integer_range == 0 && exceeds_one(decoded)))) {
    space.to_rec709 = primaries_of(profile);
  } else if (profile.to_light) {
    if (profile.additive && decoded.stored.integer_range > 1) {
      look_up_profile(decoded, profile, context);
    } else {
      for (Image& level : decoded.levels) apply_profile(level, profile, context);
    }
    return {.to_rec709 = primaries_of(profile)};
  }
  follow_colour_space(decoded, space, context);
  return space;
}

void repaint_in_srgb(Decoded& decoded, const Context& context) {
  PictureTags& tags = decoded.tags.picture;
  if (decoded.stored.integer_range == 0 || !tags.has_colour()) return;
  if (is_hdr(tags)) fail(Fault::unsuitable_input, "it is HDR already, as its tags say PQ or HLG");
  if (means_srgb(tags)) return;
  follow_picture_tags(decoded, context);
  for_each_colour(decoded, context, [](std::span<float> colour) {
    for (float& value : colour)
      value = static_cast<float>(srgb_encode(std::clamp(value, 0.0F, 1.0F)));
  });
  decoded.stored.integer_range = 1;
  tags = {.orientation = tags.orientation};
}

long long clip_to_rec709(Decoded& decoded, const ColourSpace& space, const Context& context) {
  if (!space.to_rec709) return 0;
  std::atomic<long long> outside = 0;
  for_each_colour(decoded, context, [&](std::span<float> colour) {
    const Vec3 rgb = {colour.front(), colour[colour.size() / 2], colour.back()};
    if (std::min({rgb.x, rgb.y, rgb.z}) < -0.01 * length(rgb)) ++outside;
    for (float& value : colour) value = std::max(value, 0.0F);
  });
  return outside;
}

}  // namespace pbrbake
