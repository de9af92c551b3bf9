#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "pbrbake/context.h"

namespace pbrbake {

/// UTF-8 from what editors and shells write: without a byte-order mark, and from UTF-16 if one says
/// so.
[[nodiscard]] std::string to_utf8(std::string_view bytes);

/// A whole file through `to_utf8`. Throws Error with the cause alone.
[[nodiscard]] std::string read_text(const std::filesystem::path& file, const Context& context);

/// The parts between the separators, of which there is at least one.
[[nodiscard]] std::vector<std::string> split(std::string_view text, char separator);

/// Without spaces, tabs and line endings at its ends.
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// Without the pair of single or double quotes around it, if it has one.
[[nodiscard]] std::string_view unquoted(std::string_view text);

/// Whether `word` is one of `words`, which have a space between them.
[[nodiscard]] bool is_among(std::string_view word, std::string_view words);

/// As one word for a POSIX shell, in quotes if it needs them.
[[nodiscard]] std::string shell_word(std::string_view text);

/// Changes ASCII letters only.
[[nodiscard]] std::string lower_case(std::string text);

/// Valid UTF-8 without control characters: those, and stray bytes, are spelt as in `\x1B`.
[[nodiscard]] std::string printable(std::string_view text);

/// The code points of `printable(text)`.
[[nodiscard]] std::u32string code_points(std::string_view text);

[[nodiscard]] std::u16string to_utf16(std::u32string_view codes);

/// `printable`, and safe in the text and the attributes of XML and HTML.
[[nodiscard]] std::string as_markup(std::string_view text);

}  // namespace pbrbake
