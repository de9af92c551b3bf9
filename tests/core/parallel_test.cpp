#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <thread>

#include "core/thread_pool.h"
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

TEST_CASE("each worker of shared work runs once, and all at the same time") {
  for (const int pause : {0, 0, 5}) {
    std::this_thread::sleep_for(std::chrono::milliseconds(pause));  // The threads fall asleep.
    std::atomic<int> arrived = 0;
    std::array<int, 5> met{};
    share_work(5, [&](int worker) { met.at(worker) += meet(arrived, 5) ? 1 : 0; });
    CHECK(met == std::array{1, 1, 1, 1, 1});
  }
}

TEST_CASE("a caller that is done helps with the work that its helper shares out") {
  std::atomic<int> outer = 0;
  std::atomic<int> inner = 0;
  std::atomic<int> met = 0;
  share_work(2, [&](int worker) {
    if (meet(outer, 2) && worker == 1) share_work(2, [&](int) { met += meet(inner, 2) ? 1 : 0; });
  });
  CHECK(met == 2);
}

TEST_CASE("a helper's error reaches the caller") {
  std::atomic<int> arrived = 0;
  const auto work = [&](int worker) {
    if (meet(arrived, 2) && worker == 1) throw Error("from a helper");
  };
  CHECK(error_of([&] { share_work(2, work); }) == "from a helper");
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
