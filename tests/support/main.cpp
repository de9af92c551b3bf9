// Runs the tests, and gives CTest the verdict as the exit status.

#define CATCH_CONFIG_RUNNER
#include "pbrbake/version.h"
#include "support/catch.h"
#include "support/workspace.h"

#include <exception>
#include <iostream>
#include <utility>

namespace pbrbake::test {
namespace {

/// `catch_skip_property` in the top CMakeLists.txt is the same.
constexpr int skipped_status = 4;

struct Tally {
  bool listens = false;
  int passed = 0;
  int failed = 0;
  /// Of the test that is running.
  struct Test {
    bool failed = false;
    bool skipped = false;
  } test;
  int skipped = 0;
} tally;

// What differs between Catch2's versions 2 and 3.
#if CATCH_VERSION_MAJOR == 2
using Listener = Catch::TestEventListenerBase;
using ListenerResult = bool;
const std::string& name_in(const Catch::TestCaseStats& stats) {
  return stats.testInfo.name;
}
#else
using Listener = Catch::EventListenerBase;
using ListenerResult = void;
const std::string& name_in(const Catch::TestCaseStats& stats) {
  return stats.testInfo->name;
}
#endif

class Referee final : public Listener {
 public:
  using Listener::Listener;

  void testRunStarting(const Catch::TestRunInfo& /*run*/) override { tally.listens = true; }

  ListenerResult assertionEnded(const Catch::AssertionStats& stats) override {
    const Catch::AssertionResult& result = stats.assertionResult;
    // Catch2 blames a CHECK that is left through `skip`, and its newest versions go on from there.
    if (result.isOk() || tally.test.skipped) return ListenerResult();
    // The library of another system says so where it lacks an optional one.
    const bool lacks_library =
        result.getResultType() == Catch::ResultWas::ThrewException &&
        std::string(result.getMessage()).find("was built without") != std::string::npos;
    (lacks_library ? tally.test.skipped : tally.test.failed) = true;
    return ListenerResult();
  }

  void testCaseEnded(const Catch::TestCaseStats& stats) override {
    const Tally::Test test = std::exchange(tally.test, {});
    const bool is_empty = !test.skipped && stats.totals.assertions.total() == 0;
    if (is_empty) std::cout << "FAILED: '" << name_in(stats) << "' checked nothing\n";
    ++(test.failed || is_empty ? tally.failed : test.skipped ? tally.skipped : tally.passed);
  }
};

}  // namespace

CATCH_REGISTER_LISTENER(Referee)

void skip(std::string_view reason) {
  std::cout << "SKIPPED: " << reason << '\n';
  tally.test.skipped = true;
  throw Catch::TestFailureException();  // It ends a test, and counts as no failure by itself.
}

void skip_on_other_systems(std::string_view what) {
  if (!system_under_test().empty()) skip("it needs " + std::string(what));
}

void skip_under_qemu() {
  if (system_under_test() == "aarch64") skip("it is too slow under QEMU");
}

void skip_without(std::string_view library) {
  if (std::ranges::count(libraries(), library) == 0) skip("it needs " + std::string(library));
}

}  // namespace pbrbake::test

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  using pbrbake::test::tally;
  const int status = Catch::Session().run(argc, argv);
  if (!tally.listens) return status;  // It listed the tests, or refused its arguments.
  // Catch2's own summary knows nothing of skips.
  std::cout << "In all: " << tally.passed << " passed, " << tally.skipped << " skipped, "
            << tally.failed << " failed\n";
  if (tally.failed > 0 || tally.passed + tally.skipped == 0) return 1;
  return tally.passed > 0 ? 0 : pbrbake::test::skipped_status;
}
