#pragma once

#include <filesystem>

/// What the running process needs to know of the machine, and to ask of it.
namespace pbrbake {

[[nodiscard]] int process_id();

/// What a shared library of this major version is called on this system.
inline std::string library_file(const std::string& name, [[maybe_unused]] int version) {
#if defined(_WIN32)
  return name + ".dll";
#elif defined(__APPLE__)
  return "lib" + name + '.' + std::to_string(version) + ".dylib";
#else
  return "lib" + name + ".so." + std::to_string(version);
#endif
}

/// Loads a shared library for good, and finds a function in it. Throws Error with the cause alone.
[[nodiscard]] void* library_function(const std::filesystem::path& library, const char* name);

/// The number of cores that this process may use.
[[nodiscard]] int available_cores();
/// The core that this thread runs on, or −1.
[[nodiscard]] int current_core();
/// Moves this thread to another core if it is on this one, and leaves it free to run anywhere.
void step_aside_from(int core);

}  // namespace pbrbake
