#include <random>
#include "fuzz/targets.h"
#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

TEST_CASE("each fuzz target takes its seeds, and takes or refuses them with bytes changed") {
  std::mt19937 random(1);
  for (const FuzzTarget& target : fuzz_targets()) {
    CAPTURE(target.name);
    const std::vector<std::string> seeds = target.seeds();
    REQUIRE(!seeds.empty());
    for (const std::string& seed : seeds)
      CHECK(error_of([&] { target.run(bytes_in(seed)); }).empty());
    for (int trial = 0; trial < 200; ++trial) {
      std::string changed = seeds[trial % seeds.size()];
      for (int i = 0; i <= trial % 3; ++i)
        changed[random() % changed.size()] = static_cast<char>(random());
      CHECK_NOTHROW(error_of([&] { target.run(bytes_in(changed)); }));
    }
  }
}

TEST_CASE("what fuzzing has found is taken or refused") {
  const Workspace here;
  here.must(R"(cp "$SOURCE"/tests/fuzz/found/* .)");
  for (const std::string& name : here.files()) {
    CAPTURE(name);
    const auto target =
        std::ranges::find(fuzz_targets(), name.substr(0, name.find('-')), &FuzzTarget::name);
    REQUIRE(target != fuzz_targets().end());
    CHECK_NOTHROW(error_of([&] { target->run(bytes_in(here.read(name))); }));
  }
}

}  // namespace
}  // namespace pbrbake::test
