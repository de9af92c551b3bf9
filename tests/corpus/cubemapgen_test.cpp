#include <fmt/core.h>

#include <fstream>

#include "corpus/corpus.h"
#include "pbrbake/compare.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

std::vector<LevelError> errors_of(const std::filesystem::path& ours,
                                  const std::filesystem::path& theirs) {
  return compare(load_texture({ours}).texture, load_texture({theirs}).texture).levels;
}

TEST_CASE("cubemapgen is within 1 % of the original on every level of every case") {
  const std::filesystem::path data = corpus() / "cubemapgen";
  const Workspace here;
  std::ifstream cases(data / "cases.tsv");
  int count = 0;
  for (std::string name, flags; std::getline(cases, name, '\t') && std::getline(cases, flags);
       ++count) {
    here.must(
        fmt::format("cubemapgen '-importCubeDDS:{}' -exportSize:32 -exportMipChain -exportCubeDDS "
                    "-exportPixelFormat:A32B32G32R32F {}",
                    (data / "input.dds").string(), flags));
    CAPTURE(name);
    for (const LevelError& error : errors_of(here / "Cube.dds", data / name))
      CHECK(error.rms < 0.01);
  }
  CHECK(count == 9);
}

TEST_CASE("prefilter's pulls and averages are the original's") {
  const std::filesystem::path data = corpus() / "cubemapgen";
  const Workspace here;
  const auto errors = [&](const std::string& flags, const std::string& name) {
    here.must(fmt::format("pbrbake prefilter '{}' -o a.dds --size 32 --lobe phong {}",
                          (data / "input.dds").string(), flags));
    return errors_of(here / "a.dds", data / name);
  };
  for (const LevelError& error :
       errors("--power 256 --edge linear-average --edge-width 4", "linearaverage.dds"))
    CHECK(error.rms < 0.002);
  CHECK(errors("--power 512 --edge hermite-pull --edge-width 3", "excludebase_hermitepull.dds")[1]
            .rms < 0.002);
  CHECK(
      errors("--power 512 --edge hermite-average --edge-width 3", "excludebase_hermitepull.dds")[1]
          .rms > 0.01);
}

}  // namespace
}  // namespace pbrbake::test
