#pragma once

#include <map>
#include <nlohmann/json.hpp>

#include "batch/build.h"
#include "console.h"

namespace pbrbake::cli {

/// Tells of each task of a build as it ends, and of all at the end.
class BuildSummary {
 public:
  explicit BuildSummary(Console& console) : console_(console) {}

  void add(const TaskReport& task);
  ExitStatus close(bool dry_run, int most_at_once);

 private:
  [[nodiscard]] int count(TaskStatus status) const {
    return counts_.at(static_cast<std::size_t>(status));
  }

  Console& console_;
  std::array<int, Names<TaskStatus>::all.size()> counts_{};
  std::map<std::string, std::uintmax_t> bytes_;
  Json tasks_ = Json::array();
};

}  // namespace pbrbake::cli
