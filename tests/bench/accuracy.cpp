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

class Table {
 public:
  void add(const Scene& scene, const Bake& bake, int samples) {
    const Reference::Errors errors =
        Reference(scene.source, bake.options, samples).judge(prefilter(scene.source, bake.options));
    most_ = {std::max(most_.rms, errors.rms), std::max(most_.worst, errors.worst)};
    if (errors.rms <= rms_limit && errors.worst <= worst_limit) return;
    fmt::print("over the limits: {}, {}, size {}\n", scene.name, bake.name, bake.options.size);
    passed_ = false;
  }

  /// Prints the largest errors since the last row.
  void end_row(std::string_view name) {
    fmt::print("{:<44}{:>7.3f} % RMS{:>7.2f} % worst\n", name, 100 * most_.rms, 100 * most_.worst);
    std::fflush(stdout);
    most_ = {};
  }

  void add_rows(std::string_view title, const std::vector<Scene>& scenes, int samples) {
    fmt::print("\n{}\n", title);
    for (const Bake& bake : every_bake(128)) {
      for (const Scene& scene : scenes) add(scene, bake, samples);
      end_row(bake.name);
    }
  }

  [[nodiscard]] bool passed() const { return passed_; }

 private:
  Reference::Errors most_;
  bool passed_ = true;
};

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  using namespace pbrbake::test;
  if (argc < 3)
    throw std::runtime_error("usage: bench_accuracy SAMPLES_PER_LEVEL RANDOM_SCENES [PANORAMA...]");
  const int samples = std::stoi(argv[1]);
  std::vector<Scene> files;
  for (int i = 3; i < argc; ++i) files.push_back({argv[i], pbrbake::load_environment({argv[i]})});
  Table table;
  if (!files.empty()) table.add_rows("Panoramas", files, samples);
  table.add_rows("Single-texel suns", sun_scenes(1024), samples);
  table.add_rows("Awkward sources", awkward_scenes(), samples);
  for (int seed = 0; seed < std::stoi(argv[2]); ++seed)
    table.add(random_scene(seed), random_bake(seed), samples);
  fmt::print("\n");
  table.end_row("Random scenes and bakes");
  return table.passed() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
