#pragma once

#include <map>
#include <string>

#include "io/decoded.h"

/// The keys and values of KTX and KTX2, which both store alike.
namespace pbrbake {

using KtxKeys = std::map<std::string, std::string, std::less<>>;

inline std::size_t round_up_to(std::size_t size, std::size_t multiple) {
  return (size + multiple - 1) / multiple * multiple;
}

/// Adds the writer's name and the record. Every value is written as text.
[[nodiscard]] std::string write_ktx_keys(KtxKeys keys, const FileRecord& record);

/// Takes the record and the harmonics, and turns a picture that is stored from the bottom up.
void apply_ktx_keys(Bytes stored, Decoded& decoded, const Context& context);

/// Filament's key `sh`.
[[nodiscard]] std::string filament_harmonics_text(const Harmonics& harmonics);

}  // namespace pbrbake
