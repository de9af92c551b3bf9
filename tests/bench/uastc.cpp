// UASTC HDR beside BC6H, on one thread: bench_uastc PICTURE...
// Prints a line for each picture: its name, the RMS relative errors of BC6H and UASTC HDR in per
// cent, their Mtexel/s, and the megabytes of UASTC HDR after zstd.

#include <fmt/core.h>
#include <zstd.h>

#include <iostream>

#include "bench/timing.h"
#include "codec/storage.h"
#include "io/container.h"
#include "pbrbake/compare.h"
#include "pbrbake/io.h"

namespace pbrbake::test {
namespace {

void run_uastc(const std::filesystem::path& file) {
  const Texture picture = load_texture({file}, {.layout = Layout::flat}).texture;
  const Image& image = picture.levels[0];
  constexpr std::array formats = {TexelFormat::bc6h, TexelFormat::uastc_hdr};
  std::array<EncodedTexture, 2> encoded;
  std::vector<std::function<void()>> jobs;
  jobs.reserve(formats.size());
  for (std::size_t i = 0; i < formats.size(); ++i) {
    jobs.emplace_back([&, i] {
      encoded.at(i) = encode_levels(TextureView(picture), {formats.at(i)}, {.threads = 1});
    });
  }
  const std::vector<double> seconds = median_seconds(jobs, 3);
  fmt::print("  {:<32}", file.stem().string());
  for (const EncodedTexture& one : encoded) {
    Texture decoded;
    decoded.levels.push_back(
        packing_of(one.format).unpacked(one.levels[0], image.width(), image.height(), 1, {}));
    fmt::print("{:8.3f}", 100 * compare(decoded, picture).levels.at(0).rms);
  }
  for (const double time : seconds)
    fmt::print("{:8.1f}", image.width() * 1e-6 * image.height() / time);
  const std::span plain = encoded[1].levels[0];
  std::string packed(ZSTD_compressBound(plain.size()), 0);
  const std::size_t size =
      ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), uastc_zstd_level);
  fmt::print("{:8.3f}\n", static_cast<double>(size) / 1e6);
}

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("usage: bench_uastc PICTURE...");
  for (const char* file : std::span(argv + 1, argv + argc)) pbrbake::test::run_uastc(file);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
