#pragma once

#include <chrono>

#include "pbrbake/commands.h"

namespace pbrbake::cli {

/// All that the program prints: results to stdout, and messages and progress to stderr.
class Console {
 public:
  explicit Console(bool has_terminal);

  /// Throws Error if the output cannot be written.
  void show(const Report& report);
  void show_error(std::string_view message) { say("error: ", "\x1b[1;31m", message); }
  void show_progress(std::string_view step, double done);

 private:
  void say(std::string_view label, std::string_view colour, std::string_view message);
  void clear_progress();

  bool has_colour_;
  bool bar_shown_ = false;
  std::chrono::steady_clock::time_point next_redraw_;
};

}  // namespace pbrbake::cli
