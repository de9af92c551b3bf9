#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "pbrbake/io.h"

/// The two stored forms of a BakeRecord. docs/formats.md defines them.
namespace pbrbake {

/// The name of the attribute, header line or text chunk that holds the text form.
inline constexpr std::string_view record_key = "pbrbake";

/// The reserved words of a DDS header.
using RecordWords = std::array<std::uint32_t, 11>;

[[nodiscard]] std::string record_text(const BakeRecord& record);
[[nodiscard]] RecordWords record_words(const BakeRecord& record);

/// Each warns and returns nothing for a record that is damaged or of a later version: the texels
/// are still good.
[[nodiscard]] std::optional<BakeRecord> parse_record(std::string_view text, const Context& context);
[[nodiscard]] std::optional<BakeRecord> parse_record(const RecordWords& words,
                                                     const Context& context);

}  // namespace pbrbake
