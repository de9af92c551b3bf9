#include "console.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <nlohmann/json.hpp>

namespace pbrbake::cli {
namespace {

constexpr int json_version = 1;
constexpr int bar_width = 30;
// Most work is over before a bar would be of use.
constexpr std::chrono::milliseconds first_bar_delay(300);
constexpr std::chrono::milliseconds redraw_interval(100);

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// Nothing can be done if stderr fails.
void to_stderr(const std::string& text) {
  std::fputs(text.c_str(), stderr);
}

}  // namespace

Console::Console()
    : terminal_(isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb"),
      colour_(terminal_ && environment("NO_COLOR").empty()),
      next_redraw_(std::chrono::steady_clock::now() + first_bar_delay) {
  context_.on_warning = [this](std::string_view message) {
    if (!warnings_.empty() && warnings_.back() == message) return;
    warnings_.emplace_back(message);
    say("warning: ", "\x1b[1;33m", message);
  };
  if (terminal_) {
    context_.on_progress = [this](std::string_view step, double done) {
      show_progress(step, done);
    };
  }
}

std::vector<Flag> Console::flags() {
  return {option("--threads", "N", context_.threads, "Most threads to use [every core]"),
          {"--max-texels", "N", "The largest image to read, such as 1G [512M]",
           [this](const std::string& text) {
             const double count = parse_size(text);
             if (count > 0x1p31) throw Error("at most 2G");
             context_.max_texels = static_cast<long long>(count);
           }},
          toggle("-q,--quiet", quiet_, "No progress or summary; warnings still show"),
          toggle("--json", json_, "Print the result as JSON")};
}

void Console::result(std::string_view text, const Json& json) {
  std::string output(text);
  if (json_) {
    Json whole = {{"version", json_version}};
    whole.update(json);
    whole["warnings"] = warnings_;
    output = whole.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
  print(output);
}

void Console::print(const std::string& text) {
  clear_progress();
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw Error("cannot write the result to standard output");
  }
}

void Console::note(std::string_view message) {
  if (!quiet_) say("", "", message);
}

void Console::error(std::string_view message) {
  say("error: ", "\x1b[1;31m", message);
}

void Console::relay(std::string_view text) {
  if (!text.empty()) say("", "", text.substr(0, text.find_last_not_of('\n') + 1));
}

ExitStatus Console::attempt(const std::function<ExitStatus()>& action) {
  try {
    return action();
  } catch (const std::bad_alloc&) {
    error("out of memory");
  } catch (const std::exception& thrown) {
    error(thrown.what());
  }
  return ExitStatus::error;
}

void Console::say(std::string_view label, std::string_view colour, std::string_view message) {
  clear_progress();
  std::string text =
      colour_ && !label.empty() ? fmt::format("{}{}\x1b[0m", colour, label) : std::string(label);
  for (const char c : message) {
    // A file's name may hold what a terminal would obey.
    text += c >= 0 && c < ' ' && c != '\n' ? '?' : c;
    if (c == '\n') text.append(label.size(), ' ');
  }
  to_stderr(text + '\n');
}

void Console::show_progress(std::string_view step, double done) {
  const auto now = std::chrono::steady_clock::now();
  if (quiet_ || now < next_redraw_) return;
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
