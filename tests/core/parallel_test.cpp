#include "core/parallel.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <thread>

#include "scene/rays.h"
#include "support/catch.h"

namespace pbrbake::test {
namespace {

/// Returns once `count` threads have called it, or false after some seconds.
bool meet(std::atomic<int>& arrived, int count) {
  ++arrived;
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(20);
  while (arrived < count && std::chrono::steady_clock::now() < end) std::this_thread::yield();
  return arrived >= count;
}

TEST_CASE("tasks run at the same time, each with a worker of its own") {
  if (available_cores() < 2) skip("there is only one core");
  for (const int pause : {0, 0, 5}) {
    std::this_thread::sleep_for(std::chrono::milliseconds(pause));  // The threads fall asleep.
    std::atomic<int> arrived = 0;
    std::array<int, 2> met{};
    parallel_for({}, 2, [&](int, int worker) { met.at(worker) += meet(arrived, 2) ? 1 : 0; });
    CHECK(met == std::array{1, 1});
  }
}

TEST_CASE("a caller that is done helps with its helper's inner loop") {
  if (available_cores() < 2) skip("there is only one core");
  std::atomic<int> outer = 0;
  std::atomic<int> inner = 0;
  std::atomic<int> met = 0;
  parallel_for({}, 2, [&](int, int worker) {
    if (meet(outer, 2) && worker == 1)
      parallel_for({}, 2, [&](int, int) { met += meet(inner, 2) ? 1 : 0; });
  });
  CHECK(met == 2);
}

TEST_CASE("a helper's error reaches the caller") {
  if (available_cores() < 2) skip("there is only one core");
  std::atomic<int> arrived = 0;
  const auto work = [&](int, int worker) {
    if (meet(arrived, 2) && worker == 1) throw Error("from a helper");
  };
  CHECK(error_of([&] { parallel_for({}, 2, work); }) == "from a helper");
}

TEST_CASE("a host's arena limits the threads, and a mesh does not limit the host's") {
  std::atomic<int> elsewhere = 0;
  const std::thread::id caller = std::this_thread::get_id();
  tbb::task_arena(1).execute([&] {
    parallel_for({}, 20, [&](int, int) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
      if (std::this_thread::get_id() != caller) ++elsewhere;
    });
  });
  CHECK(elsewhere == 0);
  const Mesh mesh{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1, 2}}};
  const Tracer tracer(mesh);
  CHECK(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism) ==
        static_cast<std::size_t>(available_cores()));
}

TEST_CASE("nested loops from several threads run each task once") {
  constexpr int side = 40;
  std::vector<int> counts(std::size_t{3} * side * side);
  const auto loops = [&](int caller) {
    parallel_for({}, side, [&](int y, int) {
      parallel_for({}, side, [&](int x, int) { ++counts[(caller * side + y) * side + x]; });
    });
  };
  std::array others = {std::thread(loops, 1), std::thread(loops, 2)};
  loops(0);
  for (std::thread& other : others) other.join();
  CHECK(std::ranges::count(counts, 1) == std::ssize(counts));
}

}  // namespace
}  // namespace pbrbake::test
