#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace pbrbake {

/// Runs each piece of work in a forked process, so that it has its own memory, which can be
/// measured, and a crash stops nothing else. The process must not have started a thread.
class Workers {
 public:
  struct Ended {
    int task = 0;
    /// Unset if a signal ended it.
    std::optional<int> status{};
    int signal = 0;
    /// It was stopped to keep within the budget.
    bool is_put_back = false;
    std::size_t peak_bytes = 0;
    std::string out{};
    std::string err{};
  };

  Workers(int most, std::size_t budget_bytes);
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers();

  [[nodiscard]] int running() const { return static_cast<int>(running_.size()); }
  /// There is always room for one.
  [[nodiscard]] bool has_room(std::size_t expected_bytes) const;
  /// `work` returns the exit status.
  void start(int task, std::size_t expected_bytes, const std::function<int()>& work);
  /// Waits for one to end. Meanwhile, the latest is stopped whenever they are over the budget
  /// together.
  [[nodiscard]] Ended wait();

 private:
  struct Worker {
    int task;
    pid_t process;
    int out;
    int err;
    std::size_t bytes;
    bool is_put_back = false;
  };

  void watch_memory();

  int most_;
  std::size_t budget_bytes_;
  std::vector<Worker> running_;
};

}  // namespace pbrbake
