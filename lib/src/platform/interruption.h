#pragma once

#include <filesystem>

/// Ending cleanly on Ctrl-C and the like. It takes `start_program` for those to come here.
namespace pbrbake {

/// While one exists on any thread, an interruption waits.
class Uninterrupted {
 public:
  Uninterrupted();
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
  ~Uninterrupted();
};

/// Whether an interruption is waiting.
[[nodiscard]] bool is_interrupted();

/// An interruption removes the file, until `forget_temporary` is called for it.
void note_temporary(const std::filesystem::path& file);
void forget_temporary(const std::filesystem::path& file);

/// The handler of a signal. It ends the process, now or as soon as nothing is Uninterrupted.
void interrupt(int signal);

/// Ends the process as that signal usually does. Each system has its own.
[[noreturn]] void end_by_signal(int signal);

}  // namespace pbrbake
