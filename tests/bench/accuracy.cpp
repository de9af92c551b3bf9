// Prints the fast filter's error against brute force, for every lobe at the default size, on the
// given panoramas and on the tests' made-up scenes. Exits with 1 if any is over the limits.

#include "support/accuracy.h"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>

#include "pbrbake/io.h"
#include "support/scenes.h"

namespace pbrbake::test {
namespace {

bool report(std::string_view title, const std::vector<Scene>& scenes, int samples) {
  fmt::print("\n{:<44}{:>8}{:>9}\n", title, "RMS %", "worst %");
  bool passed = true;
  for (const Bake& bake : every_bake(128)) {
    Reference::Errors most;
    for (const Scene& scene : scenes) {
      const Reference::Errors errors = Reference(scene.source, bake.options, samples)
                                           .judge(prefilter(scene.source, bake.options));
      most = {std::max(most.rms, errors.rms), std::max(most.worst, errors.worst)};
    }
    fmt::print("{:<44}{:>8.3f}{:>9.2f}\n", bake.name, 100 * most.rms, 100 * most.worst);
    std::fflush(stdout);
    passed = passed && most.rms <= rms_limit && most.worst <= worst_limit;
  }
  return passed;
}

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  using namespace pbrbake::test;
  if (argc < 2) throw std::runtime_error("usage: bench_accuracy SAMPLES_PER_LEVEL [PANORAMA...]");
  const int samples = std::stoi(argv[1]);
  std::vector<Scene> files;
  for (int i = 2; i < argc; ++i) files.push_back({argv[i], pbrbake::load_environment({argv[i]})});
  bool passed = files.empty() || report("panoramas", files, samples);
  passed = report("single-texel suns", sun_scenes(1024), samples) && passed;
  passed = report("awkward sources", awkward_scenes(), samples) && passed;
  return passed ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
