#pragma once

#include <atomic>
#include <memory>

#include "platform/system.h"

namespace pbrbake {

/// The one T of this process. It is never destroyed, so it can be used at any time. The child of a
/// fork gets a new one, since the parent's may be locked by a thread that the child does not have.
template <typename T>
T& of_this_process() {
  struct Owned {
    int process = process_id();
    T value;
  };
  static std::atomic<Owned*> newest = nullptr;
  Owned* found = newest;
  if (found != nullptr && found->process == process_id()) return found->value;
  auto fresh = std::make_unique<Owned>();
  return newest.compare_exchange_strong(found, fresh.get()) ? fresh.release()->value : found->value;
}

}  // namespace pbrbake
