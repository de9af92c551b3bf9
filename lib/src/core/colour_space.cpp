#include "core/colour_space.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/colour.h"
#include "core/text.h"

namespace pbrbake {

namespace {

constexpr Primaries rec709 = {0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
constexpr Mat3 bradford = {
    {0.8951, -0.7502, 0.0389}, {0.2664, 1.7135, -0.0685}, {-0.1614, 0.0367, 1.0296}};

Mat3 inverse(const Mat3& m) {
  const double scale = 1 / dot(m.x, cross(m.y, m.z));
  return transposed({cross(m.y, m.z) * scale, cross(m.z, m.x) * scale, cross(m.x, m.y) * scale});
}

Mat3 diagonal(Vec3 v) {
  return {{v.x, 0, 0}, {0, v.y, 0}, {0, 0, v.z}};
}

Vec3 white_of(const Primaries& p) {
  return Vec3{p[6], p[7], 1 - p[6] - p[7]} * (1.0 / p[7]);
}

Mat3 xyz_from(const Primaries& p) {
  const Mat3 unscaled = {
      {p[0], p[1], 1 - p[0] - p[1]}, {p[2], p[3], 1 - p[2] - p[3]}, {p[4], p[5], 1 - p[4] - p[5]}};
  return unscaled * diagonal(inverse(unscaled) * white_of(p));
}

/// A row of a table, and what each standard calls it. 0 is no number.
template <typename Meaning>
struct NamedRow {
  int code_point;
  int khronos;
  std::string_view interop;
  Meaning meaning;
};

constexpr Primaries with_d65(Primaries primaries) {
  primaries[6] = rec709[6];
  primaries[7] = rec709[7];
  return primaries;
}

constexpr auto primaries_rows = std::to_array<NamedRow<Primaries>>({
    {1, 1, "rec709", rec709},
    {4, 8, "", {0.67F, 0.33F, 0.21F, 0.71F, 0.14F, 0.08F, 0.31F, 0.316F}},
    {5, 2, "", with_d65({0.64F, 0.33F, 0.29F, 0.6F, 0.15F, 0.06F})},
    {6, 3, "", with_d65({0.63F, 0.34F, 0.31F, 0.595F, 0.155F, 0.07F})},
    {7, 0, "", with_d65({0.63F, 0.34F, 0.31F, 0.595F, 0.155F, 0.07F})},
    {9, 4, "rec2020", with_d65({0.708F, 0.292F, 0.17F, 0.797F, 0.131F, 0.046F})},
    {10, 5, "ciexyzd65", {1, 0, 0, 1, 0, 0, 1.0F / 3, 1.0F / 3}},
    {11, 0, "", {0.68F, 0.32F, 0.265F, 0.69F, 0.15F, 0.06F, 0.314F, 0.351F}},
    {12, 10, "p3d65", with_d65({0.68F, 0.32F, 0.265F, 0.69F, 0.15F, 0.06F})},
    {22, 0, "", with_d65({0.63F, 0.34F, 0.295F, 0.605F, 0.155F, 0.077F})},
    {0, 6, "ap0", {0.7347F, 0.2653F, 0, 1, 0.0001F, -0.077F, 0.32168F, 0.33767F}},
    {0, 7, "ap1", {0.713F, 0.293F, 0.165F, 0.83F, 0.128F, 0.044F, 0.32168F, 0.33767F}},
    {0, 11, "adobergb", with_d65({0.64F, 0.33F, 0.21F, 0.71F, 0.15F, 0.06F})},
});

constexpr auto curve_rows = std::to_array<NamedRow<ToneCurve>>({
    {8, 1, "lin", linear_curve},
    {13, 2, "srgb", srgb_curve},
    {0, 0, "srgbe", srgb_curve},
    {0, 0, "srgbx", srgb_curve},
    {1, 3, "itu709", {ToneCurve::Kind::bt709}},
    {6, 0, "", {ToneCurve::Kind::bt709}},
    {14, 0, "", {ToneCurve::Kind::bt709}},
    {15, 0, "", {ToneCurve::Kind::bt709}},
    {0, 0, "g18", {.gamma = 1.8}},
    {4, 4, "g22", {.gamma = 2.2}},
    {0, 18, "", {.gamma = 563.0 / 256}},
    {0, 7, "g24", {.gamma = 2.4}},
    {0, 12, "g26", {.gamma = 2.6}},
    {5, 14, "", {.gamma = 2.8}},
    {16, 10, "pq", {ToneCurve::Kind::pq}},
    {0, 11, "", {ToneCurve::Kind::pq}},
    {18, 8, "hlg", {ToneCurve::Kind::hlg}},
    {0, 9, "", {ToneCurve::Kind::hlg}},
});

/// `column` picks a standard's name from a row. A name of `unsaid` leaves its part unset.
template <typename Name, typename Column>
ColourSpace space_named(Name primaries, Name curve, Name unsaid, Column column, std::string label) {
  const auto* gamut = std::ranges::find(primaries_rows, primaries, column);
  const auto* tone = std::ranges::find(curve_rows, curve, column);
  const bool has_gamut = primaries != Name{} && gamut != primaries_rows.end();
  const bool has_tone = curve != Name{} && tone != curve_rows.end();
  ColourSpace space;
  if (has_gamut) space.to_rec709 = rec709_from(gamut->meaning);
  if (has_tone) space.curve = tone->meaning;
  if ((!has_gamut && primaries != unsaid) || (!has_tone && curve != unsaid))
    space.unknown = std::move(label);
  return space;
}

/// ITU-R BT.2408's reference white.
constexpr double white_nits = 203;

}  // namespace

// The curves are those of ITU-R BT.709 and BT.2100.
double ToneCurve::decode(double stored) const {
  if (stored < 0) return -decode(-stored);
  switch (kind) {
    case Kind::srgb:
      return srgb_decode(stored);
    case Kind::bt709:
      return stored < 0.081 ? stored / 4.5 : maths::pow((stored + 0.099) / 1.099, 1 / 0.45);
    case Kind::pq: {
      const double root = maths::pow(std::min(stored, 1.0), 32.0 / 2523);
      const double ratio = std::max(root - 107.0 / 128, 0.0) / ((2413 - 2392 * root) / 128);
      return 10000 / white_nits * maths::pow(ratio, 8192.0 / 1305);
    }
    case Kind::hlg:
      return stored <= 0.5 ? stored * stored / 3
                           : (maths::exp((stored - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    default:
      return gamma == 1 ? stored : maths::pow(stored, gamma);
  }
}

double hlg_display_gain(Vec3 scene_light) {
  const double luminance = dot(scene_light, {0.2627, 0.678, 0.0593});
  return 1000 / white_nits * maths::pow(std::max(luminance, 0.0), 0.2);
}

ColourSpace space_of_code_points(int primaries, int transfer, bool narrow) {
  ColourSpace space = space_named(
      primaries, transfer, 2, [](const auto& row) { return row.code_point; },
      fmt::format("cICP's primaries {} and transfer {}", primaries, transfer));
  space.narrow = narrow;
  return space;
}

ColourSpace space_of_khronos(int primaries, int transfer) {
  return space_named(
      primaries, transfer, 0, [](const auto& row) { return row.khronos; },
      fmt::format("KTX's primaries {} and transfer {}", primaries, transfer));
}

ColourSpace space_of_interop_id(std::string_view id) {
  if (id == "data") return {.curve = linear_curve};
  if (id.empty() || id == "unknown") return {};
  // What comes before a colon says who coined it.
  std::vector<std::string> words = split(id.substr(id.rfind(':') + 1), '_');
  words.resize(2);
  return space_named<std::string_view>(
      words[1], words[0], "_", [](const auto& row) { return row.interop; },
      fmt::format("'{}'", printable(id)));
}

std::optional<Mat3> rec709_from(const Primaries& primaries) {
  if (std::equal(rec709.begin(), rec709.begin() + 6, primaries.begin(),
                 [](float a, float b) { return std::abs(a - b) < 0.011F; }))
    return std::nullopt;
  const bool xyz = primaries[0] == 1 && primaries[3] == 1;
  const Mat3 adapt = xyz ? Mat3{}
                         : inverse(bradford) * diagonal(bradford * white_of(rec709)) *
                               inverse(diagonal(bradford * white_of(primaries))) * bradford;
  const Mat3 m = inverse(xyz_from(rec709)) * adapt * xyz_from(primaries);
  return length(m.x) + length(m.y) + length(m.z) < 1e3 ? std::optional(m) : std::nullopt;
}

}  // namespace pbrbake
