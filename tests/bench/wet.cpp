// Wetting beside only reading and writing: bench_wet MATERIAL_FOLDER SCRATCH_FOLDER
// Prints the median ms of each. The second decodes every map, and writes those that water changes.

#include <fmt/core.h>

#include <iostream>

#include "bench/timing.h"
#include "material/copies.h"
#include "pbrbake/bake_material.h"
#include "project/discovery.h"

namespace pbrbake::test {
namespace {

namespace fs = std::filesystem;

void read_and_write(const fs::path& folder, const fs::path& scratch) {
  const Naming naming;
  const Found found =
      find_materials({.paths = {folder},
                      .naming = [&](const fs::path&) -> const Naming& { return naming; },
                      .excluded = [](const fs::path&) { return false; }},
                     {});
  OutputFiles files({}, {});
  Copies copies(found.materials, files,
                [&](const fs::path& file) { return scratch / file.filename(); });
  for_each_loaded(found.materials, {}, [&](const LoadedMaterial& loaded) {
    for (const MapView* view : {loaded.find(Role::albedo), loaded.gloss()})
      copies.changed(view->map->source) = view->raster;
    copies.finish(*loaded.material, {});
  });
  files.commit();
}

}  // namespace
}  // namespace pbrbake::test

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: bench_wet MATERIAL_FOLDER SCRATCH_FOLDER");
  const auto wet = [&] {
    if (pbrbake::wet_materials({.paths = {argv[1]}}, argv[2], {}).written.empty())
      throw std::runtime_error("the material cannot be wetted");
  };
  const std::vector<double> seconds = pbrbake::test::median_seconds(
      {wet, [&] { pbrbake::test::read_and_write(argv[1], argv[2]); }}, 7);
  fmt::print("{:.0f} {:.0f}\n", 1000 * seconds[0], 1000 * seconds[1]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
