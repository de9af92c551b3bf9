#include "core/parallel.h"

#if PBRBAKE_WITH_TBB
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#else
#include <omp.h>
#endif

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>

#include "core/report.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

constexpr int texels_per_band = 1 << 14;

#if PBRBAKE_WITH_TBB

int most_workers() {
  return tbb::this_task_arena::max_concurrency();
}

void run_workers(int workers, const std::function<void(int)>& start) {
  tbb::parallel_for(0, workers, start, tbb::simple_partitioner());
}

#else

int most_workers() {
  return omp_get_max_threads();
}

void run_workers(int workers, const std::function<void(int)>& start) {
  // No exception may leave a parallel region.
  std::exception_ptr failure;
#pragma omp parallel num_threads(workers)
  try {
    start(omp_get_thread_num());
  } catch (...) {
#pragma omp critical
    failure = failure ? failure : std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
}

#endif

}  // namespace

int worker_count(const Context& context) {
  if (context.threads < 0) fail("--threads is {}, but cannot be negative", context.threads);
  if (context.threads == 1) return 1;
  const int cores = most_workers();
  return context.threads == 0 ? cores : std::min(context.threads, cores);
}

void parallel_for(const Context& context, int count,
                  const std::function<void(int task, int worker)>& run, std::string_view step) {
  // Workers draw from one counter rather than splitting the range, so that callers can put their
  // longest tasks first and a thread that starts late costs nothing.
  std::atomic<int> next = 0;
  std::mutex progress_mutex;
  int done = 0;
  const auto work = [&](int worker) {
    try {
      for (int task = next++; task < count; task = next++) {
        run(task, worker);
        if (step.empty() || !context.on_progress) continue;
        const std::scoped_lock lock(progress_mutex);
        context.on_progress(step, static_cast<double>(++done) / count);
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  const int workers = std::min(worker_count(context), count);
  if (workers <= 1) {
    work(0);
    return;
  }
  const std::thread::id caller = std::this_thread::get_id();
  // In a virtual machine Linux takes a sleeping core for a busy one. So it wakes a worker on the
  // caller's core and moves it only 10 to 20 ms later, which is half of a bake. We move it at once.
  const int callers_core = current_core();
  const auto start = [&](int worker) {
    if (std::this_thread::get_id() == caller) {
      std::this_thread::yield();  // A worker that waits for this core can then step aside.
    } else {
      step_aside_from(callers_core);
    }
    work(worker);
  };
  run_workers(workers, start);
}

void parallel_rows(const Context& context, int width, int height,
                   const std::function<void(int first, int end)>& run) {
  const int rows = std::max(1, texels_per_band / width);
  parallel_for(context, (height + rows - 1) / rows,
               [&](int band, int) { run(band * rows, std::min(height, (band + 1) * rows)); });
}

}  // namespace pbrbake
