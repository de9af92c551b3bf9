// BC7 beside stb_dxt's BC1, on one thread: bench_bc7 PICTURE...
// Prints a line for each quality: its name, the mean PSNR over the channels that the pictures have,
// Mtexel/s, and that as a multiple of stb_dxt's.

#include <fmt/core.h>

#include <cmath>
#include <iostream>

#include "bench/timing.h"
#include "codec/block_decode.h"
#include "core/colour.h"
#include "pbrbake/io.h"
#include "support/bc1_peers.h"

namespace pbrbake::test {
namespace {

double bc7_psnr(const Image& codes, std::span<const std::uint8_t> blocks) {
  double sum = 0;
  const std::size_t across = (codes.width() + 3) / 4;
  for (int y = 0; y < codes.height(); ++y) {
    for (int x = 0; x < codes.width(); ++x) {
      const Float4 texel = decode_bc7(&blocks[16 * (y / 4 * across + x / 4)]).at(y % 4 * 4 + x % 4);
      const Float4 miss = texel - load_rgba(codes, x, y);
      sum += dot3(miss, miss) + miss[3] * miss[3];
    }
  }
  const int channels = has_alpha(codes.channels()) ? 4 : 3;
  return 10 * std::log10(1.0 * channels * codes.width() * codes.height() / sum);
}

void run_bc7(const std::vector<std::filesystem::path>& files) {
  std::array<double, 3> psnr{};
  std::array<double, 4> seconds{};
  double texels = 0;
  for (const std::filesystem::path& file : files) {
    // It starts from linear floats, as colour does, and is judged on the file's codes.
    const Texture colour =
        load_texture({file}, {.layout = Layout::flat, .usage = Usage::colour}).texture;
    const Image codes = load_texture({file}, {Layout::flat, Transfer::linear}).texture.levels[0];
    const Bc1Contest contest(colour.levels[0]);
    std::array<EncodedTexture, 3> encoded;
    std::vector<std::function<void()>> jobs;
    for (const Quality quality : {Quality::fast, Quality::standard, Quality::best}) {
      jobs.emplace_back([&, quality] {
        encoded.at(static_cast<std::size_t>(quality)) =
            encode(colour, {TexelFormat::bc7, quality}, {.threads = 1});
      });
    }
    jobs.emplace_back([&] { static_cast<void>(contest.by_stb()); });
    const std::vector<double> times = median_seconds(jobs, 3);
    for (std::size_t i = 0; i < times.size(); ++i) seconds.at(i) += times[i];
    for (std::size_t i = 0; i < psnr.size(); ++i)
      psnr.at(i) += bc7_psnr(codes, encoded.at(i).levels[0]) / static_cast<double>(files.size());
    texels += contest.texels();
  }
  for (std::size_t i = 0; i < psnr.size(); ++i) {
    fmt::print("  {:<24}{:10.3f}{:10.2f}{:10.3f}\n", Names<Quality>::all.at(i), psnr.at(i),
               texels / seconds.at(i) / 1e6, seconds.back() / seconds.at(i));
  }
}

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("usage: bench_bc7 PICTURE...");
  pbrbake::test::run_bc7({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
