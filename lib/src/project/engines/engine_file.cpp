#include "project/engines/engine_file.h"

#include <algorithm>

#include "core/colour.h"
#include "core/input_file.h"
#include "core/report.h"
#include "core/text.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Unset if there is no such file in any letter case.
std::optional<fs::path> in_any_case(const fs::path& path) {
  std::error_code error;
  if (fs::exists(path, error)) return spelt_as_on_disk(path);
  constexpr std::ptrdiff_t deepest = 64;
  if (!path.has_relative_path() || std::distance(path.begin(), path.end()) > deepest)
    return std::nullopt;
  const std::optional<fs::path> folder = in_any_case(path.parent_path());
  if (!folder) return std::nullopt;
  const std::string wanted = lower_case(path.filename().string());
  for (fs::directory_iterator at(*folder, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    if (lower_case(at->path().filename().string()) == wanted) return at->path();
  }
  return std::nullopt;
}

}  // namespace

Float4 from_editor(const std::optional<std::array<float, 4>>& colour) {
  Float4 linear = splat(1);
  for (int c = 0; colour && c < 3; ++c) linear[c] = static_cast<float>(srgb_decode((*colour)[c]));
  return linear;
}

std::string engine_text(const fs::path& file, const Context& context) {
  const InputFile input(file, context);
  if (input.bytes().size() > max_engine_file_bytes)
    fail(Fault::over_limit, "it is over the limit of {} MiB", max_engine_file_bytes >> 20);
  std::string text = to_utf8(as_text(input.bytes()));
  if (trimmed(text).empty()) fail(Fault::damaged, "the file is empty");
  if (text.starts_with("<<<<<<< ") || text.find("\n<<<<<<< ") != std::string::npos ||
      text.find("\n>>>>>>> ") != std::string::npos ||
      text.find("\n>>>> ORIGINAL ") != std::string::npos)
    fail(Fault::damaged, "it is in a merge conflict");
  return text;
}

fs::path path_from(const fs::path& folder, std::string name) {
  if (name.empty()) return {};
  std::ranges::replace(name, '\\', '/');
  fs::path path = full_path(folder / name);
  if (const std::optional<fs::path> found = in_any_case(path)) return *found;
  if (name[0] != '/' && name.find(':') == std::string::npos) return path;
  // The last folders of the maker's path may be here too.
  const fs::path inner = path.parent_path().filename() / path.filename();
  for (const fs::path& tail : {inner, path.filename()}) {
    if (const std::optional<fs::path> found = in_any_case(folder / tail)) return *found;
  }
  return path;
}

}  // namespace pbrbake
