// Threads are started on first need, and stay. docs/development.md says why no library does this.

#include "core/thread_pool.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "platform/per_process.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

// Waking a thread takes about as long as the shortest steps of a bake, so an idle one stays awake
// for this long.
constexpr std::chrono::microseconds awake_time{1000};

/// One call of `share_work`.
struct Team {
  const std::function<void(int)>& work;
  int workers;
  /// The team within whose work this one was called.
  const Team* outer;
  int callers_core = current_core();
  int joined = 1;
  int helping = 0;
  std::exception_ptr failure{};

  /// Whether it was called within the work of `other`, at any depth. True if that is null.
  [[nodiscard]] bool is_within(const Team* other) const {
    return outer == other || (outer != nullptr && outer->is_within(other));
  }
};

thread_local const Team* current_team = nullptr;

class Pool {
 public:
  void run(Team& team) {
    Lock lock(mutex_);
    start_threads(team.workers - 1);
    open_.push_back(&team);
    announce();
    take_part(team, 0, lock);
    std::erase(open_, &team);
    // While it waits, it helps only with what its own helpers share out. Other work might be long.
    while (team.helping > 0) help_or_wait(&team, lock);
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  void start_threads(int count) {
    try {
      for (; threads_ < count; ++threads_) {
        std::thread([this] {
          Lock lock(mutex_);
          while (true) help_or_wait(nullptr, lock);
        }).detach();
      }
    } catch (const std::system_error&) {
      return;  // The work gets done by fewer.
    }
  }

  void announce() {
    ++news_;
    changed_.notify_all();
  }

  static void take_part(Team& team, int worker, Lock& lock) {
    lock.unlock();
    // In a virtual machine Linux takes a sleeping core for a busy one. So it wakes a thread on the
    // caller's core and moves it only 10 to 20 ms later, which is a whole bake. We move it at once,
    // and the caller gives it the chance.
    if (worker == 0) {
      std::this_thread::yield();
    } else {
      step_aside_from(team.callers_core);
    }
    const Team* before = std::exchange(current_team, &team);
    std::exception_ptr failure;
    try {
      team.work(worker);
    } catch (...) {
      failure = std::current_exception();
    }
    current_team = before;
    lock.lock();
    if (!team.failure) team.failure = failure;
  }

  void help_or_wait(const Team* within, Lock& lock) {
    const auto found = std::ranges::find_if(open_, [&](const Team* team) {
      return team->joined < team->workers && team->is_within(within);
    });
    if (found == open_.end()) {
      wait(lock);
      return;
    }
    Team& team = **found;
    ++team.helping;
    take_part(team, team.joined++, lock);
    if (--team.helping == 0) announce();
  }

  void wait(Lock& lock) {
    const auto has_news = [this, seen = news_.load()] { return news_ != seen; };
    lock.unlock();
    const auto end = std::chrono::steady_clock::now() + awake_time;
    while (!(has_news() && lock.try_lock())) {
      if (std::chrono::steady_clock::now() > end) {
        lock.lock();
        changed_.wait(lock, has_news);
        return;
      }
      std::this_thread::yield();
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  /// Counts the teams that were opened, and those whose helpers are done.
  std::atomic<unsigned> news_ = 0;
  std::vector<Team*> open_;
  int threads_ = 0;
};

}  // namespace

void share_work(int workers, const std::function<void(int worker)>& work) {
  if (workers <= 1) {
    work(0);
    return;
  }
  Team team{work, workers, current_team};
  of_this_process<Pool>().run(team);
  if (team.failure) std::rethrow_exception(team.failure);
}

}  // namespace pbrbake
