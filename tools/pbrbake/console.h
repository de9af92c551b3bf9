#pragma once

#include <chrono>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "command.h"
#include "pbrbake/context.h"

namespace pbrbake::cli {

using Json = nlohmann::ordered_json;

/// All that the program prints: results to stdout, and messages and progress to stderr.
class Console {
 public:
  Console();
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() = default;

  /// The flags that every command has.
  [[nodiscard]] std::vector<Flag> flags();
  [[nodiscard]] const Context& context() const { return context_; }

  void log_to(FileLog& log) { context_.file_log = &log; }

  /// Prints `text`, or with --json prints `json` with a version and the warnings so far.
  void result(std::string_view text, const Json& json);
  /// Prints to stdout as it is.
  void print(const std::string& text);
  [[nodiscard]] bool wants_json() const { return json_; }
  /// Says what was done, unless --quiet.
  void note(std::string_view message);
  void error(std::string_view message);
  /// Passes on what another process wrote to stderr.
  void relay(std::string_view text);
  /// Reports whatever `action` throws.
  ExitStatus attempt(const std::function<ExitStatus()>& action);

 private:
  void say(std::string_view label, std::string_view colour, std::string_view message);
  void show_progress(std::string_view step, double done);
  void clear_progress();

  Context context_;
  bool quiet_ = false;
  bool json_ = false;
  bool terminal_;
  bool colour_;
  bool bar_shown_ = false;
  std::chrono::steady_clock::time_point next_redraw_;
  std::vector<std::string> warnings_;
};

}  // namespace pbrbake::cli
