#pragma once

#include <functional>

namespace pbrbake {

/// Calls `work(0)` on this thread. Free threads call `work(1)` up to `work(workers − 1)`, but only
/// while `work(0)` runs, so those calls may never be made. It waits for every call that was made,
/// and passes on the earliest exception. It may be called within `work`, and from several threads.
void share_work(int workers, const std::function<void(int worker)>& work);

}  // namespace pbrbake
