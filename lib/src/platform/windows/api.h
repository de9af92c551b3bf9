#pragma once

#include <windows.h>

#include <filesystem>
#include <memory>
#include <string>

namespace pbrbake {

/// As the nearest code of POSIX, so that messages are the same on every system.
[[nodiscard]] std::error_code last_error();

[[nodiscard]] std::wstring to_wide(std::string_view utf8);
[[nodiscard]] std::string from_wide(std::wstring_view wide);

/// A full path in the form that has no limit of 260 characters.
[[nodiscard]] std::wstring long_path(const std::filesystem::path& path);

/// Closes the handle when it is destroyed. Null for an invalid one.
[[nodiscard]] std::shared_ptr<void> owned(HANDLE handle);

}  // namespace pbrbake
