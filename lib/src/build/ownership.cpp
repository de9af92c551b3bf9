#include "build/ownership.h"

#include <algorithm>

#include "core/output_files.h"
#include "core/report.h"
#include "io/own_files.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Whether `old` is `fresh` with a short run of bytes changed or added, as a header is that someone
/// has patched. Another input or another option changes far more.
bool looks_patched(Bytes old, Bytes fresh) {
  constexpr std::ptrdiff_t longest_patch = 64;
  const auto [in_old, in_fresh] = std::ranges::mismatch(old, fresh);
  const auto last = std::mismatch(old.rbegin(), std::make_reverse_iterator(in_old), fresh.rbegin(),
                                  std::make_reverse_iterator(in_fresh));
  return last.second.base() - in_fresh <= longest_patch &&
         (in_fresh == fresh.end() || last.first.base() - in_old <= longest_patch);
}

/// Git for Windows gives text its own line endings as it checks it out.
bool differs_in_line_endings(Bytes old, Bytes fresh) {
  if (old.size() <= fresh.size() ||
      std::ranges::count(fresh.first(std::min<std::size_t>(fresh.size(), 8000)), 0) > 0)
    return false;
  std::string text(as_text(old));
  std::erase(text, '\r');
  return text == as_text(fresh);
}

}  // namespace

bool may_replace(const Cache& cache, const CacheEntry& entry, const fs::path& path,
                 const fs::path& fresh) {
  const fs::path file = cache.root / path;
  if (std::error_code ignored; !fs::is_regular_file(file, ignored)) return true;
  const std::string name = path.lexically_normal().generic_string();
  bool known = false;
  for (const std::vector<FileStamp>* files : {&entry.outputs, &entry.left}) {
    const auto found = std::ranges::find(*files, name, &FileStamp::path);
    known |= found != files->end();
    if (found != files->end() && FileStamp(*found).update(cache.root)) return true;
  }
  if (fresh.empty()) return !known && is_own_file(file);
  const MappedFile content = map_file(fresh);
  const MappedFile old = map_file(file);
  return std::ranges::equal(old.bytes, content.bytes) ||
         differs_in_line_endings(old.bytes, content.bytes) ||
         (!known && is_own_file(file) && !looks_patched(old.bytes, content.bytes));
}

void remove_stale(const Cache& cache, std::vector<FileStamp>& files, bool dry_run,
                  std::vector<std::string>& removed, const Context& context) {
  std::erase_if(files, [&](FileStamp file) {
    const fs::path path = cache.root / file.path;
    const bool unedited = file.update(cache.root);
    if (file.hash.empty()) return true;
    if (std::error_code error;
        unedited && !is_read_only(path) && (dry_run || fs::remove(path, error))) {
      removed.push_back(file.path);
      return true;
    }
    warn(naming(file.path, context), "leftover-file",
         "no task writes it any more, but it {}. It stays, and no pattern matches it.\nDelete it, "
         "or rename it to use it as an input.",
         unedited ? "is read-only" : "was edited");
    return false;
  });
}

std::string unmounted_folder(const fs::path& root, const fs::path& file) {
  std::error_code ignored;
  fs::path nearest = file;
  while (nearest.has_relative_path() && !exists(fs::symlink_status(root / nearest, ignored)))
    nearest = nearest.parent_path();
  const bool hollow = !fs::exists(root / nearest, ignored) ||
                      fs::directory_iterator(root / nearest, ignored) == fs::directory_iterator();
  return nearest != file && hollow ? nearest.generic_string() : "";
}

}  // namespace pbrbake
