#include "core/parallel.h"

#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

#include "core/report.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

constexpr int texels_per_band = 1 << 14;

thread_local bool is_in_loop = false;

/// The child of a fork has none of oneTBB's threads, and its locks may be held by those.
bool has_lost_threads() {
  static const int first_user = process_id();
  return process_id() != first_user;
}

/// Calls `work(0)` on this thread, and offers the other workers' calls to oneTBB's threads.
void share_work(int workers, const std::function<void(int worker)>& work) {
  const auto run_all = [&] {
    tbb::task_group helpers;
    for (int worker = 1; worker < workers; ++worker) {
      // In a virtual machine Linux takes a sleeping core for a busy one. So it wakes a thread on
      // the caller's core and moves it only 10 to 20 ms later, which is a whole bake. We move it at
      // once, and the caller gives it the chance.
      helpers.run([&, worker, caller = std::this_thread::get_id(), core = current_core()] {
        if (std::this_thread::get_id() != caller) step_aside_from(core);
        work(worker);
      });
    }
    std::this_thread::yield();
    work(0);
    helpers.wait();
  };
  // While an inner loop waits, it must not start on the outer one's work, which might be long or
  // need a lock that it holds. The outermost caller may help with any inner loop.
  is_in_loop ? tbb::this_task_arena::isolate(run_all) : run_all();
}

}  // namespace

int available_cores() {
  return tbb::info::default_concurrency();
}

int worker_count(const Context& context) {
  if (context.threads < 0)
    fail(Fault::bad_option, "<threads> is {}, but cannot be negative", context.threads);
  if (context.threads == 1) return 1;
  return context.threads == 0 ? available_cores() : std::min(context.threads, available_cores());
}

void parallel_for(const Context& context, int count,
                  const std::function<void(int task, int worker)>& run, std::string_view step) {
  // Workers draw from one counter rather than splitting the range, so that callers can put their
  // longest tasks first and a thread that starts late costs nothing.
  std::atomic<int> next = 0;
  std::mutex mutex;
  int done = 0;
  std::exception_ptr failure;
  const auto work = [&](int worker) {
    const bool was_in_loop = std::exchange(is_in_loop, true);
    try {
      for (int task = next++; task < count; task = next++) {
        run(task, worker);
        if (step.empty() || !context.on_progress) continue;
        const std::scoped_lock lock(mutex);
        context.on_progress(step, static_cast<double>(++done) / count);
      }
    } catch (...) {
      // If oneTBB saw it, it would cancel inner loops, which would then end with tasks undone.
      next = count;
      const std::scoped_lock lock(mutex);
      if (!failure) failure = std::current_exception();
    }
    is_in_loop = was_in_loop;
  };
  const int workers = std::min(worker_count(context), count);
  workers > 1 && !has_lost_threads() ? share_work(workers, work) : work(0);
  if (failure) std::rethrow_exception(failure);
}

void parallel_rows(const Context& context, int width, int height,
                   const std::function<void(int first, int end)>& run) {
  const int rows = std::max(1, texels_per_band / width);
  parallel_for(context, (height + rows - 1) / rows,
               [&](int band, int) { run(band * rows, std::min(height, (band + 1) * rows)); });
}

}  // namespace pbrbake
