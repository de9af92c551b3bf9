// Radiance in blocks, on one thread: bench_radiance SCRATCH_FOLDER PANORAMA...
// BC6H of each panorama as it is, and BC1 of its default bake: the flaws of level 0, and the
// change of light, beyond clipping, in the level where that is greatest.

#include <fmt/core.h>

#include <iostream>

#include "bench/timing.h"
#include "pbrbake/compare.h"
#include "pbrbake/io.h"
#include "support/cube_flaws.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

namespace fs = std::filesystem;

LoadedTexture round_trip(const fs::path& scratch, const Texture& texture,
                         const EncodeOptions& options) {
  return load_texture(save(scratch / "radiance.dds", texture, {.encoding = options}).files);
}

double light_of(const Texture& texture) {
  const auto [red, green, blue] = statistics(texture).mean;
  return red + green + blue;
}

/// Unlike `compare`, this does not count it as large if a red sun's blue goes from 0 to 1.
LevelError error_by_brightest_channel(const Image& decoded, const Image& source, double floor) {
  LevelError result;
  const std::span<const float> values = source.values();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double brightest = std::ranges::max(values.subspan(i / 3 * 3, 3));
    const double error = std::abs(decoded.values()[i] - values[i]) / (brightest + floor);
    result.rms += error * error;
    result.worst = std::max(result.worst, error);
  }
  result.rms = std::sqrt(result.rms / static_cast<double>(values.size()));
  return result;
}

void measure_bc6h(const fs::path& scratch, const fs::path& file) {
  // What no half holds is not the encoder's error.
  const Texture source = round_trip(scratch, load_texture({file}).texture, {.clip = true}).texture;
  const double texels = static_cast<double>(source.levels[0].values().size()) / 3;
  for (const Quality quality : {Quality::fast, Quality::standard, Quality::best}) {
    const EncodeOptions options{.format = TexelFormat::bc6h, .quality = quality, .clip = true};
    const double seconds =
        median_seconds({[&] { static_cast<void>(encode(source, options, {.threads = 1})); }}, 5)[0];
    const Texture decoded = round_trip(scratch, source, options).texture;
    const LevelError error =
        error_by_brightest_channel(decoded.levels[0], source.levels[0], light_of(source) / 300);
    fmt::print("  {:<28}{:<8}{:10.3f}{:10.0f}{:10.2f}{:10.1f}\n", file.stem().string(),
               name_of(quality), 100 * error.rms, 100 * error.worst,
               100 * (light_of(decoded) / light_of(source) - 1), texels / seconds / 1e6);
  }
}

void measure_bc1(const fs::path& scratch, const fs::path& file) {
  const Texture source = to_texture(prefilter(load_environment({file}), {}));
  const EncodeOptions options{.format = TexelFormat::bc1, .clip = true};
  const double seconds =
      median_seconds({[&] { static_cast<void>(encode(source, options, {.threads = 1})); }}, 5)[0];
  const LoadedTexture decoded = round_trip(scratch, source, options);
  CubeFlaws all;
  constexpr int levels = 6;  // Down to one block a face.
  for (int level = 0; level < levels; ++level) {
    const CubeFlaws flaws = find_flaws(decoded.texture.levels[level], source.levels[level],
                                       decoded.range_scale, light_of(source) / 300);
    if (level == 0) all = flaws;
    if (std::abs(flaws.light) > std::abs(all.light)) all.light = flaws.light;
  }
  fmt::print("  {:<28}{:>8}{:10.2f}{:10.2f}{:10.2f}{:10.2f}{:10.2f}{:10.1f}\n",
             file.stem().string(), decoded.range_scale, 100 * all.error, 100 * all.tint,
             100 * all.seam, 100 * all.block_border, 100 * all.light, 1000 * seconds);
}

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  if (argc < 3) throw std::runtime_error("usage: bench_radiance SCRATCH_FOLDER PANORAMA...");
  fmt::print("{:<38}{:>10}{:>10}{:>10}{:>10}\n", "BC6H", "RMS %", "worst %", "light %", "Mtexel/s");
  for (int i = 2; i < argc; ++i) pbrbake::test::measure_bc6h(argv[1], argv[i]);
  fmt::print("\n{:<30}{:>8}{:>10}{:>10}{:>10}{:>10}{:>10}{:>10}\n", "BC1 of the default bake",
             "scale", "RMS %", "tint %", "seam %", "border %", "light %", "ms");
  for (int i = 2; i < argc; ++i) pbrbake::test::measure_bc1(argv[1], argv[i]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
