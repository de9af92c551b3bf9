#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace pbrbake {

using Bytes = std::span<const std::uint8_t>;

struct MappedFile {
  Bytes bytes{};
  /// Keeps `bytes` alive.
  std::shared_ptr<void> mapping{};
};

/// Throws Error with the cause alone. An empty file has no mapping.
[[nodiscard]] MappedFile map_file(const std::filesystem::path& file);
/// Gives the pages that hold `part` back to the system. Those of a mapped file can still be read,
/// and others may become zeros.
void release_pages(Bytes part);

/// Up to `most` bytes from the start of a file. It is quicker than mapping one, and gives nothing
/// for a file that cannot be read.
[[nodiscard]] std::string read_start(const char* file, std::size_t most);

/// Fails if `file` exists, and leaves nothing behind after any other failure. The file gets the
/// permissions of `model`, if that exists.
[[nodiscard]] std::error_code write_new_file(const std::filesystem::path& file,
                                             const std::vector<Bytes>& parts,
                                             const std::filesystem::path& model);

/// Puts `file` in the place of `target`, at one stroke.
[[nodiscard]] std::error_code replace_file(const std::filesystem::path& file,
                                           const std::filesystem::path& target);

/// Whether this system's usual disks take names that differ only in case for one name.
#if defined(_WIN32) || defined(__APPLE__)
inline constexpr bool names_ignore_case = true;
#else
inline constexpr bool names_ignore_case = false;
#endif

/// The same for two names that such a disk takes for one.
[[nodiscard]] std::string folded_name(std::string name);

/// A full path in the letter case that the disk has for it, as far as it exists. Only Windows
/// changes any.
[[nodiscard]] std::filesystem::path spelt_as_on_disk(const std::filesystem::path& path);

struct FileStatus {
  /// The size, times and inode, as text. Empty if there is no such file.
  std::string stamp{};
  std::uintmax_t bytes = 0;
  /// The last change is so long ago that another one would change the stamp.
  bool settled = false;
};
[[nodiscard]] FileStatus status_of(const std::filesystem::path& file);

/// Waits until no other process holds this byte of the file, and holds it until the result is
/// destroyed or the process dies. Throws Error with the cause alone.
[[nodiscard]] std::shared_ptr<void> lock_byte(const std::filesystem::path& file, long offset);

/// Holds a folder against other callers of this, until the result is destroyed or the process dies.
/// It is null if someone else holds it. A file system without locks lets everyone in.
[[nodiscard]] std::shared_ptr<void> try_lock_folder(const std::filesystem::path& folder);

}  // namespace pbrbake
