#include "core/parallel.h"

#include <algorithm>
#include <atomic>
#include <mutex>

#include "core/report.h"
#include "core/thread_pool.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

constexpr int texels_per_band = 1 << 14;

}  // namespace

int worker_count(const Context& context) {
  if (context.threads < 0)
    fail(Fault::bad_option, "<threads> is {}, but cannot be negative", context.threads);
  if (context.threads == 1) return 1;
  static const int cores = available_cores();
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
  share_work(std::min(worker_count(context), count), work);
}

void parallel_rows(const Context& context, int width, int height,
                   const std::function<void(int first, int end)>& run) {
  const int rows = std::max(1, texels_per_band / width);
  parallel_for(context, (height + rows - 1) / rows,
               [&](int band, int) { run(band * rows, std::min(height, (band + 1) * rows)); });
}

}  // namespace pbrbake
