#pragma once

#include "core/output_files.h"

/// Telling pbrbake's own outputs from other people's work, by their content alone.
namespace pbrbake {

/// What the models that pbrbake writes give as their `generator`.
inline constexpr std::string_view own_generator = "pbrbake";

/// Whether pbrbake wrote the file, and no other program has saved it since. False where that cannot
/// be told, as for text, JPEG and copies.
[[nodiscard]] bool is_own_file(const std::filesystem::path& file);

/// For a file that an earlier run may have left, and that would pass for an output of this one. The
/// commit removes it if it is pbrbake's own, and a warning says what became of it. Returns whether
/// there is such a file.
bool remove_leftover(OutputFiles& files, const std::filesystem::path& file, const Context& context);

}  // namespace pbrbake
