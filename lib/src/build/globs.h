#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace pbrbake {

/// The patterns of a manifest, which pass over hidden names. Paths are as `tidy_path` gives them.

/// The shortest spelling of a path that starts at `root`, without a slash at its end.
[[nodiscard]] std::string tidy_path(const std::filesystem::path& root, const std::string& path);

[[nodiscard]] bool is_glob(std::string_view pattern);

/// `path` if it matches. With `folders`, also a folder of it that does. Otherwise empty.
[[nodiscard]] std::string_view match_of(std::string_view pattern, std::string_view path,
                                        bool folders);

/// Whether `match_of` could match any path that starts with `prefix`.
[[nodiscard]] bool may_match(std::string_view pattern, std::string_view prefix, bool folders);

/// The files that match, and with `folders` the folders too.
[[nodiscard]] std::vector<std::string> find_matches(const std::filesystem::path& root,
                                                    std::string_view pattern, bool folders);

/// The folders of `path` from where `pattern` has its first wildcard. It may be empty.
[[nodiscard]] std::string folders_below(std::string_view pattern, std::string_view path);

}  // namespace pbrbake
