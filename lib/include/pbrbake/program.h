#pragma once

#include <filesystem>
#include <string>
#include <vector>

/// What a command-line program needs from the system. Other programs need none of this.
namespace pbrbake {

/// Call it first in `main`. After it, a write over the limit on file size throws Error instead of
/// ending the process. Returns whether standard error is a terminal that can show colour and redraw
/// a line.
bool start_program();

/// The file of this program.
[[nodiscard]] std::filesystem::path this_program();

/// Those of `main`, in UTF-8 and without the program's name.
[[nodiscard]] std::vector<std::string> program_arguments(int argc, char** argv);

/// On Windows, whose shells leave `*` and `?` to the program, the sorted paths that match. If none
/// does, and on other systems, it gives `path` itself.
[[nodiscard]] std::vector<std::string> expand_wildcards(const std::string& path);

/// A build starts `Context::worker` with this one argument, which must then call `serve_build`.
inline constexpr std::string_view worker_argument = "--build-worker";

/// Runs tasks for the build that started this process, until that build ends.
void serve_build();

}  // namespace pbrbake
