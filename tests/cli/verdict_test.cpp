// The tests tagged [.] are hidden from CTest. The others run them, to see what verdict each gets.

#include <fmt/core.h>

#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

bool skips() {
  skip("it is asked to");
}

TEST_CASE("sample that passes", "[.]") {
  SUCCEED();
}
TEST_CASE("sample that skips", "[.]") {
  SUCCEED();
  CHECK(skips());
  FAIL();
}
TEST_CASE("sample that fails and then skips", "[.]") {
  FAIL_CHECK();
  skips();
}
TEST_CASE("sample that says it skips and then fails", "[.]") {
  FAIL("SKIPPED: it was built without a library");
}
TEST_CASE("sample that checks nothing", "[.]") {}

TEST_CASE("sample that reads freed memory", "[.]") {
  std::vector<int> numbers(1);
  const int* volatile first = numbers.data();
  numbers.resize(100);
  CHECK(*first == 0);
}

TEST_CASE("a test passes only if it checked something, and a skip hides no failure") {
  const Workspace here;
  const auto status_of = [&](std::string_view name) {
    return here.run(fmt::format("unit_tests 'sample that {}'", name)).status;
  };
  CHECK(status_of("passes") == 0);
  CHECK(status_of("skips") == 4);
  CHECK(status_of("fails and then skips") == 1);
  CHECK(status_of("says it skips and then fails") == 1);
  CHECK(status_of("checks nothing") == 1);
  CHECK(status_of("does not exist") == 1);
}

TEST_CASE("a sanitizer's report fails a test that hides the status and the output") {
  if (!with_address_sanitizer) skip("scripts/test.sh --sanitize runs this");
  CHECK_THROWS_WITH(Workspace().run("unit_tests 'sample that reads freed memory' 2>said; true"),
                    says("heap-use-after-free"));
}

}  // namespace
}  // namespace pbrbake::test
