#pragma once

#include <filesystem>

/// What the running process needs to know of the machine, and to ask of it.
namespace pbrbake {

[[nodiscard]] int process_id();

/// Loads a shared library for good, and finds a function in it. Throws Error with the cause alone.
[[nodiscard]] void* library_function(const std::filesystem::path& library, const char* name);

/// The core that this thread runs on, or −1.
[[nodiscard]] int current_core();
/// Moves this thread to another core if it is on this one, and leaves it free to run anywhere.
void step_aside_from(int core);

}  // namespace pbrbake
