#include <atomic>

#include "core/output_files.h"
#include "core/parallel.h"
#include "support/catch.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

constexpr std::array<std::uint8_t, 3> new_bytes = {'n', 'e', 'w'};

TEST_CASE("an image starts black at every size and its copy is its own") {
  for (const int width : {1, 100, 181, 418, 420, 456, 1000}) {  // Around the sizes of huge pages.
    Image image(width, width);
    CHECK(std::count(image.values().begin(), image.values().end(), 0.0F) == 3 * width * width);
    image.values().back() = 1;
    const Image copy = image;
    image.values().back() = 2;
    CHECK(copy.values().back() == 1);
  }
  CHECK_THROWS_AS(Image(0, 4), Error);
  CHECK_THROWS_AS(Image(4, 4, 5), Error);
}

TEST_CASE("every task runs once and progress rises to one") {
  std::vector<std::atomic<int>> runs(500);
  std::vector<double> progress;
  const Context context{
      .on_progress = [&](std::string_view, double done) { progress.push_back(done); }};
  parallel_for(context, 500, [&](int task, int) { ++runs[task]; }, "step");
  CHECK(std::count(runs.begin(), runs.end(), 1) == 500);
  CHECK(std::is_sorted(progress.begin(), progress.end()));
  CHECK(progress.back() == 1);
}

TEST_CASE("an exception in the progress callback cancels the work") {
  std::atomic<int> runs = 0;
  const Context context{.on_progress = [](std::string_view, double) { throw Error("stop"); }};
  CHECK(error_of([&] { parallel_for(context, 100000, [&](int, int) { ++runs; }, "step"); }) ==
        "stop");
  CHECK(runs <= worker_count(context));
}

TEST_CASE("output files appear only on commit") {
  const Workspace here;
  here.write("a", "old");
  {
    OutputFiles files({}, {});
    files.add(here / "a", {new_bytes});
    files.add(here / "b", {new_bytes});
    CHECK(here.read("a") == "old");
  }
  CHECK(here.files() == std::vector<std::string>{"a"});

  OutputFiles files({}, {});
  files.add(here / "a", {new_bytes});
  files.add(here / "deep/er/b", {new_bytes});
  CHECK(files.commit().size() == 2);
  CHECK(here.read("a") == "new");
  CHECK(here.read("deep/er/b") == "new");
}

TEST_CASE("a new image is black, even in the memory of an earlier one") {
  for (const int side : {600, 600, 550}) {
    Image image(side, side);
    CHECK(std::ranges::count(image.values(), 0.0F) == std::ssize(image.values()));
    std::ranges::fill(image.values(), 1.0F);
  }
}

TEST_CASE("a kept file is recognised under any name") {
  if (system_under_test() == "windows") skip("it needs symbolic links");
  const Workspace here;
  here.write("input", "old");
  std::filesystem::create_symlink("input", here / "link");
  for (const char* name : {"input", "./input", "link", "unmade/../input"}) {
    OutputFiles files({here / "input"}, {});
    CHECK_THAT(error_of([&] { files.add(here / name, {new_bytes}); }), says("also an input"));
  }
}

TEST_CASE("replacing a file keeps its permissions and the links to it") {
  const Workspace here;
  here.must("echo old > target && chmod 640 target && ln -s target link");
  OutputFiles files({}, {});
  files.add(here / "link", {new_bytes});
  files.commit();
  CHECK(here.read("target") == "new");
  CHECK(here.must("stat -c %a target") == "640\n");
}

}  // namespace
}  // namespace pbrbake::test
