#pragma once

#include <list>

#include "build/cache.h"
#include "jobs/definition.h"
#include "pbrbake/build.h"
#include "platform/process.h"

namespace pbrbake {

/// All that a worker needs to run a task.
struct WorkOrder {
  Cache cache;
  std::string id;
  Call call;
  bool force = false;
  int threads = 0;
  long long max_texels = 0;
  bool overwrite = false;
};

/// Runs tasks in other processes, whose memory can be measured and whose crash stops nothing else.
/// A process takes one task after another, which saves it starting again.
class Workers {
 public:
  struct Ended {
    int task = 0;
    TaskStatus status = TaskStatus::failed;
    Report report{};
    /// How its process died, if it did.
    std::string death{};
    /// It was stopped to keep within the budget.
    bool is_put_back = false;
    std::size_t peak_bytes = 0;
    /// Its earlier outputs that it no longer writes.
    std::vector<std::string> removed{};
  };

  Workers(fs::path program, int most, std::size_t budget_bytes)
      : program_(std::move(program)), most_(most), budget_bytes_(budget_bytes) {}
  ~Workers();

  [[nodiscard]] int running() const { return static_cast<int>(busy_.size()); }
  /// There is always room for one.
  [[nodiscard]] bool has_room(std::size_t expected_bytes) const;
  void start(int task, std::size_t expected_bytes, const WorkOrder& order);
  /// Waits for a task to end. Meanwhile, the latest is stopped whenever they are over the budget
  /// together. Unset if the build is interrupted first.
  [[nodiscard]] std::optional<Ended> wait();

 private:
  struct Worker {
    explicit Worker(const fs::path& program);

    ChildProcess process;
    Ended result;
    std::size_t expected_bytes = 0;
  };

  void watch_memory();

  fs::path program_;
  int most_;
  std::size_t budget_bytes_;
  std::list<Worker> busy_;
  std::list<Worker> idle_;
};

}  // namespace pbrbake
