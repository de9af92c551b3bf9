#include "console.h"

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>

#include "pbrbake/error.h"
#include "warnings.h"

namespace pbrbake::cli {
namespace {

constexpr int bar_width = 30;
// Most work is over before a bar would be of use.
constexpr std::chrono::milliseconds first_bar_delay(300);
constexpr std::chrono::milliseconds redraw_interval(100);

/// Nothing can be done if stderr fails.
void to_stderr(const std::string& text) {
  std::fputs(text.c_str(), stderr);
}

}  // namespace

Console::Console(bool has_terminal)
    : next_redraw_(std::chrono::steady_clock::now() + first_bar_delay) {
  const char* no_colour = std::getenv("NO_COLOR");
  has_colour_ = has_terminal && (no_colour == nullptr || *no_colour == '\0');
}

void Console::show(const Report& report) {
  for (const std::string& warning : without_repeats(report.diagnostics))
    say("warning: ", "\x1b[1;33m", warning);
  if (!report.output.empty()) clear_progress();
  if (std::fputs(report.output.c_str(), stdout) < 0 || std::fflush(stdout) != 0)
    throw Error("cannot write the result to standard output");
  for (const std::string& error : report.errors) show_error(error);
  for (const std::string& note : report.notes) say("", "", note);
}

void Console::say(std::string_view label, std::string_view colour, std::string_view message) {
  clear_progress();
  std::string text = has_colour_ && !label.empty() ? fmt::format("{}{}\x1b[0m", colour, label)
                                                   : std::string(label);
  for (const char c : message) {
    // A file's name may hold what a terminal would obey.
    text += c >= 0 && c < ' ' && c != '\n' ? '?' : c;
    if (c == '\n') text.append(label.size(), ' ');
  }
  to_stderr(text + '\n');
}

void Console::show_progress(std::string_view step, double done) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_redraw_) return;
  next_redraw_ = now + redraw_interval;
  bar_shown_ = true;
  to_stderr(fmt::format("\r{:<16}[{:<{}}] {:3.0f} %", step,
                        std::string(static_cast<std::size_t>(done * bar_width), '#'), bar_width,
                        100 * done));
}

void Console::clear_progress() {
  if (bar_shown_) to_stderr("\r\x1b[K");
  bar_shown_ = false;
}

}  // namespace pbrbake::cli
