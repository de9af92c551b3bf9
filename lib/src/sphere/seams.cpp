// Each side of each face is reduced to a strip of colours. Two sides meet if their strips differ
// little more than each differs from the row behind it. Where they do not, every way to place and
// turn the six pictures is tried, with those cut short that are already too poor.
//
// Turning or mirroring a whole cube keeps its seams, so 48 ways fit alike. The ones that are
// simplest to describe are the likely ones.

#include "sphere/seams.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>
#include <vector>

#include "core/colour.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

constexpr int strip_length = 16;
constexpr int least_judged_size = 16;
// An edge is broken if the step across it is this many times the steps beside it, plus a least step
// that allows for compression.
constexpr float broken_ratio = 3;
constexpr float least_broken_step = 0.04F;
// A cure leaves at most this share of the sum of the steps.
constexpr float cured_share = 0.4F;
// Without a cure, the faces may be right and the scene a box. It then takes this many broken edges.
constexpr int least_edges_without_cure = 9;

constexpr auto face_labels = std::to_array<std::string_view>({"+X", "-X", "+Y", "-Y", "+Z", "-Z"});

/// Bit 0 mirrors x and bit 1 mirrors y. After those, bit 2 swaps them.
constexpr auto flip_names = std::to_array<std::string_view>(
    {"", "flipped left to right", "flipped upside down", "turned by 180 degrees",
     "flipped about the diagonal from the top left", "turned by 90 degrees clockwise",
     "turned by 90 degrees anticlockwise", "flipped about the diagonal from the top right"});

/// A side of a face, with a direction along it: twice the side, plus 1 for backwards. The sides are
/// the top, the bottom, the left and the right.
using DirectedSide = int;

/// The side of a picture that comes to lie at `side` once the picture has had `flip`.
DirectedSide side_before(DirectedSide side, int flip) {
  const bool upright = side >= 4;
  const int across = flip >> (upright ? 0 : 1) & 1;
  const int along = flip >> (upright ? 1 : 0) & 1;
  return side ^ along ^ across << 1 ^ (flip & 4);
}

CubeTexel on_side(int face, DirectedSide side, int along, int depth, int size) {
  const int a = side % 2 == 0 ? along : size - 1 - along;
  const int b = (side & 2) == 0 ? depth : size - 1 - depth;
  return side >= 4 ? CubeTexel{face, b, a} : CubeTexel{face, a, b};
}

struct CubeEdge {
  std::array<int, 2> faces;
  std::array<DirectedSide, 2> sides;
};

/// The second face of each is the later one.
std::vector<CubeEdge> cube_edges() {
  constexpr int size = 4;
  std::vector<CubeEdge> all;
  for (int face = 0; face < face_count; ++face) {
    for (DirectedSide side = 0; side < 8; side += 2) {
      const int step = (side & 2) - 1;
      const CubeTexel next = across_edge(on_side(face, side, 1, 0, size), side >= 4 ? step : 0,
                                         side >= 4 ? 0 : step, size);
      for (DirectedSide other = 0; other < 8 && next.face > face; ++other) {
        const CubeTexel at = on_side(next.face, other, 1, 0, size);
        if (at.x == next.x && at.y == next.y) all.push_back({{face, next.face}, {side, other}});
      }
    }
  }
  return all;
}

using Strip = std::array<Float4, strip_length>;

Strip strip_of(const Image& faces, int face, DirectedSide side, int depth) {
  const int size = faces.width();
  const int step = 1 + size / 256;
  Strip strip{};
  for (int i = 0; i < strip_length; ++i) {
    // Mirroring the second half's texels makes a backward strip the reverse of a forward one.
    const int own = std::min(i, strip_length - 1 - i);
    float count = 0;
    for (int along = own * size / strip_length; along < (own + 1) * size / strip_length;
         along += step, ++count) {
      const CubeTexel at = on_side(face, own == i ? side : side ^ 1, along, depth, size);
      strip.at(i) += min4(abs4(load_rgba(faces, at.x, face * size + at.y)), splat(1e30F));
    }
    strip.at(i) /= count;
  }
  return strip;
}

/// From 0 for equal strips to 1.
float step_between(const Strip& a, const Strip& b, float floor) {
  float sum = 0;
  for (int i = 0; i < strip_length; ++i)
    sum += sum3(abs4(a.at(i) - b.at(i))) / (sum3(a.at(i) + b.at(i)) + floor);
  return sum / strip_length;
}

/// Which picture goes to a face, and how it is flipped.
struct Placement {
  int picture = 0;
  int flip = 0;
};
using Placements = std::array<Placement, face_count>;

/// In words, by the names that the pictures have now.
std::vector<std::string> changes_in(const Placements& placed) {
  std::vector<std::string> changes;
  std::array<std::vector<std::string_view>, flip_names.size()> flipped;
  std::array<std::vector<std::string_view>, 2> moved;
  for (int face = 0; face < face_count; ++face) {
    const int picture = placed.at(face).picture;
    if (placed.at(picture).picture != face) {
      moved[0].push_back(face_labels.at(picture));
      moved[1].push_back(face_labels.at(face));
    } else if (picture > face) {
      changes.push_back(
          fmt::format("{} and {} were swapped", face_labels.at(face), face_labels.at(picture)));
    }
    flipped.at(placed.at(face).flip).push_back(face_labels.at(picture));
  }
  if (!moved[0].empty()) {
    changes.push_back(
        fmt::format("{} were taken as {}", fmt::join(moved[0], " "), fmt::join(moved[1], " ")));
  }
  for (std::size_t flip = 1; flip < flipped.size(); ++flip) {
    std::vector<std::string_view>& names = flipped.at(flip);
    std::ranges::sort(names, {}, [](std::string_view name) { return std::pair(name[1], name[0]); });
    if (names.size() == face_count) names = {"every face"};
    if (!names.empty())
      changes.push_back(fmt::format("{} were {}", fmt::join(names, " and "), flip_names.at(flip)));
  }
  return changes;
}

class SeamJudge {
 public:
  explicit SeamJudge(const Image& faces) : edges_(cube_edges()) {
    std::array<Strip, all_sides> strips{};
    std::vector<float> values;
    for (int i = 0; i < all_sides; ++i) {
      strips.at(i) = strip_of(faces, i / 8, i % 8, 0);
      for (const Float4 colour : strips.at(i)) values.push_back(sum3(colour));
    }
    std::ranges::sort(values);
    const float floor = 0.2F * values[3 * values.size() / 4] + 1e-30F;
    for (int i = 0; i < all_sides; ++i) {
      inner_.at(i) = step_between(strips.at(i), strip_of(faces, i / 8, i % 8, 1), floor);
      for (int j = 0; j < all_sides; ++j)
        steps_.at(i).at(j) = step_between(strips.at(i), strips.at(j), floor);
    }
  }

  [[nodiscard]] int broken_edges(const Placements& placed) const {
    return static_cast<int>(std::ranges::count_if(edges_, [&](const CubeEdge& edge) {
      const auto [a, b] = sides_at(edge, placed);
      return steps_.at(a).at(b) >
             broken_ratio * (inner_.at(a) + inner_.at(b)) / 2 + least_broken_step;
    }));
  }

  /// Whether colour changes along most sides.
  [[nodiscard]] bool has_detail() const {
    int varied = 0;
    for (int i = 0; i < all_sides; i += 2)
      varied += steps_.at(i).at(i + 1) > least_broken_step ? 1 : 0;
    return 4 * varied > all_sides;
  }

  /// The placements that fit best, if they fit far better than `given`.
  [[nodiscard]] std::vector<Placements> cures(const Placements& given) {
    bound_ = 0;
    for (int face = 0; face < face_count; ++face) bound_ += cured_share * steps_at(face, given);
    Placements placed{};
    place(0, 0, 0, placed);
    return best_;
  }

 private:
  static constexpr int all_sides = 8 * face_count;
  /// Sums that differ by less are as good as equal.
  static constexpr float tie = 1e-3F;
  /// Plain pictures fit in millions of ways.
  static constexpr int most_tries = 1 << 20;
  static constexpr std::size_t most_ties = 4096;

  [[nodiscard]] static std::array<int, 2> sides_at(const CubeEdge& edge, const Placements& placed) {
    const auto side = [&](int i) {
      const Placement one = placed.at(edge.faces.at(i));
      return 8 * one.picture + side_before(edge.sides.at(i), one.flip);
    };
    return {side(0), side(1)};
  }

  /// The sum over the edges between a face and those before it.
  [[nodiscard]] float steps_at(int face, const Placements& placed) const {
    float sum = 0;
    for (const CubeEdge& edge : edges_) {
      if (edge.faces[1] != face) continue;
      const auto [a, b] = sides_at(edge, placed);
      sum += steps_.at(a).at(b);
    }
    return sum;
  }

  void place(int face, int used, float sum, Placements& placed) {
    if (face == face_count) {
      if (sum < bound_ - tie) best_.clear();
      if (best_.size() < most_ties) best_.push_back(placed);
      bound_ = std::min(bound_, sum);
      return;
    }
    for (int i = 0; i < all_sides && tries_ < most_tries; ++i) {
      // The face's own picture comes first, as it is most often right.
      const int picture = (face + i / 8) % face_count;
      if ((used >> picture & 1) != 0) continue;
      ++tries_;
      placed.at(face) = {picture, i % 8};
      const float more = sum + steps_at(face, placed);
      if (more <= bound_ + tie) place(face + 1, used | 1 << picture, more, placed);
    }
  }

  std::vector<CubeEdge> edges_;
  /// By eight times a picture plus one of its sides: the step to the row behind, and to any other.
  std::array<float, all_sides> inner_{};
  std::array<std::array<float, all_sides>, all_sides> steps_{};
  std::vector<Placements> best_;
  float bound_ = 0;
  int tries_ = 0;
};

}  // namespace

std::optional<BrokenSeams> find_broken_seams(const Image& faces) {
  if (faces.width() < least_judged_size) return std::nullopt;
  constexpr Placements given = {{{0}, {1}, {2}, {3}, {4}, {5}}};
  SeamJudge judge(faces);
  const int broken = judge.broken_edges(given);
  if (broken < 2) return std::nullopt;
  std::vector<std::vector<std::string>> cures;
  for (const Placements& placed : judge.cures(given)) {
    if (judge.broken_edges(placed) == 0) cures.push_back(changes_in(placed));
  }
  if (!cures.empty()) {
    const auto effort = [](const std::vector<std::string>& changes) {
      return std::pair(changes.size(), changes.front().size());
    };
    std::ranges::stable_sort(cures, {}, effort);
    std::string text = fmt::to_string(fmt::join(cures[0], ", and "));
    // Swapping two opposite faces mends the seams that flipping them all would, and the seams
    // cannot tell which is right.
    for (const std::vector<std::string>& other : std::span(cures).subspan(1)) {
      // Nor can they tell moving the four sides round from turning the top and the bottom.
      const bool turns =
          other.size() == 2 && std::ranges::all_of(other, [](const std::string& one) {
            return one.find("Y were turned") == 1;
          });
      if (turns || (&other == &cures[1] && other.size() == cures[0].size()))
        text += fmt::format(". They also would if {}", fmt::join(other, ", and "));
    }
    return BrokenSeams{broken, text};
  }
  if (broken < least_edges_without_cure || !judge.has_detail()) return std::nullopt;
  return BrokenSeams{broken, ""};
}

}  // namespace pbrbake
