#include "platform/interruption.h"

#include <atomic>
#include <mutex>
#include <set>
#include <thread>

namespace pbrbake {
namespace {

/// The number of threads that are Uninterrupted, or −1 once the process is ending.
std::atomic<int> busy_threads = 0;
std::atomic<int> waiting_signal = 0;
thread_local int uninterrupted_depth = 0;

/// It changes only while a thread is Uninterrupted, so a handler can read it without the mutex. It
/// is never destroyed, as a signal may come while the program exits.
std::set<std::filesystem::path>* temporaries = nullptr;
std::mutex temporaries_mutex;

void end_if_interrupted() {
  if (int none = 0; waiting_signal == 0 || !busy_threads.compare_exchange_strong(none, -1)) return;
  if (temporaries != nullptr) {
    std::error_code ignored;
    for (const std::filesystem::path& file : *temporaries) std::filesystem::remove(file, ignored);
  }
  end_by_signal(waiting_signal);
}

}  // namespace

Uninterrupted::Uninterrupted() {
  if (uninterrupted_depth++ > 0) return;
  int busy = busy_threads;
  while (waiting_signal != 0 || busy < 0 || !busy_threads.compare_exchange_strong(busy, busy + 1)) {
    if (waiting_signal != 0) std::this_thread::sleep_for(std::chrono::milliseconds(10));
    busy = busy_threads;
  }
}

Uninterrupted::~Uninterrupted() {
  if (--uninterrupted_depth > 0) return;
  --busy_threads;
  end_if_interrupted();
}

bool is_interrupted() {
  return waiting_signal != 0;
}

void note_temporary(const std::filesystem::path& file) {
  const Uninterrupted whole;
  const std::scoped_lock lock(temporaries_mutex);
  if (temporaries == nullptr) temporaries = new std::set<std::filesystem::path>;
  temporaries->insert(file);
}

void forget_temporary(const std::filesystem::path& file) {
  const Uninterrupted whole;
  const std::scoped_lock lock(temporaries_mutex);
  if (temporaries != nullptr) temporaries->erase(file);
}

void interrupt(int signal) {
  waiting_signal = signal;
  end_if_interrupted();
}

}  // namespace pbrbake
