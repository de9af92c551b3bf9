#include "core/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <vector>

#include "core/report.h"
#include "core/text.h"

namespace pbrbake {
namespace {

/// The fewest letters to add, drop, change or swap with a neighbour to turn `a` into `b`.
std::size_t edits_between(std::string_view a, std::string_view b) {
  std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      edits[i][j] = i == 0 || j == 0
                        ? i + j
                        : std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1,
                                    edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        edits[i][j] = std::min(edits[i][j], edits[i - 2][j - 2] + 1);
    }
  }
  return edits.back().back();
}

}  // namespace

std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

std::string one_of(std::span<const std::string_view> words) {
  if (words.size() == 1) return std::string(words.front());
  return fmt::format("{} or {}", fmt::join(words.first(words.size() - 1), ", "), words.back());
}

std::string did_you_mean(std::string_view word, std::span<const std::string_view> known,
                         std::string_view prefix) {
  const std::string typed = lower_case(std::string(word.substr(0, 64)));
  std::size_t least = std::max<std::size_t>(typed.size() / 3, 1) + 1;
  std::string suggestion;
  for (const std::string_view name : known) {
    // A part of a name, such as "ripples", counts as one slip.
    const bool is_part = typed.size() > 2 && (name.starts_with(typed) || name.ends_with(typed));
    const std::size_t edits = is_part ? 1 : edits_between(typed, name);
    if (edits < least) suggestion = phrase("\nDid you mean '{}{}'?", prefix, name);
    least = std::min(least, edits);
  }
  return suggestion;
}

}  // namespace pbrbake
