#pragma once

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include "core/report.h"

namespace pbrbake {

/// Throws the JSON library's exception, or Error if it is nested too deeply. The parser is slow to
/// compile, so json_text.cpp holds the one copy for `json` and for `ordered_json`.
template <typename Json = nlohmann::json>
[[nodiscard]] Json parse_json(std::string_view text);

/// The library casts any number to an integer, in range or not. This makes integers of the numbers
/// that stand under these keys, in their lists or in their objects of capitalised names, and throws
/// Error if one is none.
template <typename Json>
void make_whole(Json& json, std::initializer_list<std::string_view> keys,
                std::string_view key = "") {
  if (json.is_number_float() && std::ranges::count(keys, key) > 0) {
    const double value = json;
    if (!(std::abs(value) < 0x1p53) || value != std::floor(value))
      fail(Fault::damaged, "its {} is {}, and no whole number", key, value);
    json = static_cast<std::int64_t>(value);
  }
  if (!json.is_structured() || key == "extras") return;
  for (auto at = json.begin(); at != json.end(); ++at) {
    const bool named = json.is_object() && !(at.key()[0] >= 'A' && at.key()[0] <= 'Z');
    make_whole(*at, keys, named ? std::string_view(at.key()) : key);
  }
}

}  // namespace pbrbake
