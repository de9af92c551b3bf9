#pragma once

#include <string>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// A key of a job: a command's long flag or positional argument.
struct JobKey {
  std::string name{};
  bool is_switch = false;
  bool repeats = false;
  bool is_path = false;
  bool is_positional = false;
  bool takes_folders = false;
};

/// One run of a command.
struct Call {
  std::string command;
  std::vector<std::string> inputs{};
  /// Keys and their values.
  std::vector<std::pair<std::string, std::string>> options{};
};

/// What is known of a call's files before it runs.
struct Footprint {
  /// Those that options name.
  std::vector<std::string> reads{};
  std::vector<std::string> writes{};
  /// It also writes files whose paths start with one of these.
  std::vector<std::string> prefixes{};
};

/// What a manifest can run. The command line defines it, so that keys and flags cannot differ.
class Commands {
 public:
  Commands() = default;
  Commands(const Commands&) = delete;
  Commands& operator=(const Commands&) = delete;
  virtual ~Commands() = default;

  [[nodiscard]] virtual std::vector<std::string> names() const = 0;
  [[nodiscard]] virtual std::vector<JobKey> keys(const std::string& command) const = 0;
  /// Throws Error for a value that the command is sure to refuse.
  [[nodiscard]] virtual Footprint footprint(const Call& call) const = 0;
  /// In a process of its own, which it may print from. Returns the exit status.
  [[nodiscard]] virtual int run(const Call& call, int threads, FileLog& log) const = 0;
};

}  // namespace pbrbake
