// BC1 beside libsquish and stb_dxt, on one thread: bench_bc1 PICTURE...
// Prints a line for each encoder: its name, mean PSNR by each decoder, and Mtexel/s.

#include <fmt/core.h>

#include <iostream>

#include "bench/timing.h"
#include "pbrbake/io.h"
#include "support/bc1_peers.h"

namespace pbrbake::test {
namespace {

struct Score {
  std::string_view name;
  double truncating = 0;
  double rounding = 0;
  double seconds = 0;
};

void run_all(const std::vector<std::filesystem::path>& files) {
  std::array<Score, 5> scores = {{{"libsquish"}, {"stb_dxt"}, {"fast"}, {"default"}, {"best"}}};
  const auto count = static_cast<double>(files.size());
  double texels = 0;
  for (const std::filesystem::path& file : files) {
    const Bc1Contest contest(load_texture({file}, {.layout = Layout::flat}).texture.levels[0]);
    std::array<Blocks, scores.size()> blocks;
    const std::vector<double> seconds = median_seconds(
        {[&] { blocks[0] = contest.by_squish(); }, [&] { blocks[1] = contest.by_stb(); },
         [&] { blocks[2] = contest.by_pbrbake(Quality::fast); },
         [&] { blocks[3] = contest.by_pbrbake(Quality::standard); },
         [&] { blocks[4] = contest.by_pbrbake(Quality::best); }},
        3);
    for (std::size_t i = 0; i < scores.size(); ++i) {
      scores[i].truncating += contest.psnr(blocks[i], Decoder::truncating) / count;
      scores[i].rounding += contest.psnr(blocks[i], Decoder::rounding) / count;
      scores[i].seconds += seconds[i];
    }
    texels += contest.texels();
  }
  for (const Score& score : scores) {
    fmt::print("  {:<24}{:10.3f}{:10.3f}{:10.2f}\n", score.name, score.truncating, score.rounding,
               texels / score.seconds / 1e6);
  }
}

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("usage: bench_bc1 PICTURE...");
  pbrbake::test::run_all({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
