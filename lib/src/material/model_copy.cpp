#include "material/model_copy.h"

#include <algorithm>

namespace pbrbake {

std::string with_paths_of_copies(
    std::string_view text, const std::filesystem::path& file, const std::filesystem::path& copy,
    const std::map<std::filesystem::path, std::filesystem::path>& copies) {
  // Folders count by themselves too, for MaterialX's prefixes and tiles. Longer names come first.
  std::map<std::string, std::string, std::greater<>> changes;
  const auto add = [&](const std::filesystem::path& from, const std::filesystem::path& to,
                       const char* end) {
    const std::string now = to.lexically_proximate(copy.parent_path()).generic_string() + end;
    for (const std::filesystem::path& old : {from, from.lexically_proximate(file.parent_path())}) {
      std::string name = old.generic_string() + end;
      const bool stays = name == now;
      changes.emplace(name, now);
      std::ranges::replace(name, '/', '\\');
      changes.emplace(name, stays ? name : now);
    }
  };
  for (const auto& [original, own] : copies) {
    add(original, own, "");
    add(original.parent_path(), own.parent_path(), "/");
  }
  std::string result;
  while (!text.empty()) {
    const bool starts_word =
        !result.empty() && std::string_view(" \t\"'").find(result.back()) != std::string_view::npos;
    const auto found =
        !starts_word ? changes.end() : std::ranges::find_if(changes, [&](const auto& one) {
          return text.starts_with(one.first);
        });
    result += found == changes.end() ? text.substr(0, 1) : found->second;
    text.remove_prefix(found == changes.end() ? 1 : found->first.size());
  }
  return result;
}

}  // namespace pbrbake
