#pragma once

#include <functional>

namespace pbrbake {

/// Calls `work(0)` on this thread, and `work(1)` up to `work(workers − 1)` on any threads that are
/// free before that returns. It waits for those that started, and throws what the first one threw.
/// Calls may nest, and may come from several threads.
void share_work(int workers, const std::function<void(int worker)>& work);

}  // namespace pbrbake
