#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/image.h"
#include "platform/float4.h"

namespace pbrbake {

inline constexpr int macbeth_columns = 6;
inline constexpr int macbeth_rows = 4;
inline constexpr int macbeth_patches = macbeth_columns * macbeth_rows;

struct MacbethColour {
  std::string_view name;
  std::array<int, 3> srgb;
};

/// X-Rite's published values for the ColorChecker, row by row. The last six are grey.
inline constexpr std::array<MacbethColour, macbeth_patches> macbeth_colours = {
    {{"dark skin", {115, 82, 68}},     {"light skin", {194, 150, 130}},
     {"blue sky", {98, 122, 157}},     {"foliage", {87, 108, 67}},
     {"blue flower", {133, 128, 177}}, {"bluish green", {103, 189, 170}},
     {"orange", {214, 126, 44}},       {"purplish blue", {80, 91, 166}},
     {"moderate red", {193, 90, 99}},  {"purple", {94, 60, 108}},
     {"yellow green", {157, 188, 64}}, {"orange yellow", {224, 163, 46}},
     {"blue", {56, 61, 150}},          {"green", {70, 148, 73}},
     {"red", {175, 54, 60}},           {"yellow", {231, 199, 31}},
     {"magenta", {187, 86, 149}},      {"cyan", {8, 133, 161}},
     {"white", {243, 243, 242}},       {"neutral 8", {200, 200, 200}},
     {"neutral 6.5", {160, 160, 160}}, {"neutral 5", {122, 122, 121}},
     {"neutral 3.5", {85, 85, 85}},    {"black", {52, 52, 52}}}};

using Point2 = std::array<double, 2>;
/// Each is a point on a plane, and where the photograph shows it.
using PointPairs = std::vector<std::array<Point2, 2>>;

/// A plane seen in perspective.
class Homography {
 public:
  /// The least-squares fit. Unset if the pairs do not determine one.
  static std::optional<Homography> through(const PointPairs& pairs);

  [[nodiscard]] Point2 operator()(Point2 point) const {
    const double w = h_[6] * point[0] + h_[7] * point[1] + 1;
    return {(h_[0] * point[0] + h_[1] * point[1] + h_[2]) / w,
            (h_[3] * point[0] + h_[4] * point[1] + h_[5]) / w};
  }

 private:
  std::array<double, 8> h_{};
};

/// Patches are sampled this far from their centres, in units of the distance between two.
inline constexpr double sample_reach = 0.2;

/// Where a chart lies in a photograph: `place` takes a patch's column and row to its centre.
struct MacbethPlace {
  Homography place;
  /// How well the colours there match the chart's, from −1 to 1.
  double likeness = -1;
  bool cut_off = false;
};

/// `across`² texels from the middle of a patch. Empty if any lies outside the picture.
[[nodiscard]] std::vector<Float4> patch_texels(const Image& photograph, const Homography& place,
                                               int patch, int across);

/// Each set of evenly coloured squares that lie on one lattice, as their places on it and their
/// centres. Colours count as one if they differ by less than `tolerance`, a share of the
/// brightness.
[[nodiscard]] std::vector<PointPairs> find_lattices(const Image& picture, float tolerance);

/// These take linear colour. They throw Error if no chart is there, or only a part of one.
[[nodiscard]] Homography find_macbeth_chart(const Image& photograph, const Context& context);
[[nodiscard]] Homography macbeth_chart_within(const Image& photograph,
                                              const std::array<Point2, 4>& corners);

}  // namespace pbrbake
