#include "lint/rule.h"
#include "sphere/normals.h"

namespace pbrbake {
namespace {

/// Rules see up to this many squares along each side of a map.
constexpr int normal_sample_side = 256;

/// The vectors of 2×2 texels, row by row, and where they are.
struct Square {
  std::array<Float4, 4> vectors;
  int x;
  int y;
};

/// An even sample of the squares whose texels are used. A map whose blue is 0 throughout holds
/// only x and y, and gets its z rebuilt.
std::vector<Square> squares_of(const ClassifiedMaterial& surface) {
  std::vector<Square> squares;
  if (surface.normal == nullptr) return squares;
  const Size size = surface.normal->size();
  const Size starts = {size.width - 1, size.height - 1};
  const Size grid = sample_grid(starts, normal_sample_side);
  std::vector<Float4> upper(size.width);
  std::vector<Float4> lower(size.width);
  bool no_blue = true;
  for (int row = 0; row < grid.height; ++row) {
    const int y = nearest_index(row, grid.height, starts.height);
    surface.normal->read(size, y, upper.data());
    surface.normal->read(size, y + 1, lower.data());
    for (int column = 0; column < grid.width; ++column) {
      // Odd and even places in turn, as a map that was enlarged has texels alike in pairs.
      const int x = std::min(nearest_index(column, grid.width, starts.width) +
                                 (starts.width > grid.width ? row % 2 : 0),
                             starts.width - 1);
      Square square{{upper[x], upper[x + 1], lower[x], lower[x + 1]}, x, y};
      if (surface.used.at(size, x, y) == 0 || surface.used.at(size, x + 1, y + 1) == 0) continue;
      if (!std::isfinite(sum3(upper[x] + upper[x + 1] + lower[x] + lower[x + 1]))) continue;
      // A baker's black ground is no normal.
      if (std::ranges::any_of(square.vectors, [](Float4 rgb) { return max3(rgb) == 0; })) continue;
      no_blue &= upper[x][2] == 0;
      for (Float4& vector : square.vectors) vector = vector * 2 - 1;
      squares.push_back(square);
    }
  }
  for (Square& square : squares) {
    for (Float4& n : square.vectors) {
      if (no_blue) n[2] = unit_z(n);
    }
  }
  return squares;
}

/// For faults in `count` of those squares.
Tally tally_of_squares(const ClassifiedMaterial& surface, std::size_t count = 0) {
  const Size size = surface.normal != nullptr ? surface.normal->size() : Size();
  Tally tally = Tally::of_sample(sample_grid(size, normal_sample_side), size);
  tally.texels = count;
  return tally;
}

float length_of(Float4 vector) {
  return std::sqrt(dot3(vector, vector));
}

Verdicts normal_not_unit(const ClassifiedMaterial& surface) {
  const std::vector<Square> squares = squares_of(surface);
  if (squares.empty()) return {};
  const double most = surface.limits.normal_length_error;
  Tally tally = tally_of_squares(surface, squares.size());
  for (const Square& square : squares) {
    const float length = length_of(square.vectors[0]);
    float unrest = 0;
    for (const Float4 other : square.vectors)
      unrest = std::max(unrest, length_of(other - square.vectors[0]));
    if (length > 1 + most || length < 1 - most - unrest)
      tally.add_fault(std::abs(length - 1), length, square.x, square.y);
  }
  Verdict verdict = tally.verdict(*surface.normal, surface.normal->size());
  verdict.worst = std::round(100 * verdict.worst) / 100;
  verdict.allowed = {1 - most, 1 + most};
  verdict.fires = verdict.fraction > surface.limits.normal_length_share;
  verdict.message = fmt::format(
      "{} of normals do not have unit length: the worst is {:g}{}, allowed {:g} to {:g}",
      percent(verdict.fraction), verdict.worst, place_of(verdict), 1 - most, 1 + most);
  return {verdict};
}

Verdicts normal_points_inward(const ClassifiedMaterial& surface) {
  // In object space, about half of them do.
  constexpr double most_share = 0.75;
  Tally tally = tally_of_squares(surface);
  for (const Square& square : squares_of(surface)) {
    const Float4 n = square.vectors[0];
    ++tally.texels;
    if (n[2] < 0) tally.add_fault(-n[2], n[2], square.x, square.y);
  }
  if (tally.texels == 0) return {};
  Verdict verdict = tally.verdict(*surface.normal, surface.normal->size());
  verdict.worst = std::round(100 * verdict.worst) / 100;
  verdict.allowed = {0, 1};
  verdict.fires = verdict.fraction > most_share;
  verdict.message =
      fmt::format("{} of normals point into the surface: the lowest z is {:g}{}, allowed 0 to 1",
                  percent(verdict.fraction), verdict.worst, place_of(verdict));
  return {verdict};
}

void invert_green(const MapView& view, const Raster& copy, const Context& context) {
  view.for_each_row(view.size(), context, [&](int y, std::span<const Float4> before) {
    std::vector<Float4> after(before.begin(), before.end());
    // A baker's black ground stays black.
    for (Float4& rgb : after) rgb[1] = max3(rgb) == 0 ? 0 : 1 - rgb[1];
    view.write(copy, y, before.data(), after.data());
  });
}

// The slopes of a height h are n.x/n.z = −∂h/∂x and, with green up and y down the picture,
// n.y/n.z = ∂h/∂y. So the first's change down and the second's change across are the same twist,
// ∂²h/∂x∂y, with opposite signs. Flipping green makes them agree instead.
Verdicts normal_green_flipped(const ClassifiedMaterial& surface) {
  constexpr float most_twist = 0.25F;  // So that the seams of an atlas do not decide.
  constexpr float least_twist = 1.5F / 255;
  constexpr std::size_t least_squares = 100;
  double product = 0;
  std::array<double, 2> energies{};
  // The bumps that are wrong if green should point up, and if it should point down.
  std::array tallies = {tally_of_squares(surface), tally_of_squares(surface)};
  std::size_t count = 0;
  for (const Square& square : squares_of(surface)) {
    std::array<Float4, 4> slopes = square.vectors;
    for (Float4& n : slopes) n /= std::max(n[2], 0.2F);
    const float down =
        std::clamp((slopes[2] + slopes[3] - slopes[0] - slopes[1])[0] / 2, -most_twist, most_twist);
    const float across =
        std::clamp((slopes[1] + slopes[3] - slopes[0] - slopes[2])[1] / 2, -most_twist, most_twist);
    if (std::abs(down) + std::abs(across) < least_twist) continue;
    ++count;
    product += down * across;
    energies = {energies[0] + down * down, energies[1] + across * across};
    if (down * across != 0)
      tallies[down * across > 0 ? 0 : 1].add_fault(std::abs(down * across), 0, square.x, square.y);
  }
  if (count < least_squares || energies[0] * energies[1] == 0) return {};
  const Slot& slot = surface.normal->map->slot;
  const bool should_be_down = slot.green_unknown ? product < 0 : slot.green_down;
  Tally& tally = tallies[should_be_down ? 1 : 0];
  tally.texels = count;
  Verdict verdict = tally.verdict(*surface.normal, surface.normal->size());
  verdict.worst =
      std::round((should_be_down ? -100 : 100) * product / std::sqrt(energies[0] * energies[1])) /
      100;
  verdict.allowed = {-1, surface.limits.curl_max};
  // Chance alone gives a correlation of about one over the root of the count.
  verdict.fires = verdict.worst > std::max(surface.limits.curl_max, 4 / std::sqrt(count));
  if (slot.green_unknown) verdict.if_green_down = should_be_down;
  // Rewriting a file takes more evidence than a warning does.
  constexpr double certain_curl = 0.3;
  if (!slot.green_unknown && surface.normal->map->doubt.empty() && verdict.worst >= certain_curl) {
    verdict.mend = [&surface](const Raster& copy) {
      invert_green(*surface.normal, copy, surface.context);
    };
  }
  verdict.message = fmt::format(
      "green should point {}{}, but {} of its bumps make sense only with green {}, most clearly{}: "
      "a "
      "correlation of {:g}, allowed up to {:g}",
      should_be_down ? "down (DirectX)" : "up (OpenGL)",
      slot.green_unknown && should_be_down ? " as in most of the project" : "",
      percent(verdict.fraction), should_be_down ? "up" : "down", place_of(verdict), verdict.worst,
      verdict.allowed[1]);
  return {verdict};
}

// Normals whose mean has the length L spread with a variance of (1 − L)/L (Toksvig, 2005), and as
// a lobe that is GGX's α² = 2v/(1 + 2v).
Verdicts smoothness_too_high_for_normals(const ClassifiedMaterial& surface) {
  constexpr float margin = 0.2F;
  if (surface.gloss == nullptr) return {};
  const std::vector<Square> squares = squares_of(surface);
  if (squares.empty()) return {};
  const bool rough = surface.gloss->role() == Role::roughness;
  const Size size = surface.normal->size();
  Tally tally = tally_of_squares(surface, squares.size());
  for (const Square& square : squares) {
    Float4 sum{};
    for (const Float4 n : square.vectors) sum += n / std::max(length_of(n), 1e-3F);
    const float variance = std::max(4 / std::max(length_of(sum), 1e-3F) - 1, 0.0F);
    const float least = std::sqrt(std::sqrt(2 * variance / (1 + 2 * variance))) - margin;
    const float code = surface.gloss_codes.at(size, square.x, square.y);
    const float shortfall = 255 * least - (rough ? code : 255 - code);
    if (shortfall > 0) tally.add_fault(shortfall, code, square.x, square.y);
  }
  Verdict verdict = tally.verdict(*surface.gloss, size);
  const double shortfall = std::ceil(std::max(tally.badness, 0.0F));
  verdict.allowed = rough ? std::array{verdict.worst + shortfall, 255.0}
                          : std::array{0.0, verdict.worst - shortfall};
  verdict.fires = verdict.fraction > surface.limits.bumpy_share;
  verdict.message = fmt::format(
      "{} of texels are too smooth for their bumpy normals: the worst has a {} of {:g}{}, allowed "
      "there {:g} to {:g}",
      percent(verdict.fraction), name_of(surface.gloss->role()), verdict.worst, place_of(verdict),
      verdict.allowed[0], verdict.allowed[1]);
  return {verdict};
}

constexpr auto normal_rule_table = std::to_array<Rule>({
    {"smoothness-too-high-for-normals", Severity::warning, smoothness_too_high_for_normals,
     "At most {bumpy_share} of the texels are smoother, by more than 0.2, than the spread of the "
     "normals between neighbouring texels allows.",
     "What is bumpy from texel to texel is rough from a step away. With sharp highlights on it, it "
     "sparkles near by and turns to a mirror in the distance.",
     "Lower smoothness where the normals are busy, or take the finest noise out of the normal map.",
     "For glitter, snow and wet gravel, or if the engine filters roughness by the normals itself."},
    {"normal-not-unit", Severity::warning, normal_not_unit,
     "At most {normal_length_share} of the normals differ from unit length by more than "
     "{normal_length_error}. Where neighbours differ, they may be shorter by that difference, as "
     "shrinking a map makes them. A map whose blue is 0 throughout holds only x and y.",
     "Such a map was blended, blurred or colour-corrected as a picture, or saved with a gamma. An "
     "engine that rebuilds z then bends every normal.",
     "Normalise it, and export it as linear data. Combine normal maps with a tool for normals, not "
     "with overlay.",
     "Where the length is meant to carry variance or occlusion."},
    {"normal-points-inward", Severity::warning, normal_points_inward,
     "At most three quarters of the normals have a z below 0, which is a blue below 128.",
     "An engine that reads z lights the surface from behind. One that rebuilds z shows it right, "
     "so the fault appears only when the map is used elsewhere.",
     "Invert the blue channel. If the whole picture was inverted, invert all of it again.",
     "Where blue holds something else, such as occlusion or height."},
    {"normal-green-flipped", Severity::warning, normal_green_flipped,
     "Green points up, as Unity, Godot and glTF want it, or down if the import settings flip it. "
     "Without such files it points as the name says (`nor_dx`, `NormalGL`), or as `normal_green` "
     "is set, or as in three quarters of the project's maps if there are at least three. The "
     "slopes of a real relief have no curl, "
     "and with green flipped they do. The evidence is a correlation from -1 to 1, which must be at "
     "most {curl_max}.",
     "With green flipped, bumps are lit from below when the light is above, and read as dents.",
     "Invert the green channel, or export for the other convention. If the whole project has green "
     "down, set `normal_green = \"down\"`. `--fix` inverts it if an engine's file, the name or "
     "`normal_green` says which way is right, and the correlation is 0.3 or more.",
     "For a map that is no relief, such as a flow map or object-space normals."},
});

}  // namespace

constinit const std::span<const Rule> normal_rules = normal_rule_table;

}  // namespace pbrbake
