#include "trace/sequence.h"

#include "support/catch.h"

namespace pbrbake::test {
namespace {

TEST_CASE("any two numbers of the first four turns of a texel's paths fill their square evenly") {
  constexpr std::uint32_t paths = 4096;
  const std::uint32_t seed = GENERATE(0, 77);
  std::vector<std::vector<int>> quarters(paths);
  for (std::uint32_t path = 0; path < paths; ++path) {
    Sequence sequence(seed, path);
    for (int turn = 0; turn < 4; ++turn) {
      sequence.skip();
      for (const float number : sequence.next_turn())
        quarters[path].push_back(static_cast<int>(4 * number));
    }
  }
  for (int a = 0; a < 8; ++a) {
    for (int b = 0; b < a; ++b) {
      std::vector<int> counts(16);
      for (const std::vector<int>& path : quarters) ++counts.at(4 * path[a] + path[b]);
      CAPTURE(a, b);
      CHECK(counts == std::vector<int>(16, paths / 16));
    }
  }
}

}  // namespace
}  // namespace pbrbake::test
