#pragma once

#include <functional>
#include <string_view>

#include "pbrbake/context.h"

namespace pbrbake {

/// The number of cores that this process may use.
[[nodiscard]] int available_cores();

/// One more than the highest `worker` that `parallel_for` passes on.
[[nodiscard]] int worker_count(const Context& context);

/// Runs tasks 0..count−1 on oneTBB's threads, starting them in order. No two run at once with the
/// same `worker`, which makes it an index for scratch memory; a result must depend on `task` alone.
/// Progress is reported if `step` is named.
void parallel_for(const Context& context, int count,
                  const std::function<void(int task, int worker)>& run, std::string_view step = {});

/// Runs `run(first, end)` over bands of rows whose bounds depend on the image alone.
void parallel_rows(const Context& context, int width, int height,
                   const std::function<void(int first, int end)>& run);

/// Runs `run(x, y)` for each texel. Each row is one task of `parallel_for`.
template <typename Run>
void parallel_texels(const Context& context, int width, int height, Run run,
                     std::string_view step = {}) {
  const auto run_row = [&](int y, int /*worker*/) {
    for (int x = 0; x < width; ++x) run(x, y);
  };
  parallel_for(context, height, run_row, step);
}

}  // namespace pbrbake
