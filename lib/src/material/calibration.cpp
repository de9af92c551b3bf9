#include "material/calibration.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <numeric>

#include "core/colour.h"
#include "core/delta_e.h"
#include "core/linear_system.h"
#include "core/maths.h"
#include "core/report.h"
#include "material/layers.h"

namespace pbrbake {
namespace {

using Colour = std::array<double, 3>;

constexpr int first_grey = macbeth_patches - macbeth_columns;
constexpr int samples_across = 31;

Colour reference(int patch) {
  Colour colour{};
  std::ranges::transform(macbeth_colours[patch].srgb, colour.begin(),
                         [](int code) { return srgb_decode(code / 255.0); });
  return colour;
}

/// Errors then count about as they do in sRGB codes.
double weight_of(double linear) {
  return 1 / (linear + 0.01);
}

/// The middle half of one channel's values, in rising order. It leaves out dust and glints.
std::vector<double> middle_half(const std::vector<Float4>& texels, int channel) {
  std::vector<double> values(texels.size());
  std::ranges::transform(texels, values.begin(),
                         [channel](Float4 texel) { return texel[channel]; });
  std::ranges::sort(values);
  const std::span middle = std::span(values).subspan(values.size() / 4, values.size() / 2);
  return {middle.begin(), middle.end()};
}

ChartPatch measure(const Image& photograph, const Homography& place, int index,
                   const Image* codes) {
  const std::vector<Float4> texels = patch_texels(photograph, place, index, samples_across);
  if (texels.empty())
    fail(Fault::unsuitable_input, "the chart is cut off by the edge of the photograph");
  const auto [row, column] = std::div(index, macbeth_columns);
  ChartPatch patch{macbeth_colours[index].name, place({1.0 * column, 1.0 * row})};
  for (int c = 0; c < 3; ++c) {
    const std::vector<double> light = middle_half(texels, c);
    patch.measured[c] =
        std::accumulate(light.begin(), light.end(), 0.0) / static_cast<double>(light.size());
    if (codes == nullptr) continue;
    const std::vector<double> stored =
        middle_half(patch_texels(*codes, place, index, samples_across), c);
    patch.clipped |= stored.back() > 253.5 / 255 || stored.front() <= 0;
  }
  return patch;
}

Colour applied(const Calibration& calibration, Colour colour) {
  for (int c = 0; c < 3; ++c)
    colour[c] = (colour[c] - calibration.black[c]) / calibration.exposure[c];
  Colour result{};
  for (int c = 0; c < 3; ++c) {
    result[c] =
        std::inner_product(colour.begin(), colour.end(), calibration.matrix[c].begin(), 0.0);
  }
  return result;
}

bool counts(const ChartPatch& patch) {
  return !patch.clipped && !patch.obscured;
}

double error_of(const Calibration& calibration, int patch) {
  Colour after = applied(calibration, calibration.patches[patch].measured);
  for (double& value : after) value = std::max(value, 0.0);
  return delta_e_2000(lab_from_linear(after), lab_from_linear(reference(patch)));
}

void fit_greys(Calibration& calibration) {
  std::vector<std::string_view> clipped;
  std::array<LeastSquares<2>, 3> lines;
  for (int i = first_grey; i < macbeth_patches; ++i) {
    const ChartPatch& patch = calibration.patches[i];
    if (patch.clipped) clipped.push_back(patch.name);
    for (int c = 0; c < 3 && counts(patch); ++c)
      lines[c].add({reference(i)[c], 1}, patch.measured[c], weight_of(reference(i)[c]));
  }
  if (clipped.size() > 3) {
    fail(Fault::unsuitable_input,
         "three greys are needed, but these are clipped: {}.\nExpose the photograph otherwise.",
         fmt::join(clipped, ", "));
  }
  for (int c = 0; c < 3; ++c) {
    const auto line = lines[c].solve();
    if (!line || !((*line)[0] > 0))
      fail(Fault::unsuitable_input, "the chart's greys do not run from light to dark");
    calibration.exposure[c] = (*line)[0];
    calibration.black[c] = (*line)[1];
  }
}

/// Finds a covered grey. A tone curve bends all greys a little, but a thumb moves one of them far
/// from the line through the others.
void find_obscured_grey(Calibration& calibration) {
  const std::span greys = std::span(calibration.patches).subspan(first_grey);
  for (int odd = first_grey; odd < macbeth_patches && std::ranges::count_if(greys, counts) > 4;
       ++odd) {
    if (!counts(calibration.patches[odd])) continue;
    Calibration without = calibration;
    without.patches[odd].obscured = true;
    fit_greys(without);
    double others = 0;
    for (int i = first_grey; i < macbeth_patches; ++i)
      others = std::max(others, counts(without.patches[i]) ? error_of(without, i) : 0);
    if (error_of(without, odd) > std::max(5.0, 5 * others)) {
      calibration = without;
      return;
    }
  }
}

void find_obscured_colours(Calibration& calibration) {
  std::array<double, first_grey> errors{};
  for (int i = 0; i < first_grey; ++i) errors[i] = error_of(calibration, i);
  auto sorted = errors;
  std::ranges::sort(sorted);
  for (int i = 0; i < first_grey; ++i) {
    calibration.patches[i].obscured =
        !calibration.patches[i].clipped && errors[i] > std::max(15.0, 4 * sorted[first_grey / 2]);
  }
}

/// Each row adds up to 1, so that the greys stay as they were fitted.
void fit_matrix(Calibration& calibration) {
  std::array<LeastSquares<2>, 3> rows;
  int colours = 0;
  for (int i = 0; i < macbeth_patches; ++i) {
    if (!counts(calibration.patches[i])) continue;
    colours += i < first_grey ? 1 : 0;
    const auto [red, green, blue] = applied(calibration, calibration.patches[i].measured);
    for (int c = 0; c < 3; ++c) {
      rows[c].add({red - blue, green - blue}, reference(i)[c] - blue,
                  weight_of(reference(i)[c] + 0.05));
    }
  }
  for (int c = 0; c < 3; ++c) {
    const auto row = rows[c].solve();
    if (!row || colours < 6) {
      fail(Fault::unsuitable_input,
           "<matrix> needs six coloured patches that are not clipped, and there are {}", colours);
    }
    calibration.matrix[c] = {(*row)[0], (*row)[1], 1 - (*row)[0] - (*row)[1]};
  }
}

void draw_line(Image& image, Point2 from, Point2 to, Float4 colour) {
  const int steps = static_cast<int>(maths::hypot(to[0] - from[0], to[1] - from[1])) + 1;
  const int reach = steps / 40;
  for (int step = 0; step <= steps; ++step) {
    const auto x = static_cast<int>(std::lerp(from[0], to[0], 1.0 * step / steps));
    const auto y = static_cast<int>(std::lerp(from[1], to[1], 1.0 * step / steps));
    for (int v = std::max(y - reach, 0); v <= std::min(y + reach, image.height() - 1); ++v) {
      for (int u = std::max(x - reach, 0); u <= std::min(x + reach, image.width() - 1); ++u)
        store3(colour, image.texel(u, v));
    }
  }
}

}  // namespace

Calibration fit_macbeth_chart(const Image& photograph, const Homography& place, const Image* codes,
                              bool with_matrix) {
  Calibration calibration;
  for (int i = 0; i < macbeth_patches; ++i)
    calibration.patches.push_back(measure(photograph, place, i, codes));
  fit_greys(calibration);
  find_obscured_grey(calibration);
  find_obscured_colours(calibration);
  if (with_matrix) fit_matrix(calibration);
  for (int i = 0; i < macbeth_patches; ++i) {
    ChartPatch& patch = calibration.patches[i];
    patch.error_before =
        delta_e_2000(lab_from_linear(patch.measured), lab_from_linear(reference(i)));
    patch.error_after = error_of(calibration, i);
  }
  return calibration;
}

Image calibrated(const Image& photograph, const Calibration& calibration, const Context& context) {
  const int channels = has_alpha(photograph.channels()) ? 4 : 3;
  return paint_image({photograph.width(), photograph.height()}, channels, context,
                     [&](int x, int y) {
                       Float4 texel = load_rgba(photograph, x, y);
                       const Colour colour = applied(calibration, {texel[0], texel[1], texel[2]});
                       for (int c = 0; c < 3; ++c)
                         texel[c] = std::max(0.0F, static_cast<float>(colour[c]));
                       return texel;
                     });
}

Image with_samples_drawn(const Image& photograph, const Homography& place,
                         const Calibration& calibration) {
  Image image = calibrated(photograph, {.exposure = {1, 1, 1}}, {.threads = 1});
  for (int i = 0; i < macbeth_patches; ++i) {
    const auto corner = [&](int k) {
      const std::div_t cell = std::div(i, macbeth_columns);
      return place({cell.rem + ((k + 1) % 4 < 2 ? -sample_reach : sample_reach),
                    cell.quot + (k % 4 < 2 ? -sample_reach : sample_reach)});
    };
    const ChartPatch& patch = calibration.patches[i];
    const Float4 colour =
        !counts(patch) ? Float4{1, 0, 1, 0} : splat(patch.measured[1] > 0.3 ? 0 : 1);
    for (int k = 0; k < 4; ++k) draw_line(image, corner(k), corner(k + 1), colour);
    for (int k = 0; k < 2 && !counts(patch); ++k)
      draw_line(image, corner(k), corner(k + 2), colour);
  }
  return image;
}

}  // namespace pbrbake
