// What --rdo costs and gains, on one thread: bench_rdo FORMAT STRENGTH,... PICTURE...
// Prints a line for each strength: itself, the mean PSNR of the pictures' colour, the mean bits of
// a texel after zstd's level 19, and the seconds that encoding took.

#include <fmt/core.h>
#include <zstd.h>

#include <cmath>
#include <iostream>
#include <sstream>

#include "bench/timing.h"
#include "codec/texel_formats.h"
#include "core/colour.h"
#include "pbrbake/io.h"

namespace pbrbake::test {
namespace {

double psnr_of(const Image& codes, const EncodedTexture& encoded) {
  const Packing& packing = packing_of(encoded.format);
  const Image decoded = packing.unpacked(encoded.levels[0], codes.width(), codes.height(), 1, {});
  double sum = 0;
  for (int y = 0; y < codes.height(); ++y) {
    for (int x = 0; x < codes.width(); ++x) {
      const Float4 miss = load_rgba(decoded, x, y) - load_rgba(codes, x, y);
      for (int c = 0; c < packing.codec->colours; ++c) sum += miss[c] * miss[c];
    }
  }
  return 10 * std::log10(1.0 * packing.codec->colours * codes.width() * codes.height() / sum);
}

void run_rdo(TexelFormat format, double strength, std::span<const Texture> pictures) {
  double psnr = 0;
  double bits = 0;
  double seconds = 0;
  for (const Texture& picture : pictures) {
    EncodedTexture encoded;
    seconds += median_seconds(
        {[&] { encoded = encode(picture, {.format = format, .rdo = strength}, {.threads = 1}); }},
        1)[0];
    const Image& codes = picture.levels[0];
    psnr += psnr_of(codes, encoded);
    const std::span plain = encoded.levels[0];
    std::string packed(ZSTD_compressBound(plain.size()), 0);
    const std::size_t size =
        ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), 19);
    bits += 8.0 * static_cast<double>(size) / codes.width() / codes.height();
  }
  const auto count = static_cast<double>(pictures.size());
  fmt::print("  {:<8}{:10.3f}{:10.3f}{:10.3f}\n", strength, psnr / count, bits / count, seconds);
}

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  using namespace pbrbake;
  if (argc < 4) throw std::runtime_error("usage: bench_rdo FORMAT STRENGTH,... PICTURE...");
  std::vector<Texture> pictures;
  for (const char* file : std::span(argv + 3, argv + argc)) {
    pictures.push_back(
        load_texture({file}, {.layout = Layout::flat, .usage = Usage::data}).texture);
  }
  const std::optional format = from_name<TexelFormat>(argv[1]);
  if (!format) throw std::runtime_error("no such format");
  std::istringstream strengths(argv[2]);
  for (std::string word; std::getline(strengths, word, ',');)
    test::run_rdo(*format, std::stod(word), pictures);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
