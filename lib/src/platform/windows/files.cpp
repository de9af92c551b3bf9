#include "platform/files.h"

#include <fmt/core.h>

#include <algorithm>

#include "pbrbake/error.h"
#include "platform/windows/api.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Others may read, write and replace it meanwhile, as on other systems.
std::shared_ptr<void> open_file(const fs::path& file, DWORD access, DWORD creation) {
  return owned(CreateFileW(long_path(file).c_str(), access,
                           FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                           creation, FILE_FLAG_BACKUP_SEMANTICS, nullptr));
}

bool move_file(const fs::path& from, const fs::path& to) {
  return MoveFileExW(long_path(from).c_str(), long_path(to).c_str(), MOVEFILE_REPLACE_EXISTING) !=
         0;
}

/// A file that is open or mapped cannot be replaced, but can often still be renamed.
bool replace_by_stepping_aside(const fs::path& file, const fs::path& target) {
  const fs::path aside = fs::path(file) += ".old";
  if (!move_file(target, aside)) return false;
  if (!move_file(file, target)) {
    move_file(aside, target);
    return false;
  }
  DeleteFileW(long_path(aside).c_str());
  return true;
}

class HeldOpen : public std::error_category {
 public:
  [[nodiscard]] const char* name() const noexcept override { return "pbrbake"; }
  [[nodiscard]] std::string message(int /*code*/) const override {
    return "another program holds it open. Close it there, and try again.";
  }
};

}  // namespace

MappedFile map_file(const fs::path& file) {
  const auto handle = open_file(file, GENERIC_READ, OPEN_EXISTING);
  LARGE_INTEGER size{};
  if (!handle || GetFileSizeEx(handle.get(), &size) == 0)
    throw Error(last_error().message(), "cannot-read");
  if (size.QuadPart == 0) return {};
  const auto section =
      owned(CreateFileMappingW(handle.get(), nullptr, PAGE_READONLY, 0, 0, nullptr));
  void* view = section ? MapViewOfFile(section.get(), FILE_MAP_READ, 0, 0, 0) : nullptr;
  if (view == nullptr) throw Error(last_error().message(), "cannot-read");
  return {{static_cast<std::uint8_t*>(view), static_cast<std::size_t>(size.QuadPart)},
          {view, UnmapViewOfFile}};
}

void release_pages(Bytes part) {
  // On pages that are not locked, this takes them out of the working set.
  VirtualUnlock(const_cast<std::uint8_t*>(part.data()), part.size());
}

std::string read_start(const char* file, std::size_t most) {
  const auto handle = open_file(to_wide(file), GENERIC_READ, OPEN_EXISTING);
  std::string bytes(most, '\0');
  DWORD count = 0;
  if (handle) ReadFile(handle.get(), bytes.data(), static_cast<DWORD>(most), &count, nullptr);
  bytes.resize(count);
  return bytes;
}

// A new file inherits its folder's permissions, as its model most likely did.
std::error_code write_new_file(const fs::path& file, const std::vector<Bytes>& parts,
                               const fs::path& /*model*/) {
  auto handle = open_file(file, GENERIC_WRITE, CREATE_NEW);
  if (!handle) return last_error();
  for (Bytes rest : parts) {
    for (DWORD written = 0; !rest.empty(); rest = rest.subspan(written)) {
      const auto count = static_cast<DWORD>(std::min<std::size_t>(rest.size(), 1 << 26));
      if (WriteFile(handle.get(), rest.data(), count, &written, nullptr) != 0) continue;
      const std::error_code error = last_error();
      handle.reset();
      DeleteFileW(long_path(file).c_str());
      return error;
    }
  }
  return {};
}

std::error_code replace_file(const fs::path& file, const fs::path& target) {
  // Viewers and virus scanners mostly let go within moments.
  constexpr int tries = 40;
  constexpr DWORD pause_ms = 50;
  for (int i = 0; i < tries; ++i, Sleep(pause_ms)) {
    if (move_file(file, target)) return {};
    if (GetLastError() != ERROR_ACCESS_DENIED && GetLastError() != ERROR_SHARING_VIOLATION)
      return last_error();
    // Perforce keeps files that are not checked out read-only, and they must stay as they are.
    const DWORD attributes = GetFileAttributesW(long_path(target).c_str());
    if (attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_READONLY) != 0)
      return make_error_code(std::errc::permission_denied);
    if (replace_by_stepping_aside(file, target)) return {};
  }
  static const HeldOpen held_open;
  return {1, held_open};
}

std::string folded_name(std::string name) {
  std::wstring wide = to_wide(name);
  const auto size = static_cast<int>(wide.size());
  LCMapStringW(LOCALE_INVARIANT, LCMAP_LOWERCASE, wide.data(), size, wide.data(), size);
  name = from_wide(wide);
  return name;
}

std::filesystem::path spelt_as_on_disk(const std::filesystem::path& path) {
  if (!path.has_relative_path()) return path;
  std::wstring name = path.filename().wstring();
  WIN32_FIND_DATAW found{};
  if (HANDLE search = FindFirstFileW(long_path(path).c_str(), &found);
      search != INVALID_HANDLE_VALUE) {
    FindClose(search);
    // A wildcard or a short name also finds a file.
    if (CompareStringOrdinal(name.c_str(), -1, found.cFileName, -1, TRUE) == CSTR_EQUAL)
      name = found.cFileName;
  }
  return spelt_as_on_disk(path.parent_path()) / name;
}

FileStatus status_of(const fs::path& file) {
  const auto handle = open_file(file, FILE_READ_ATTRIBUTES, OPEN_EXISTING);
  BY_HANDLE_FILE_INFORMATION about{};
  FILE_BASIC_INFO times{};
  if (!handle || GetFileInformationByHandle(handle.get(), &about) == 0 ||
      GetFileInformationByHandleEx(handle.get(), FileBasicInfo, &times, sizeof times) == 0)
    return {};
  const auto joined = [](DWORD high, DWORD low) { return std::uint64_t{high} << 32 | low; };
  FILETIME now{};
  GetSystemTimeAsFileTime(&now);
  const std::uint64_t size = joined(about.nFileSizeHigh, about.nFileSizeLow);
  const LONGLONG changed = std::max(times.ChangeTime.QuadPart, times.LastWriteTime.QuadPart);
  // A second write within one tick of the file system's clock would leave the times as they are.
  constexpr LONGLONG millisecond = 10000;
  const LONGLONG tick = changed % (1000 * millisecond) == 0 ? 2100 * millisecond : 25 * millisecond;
  return {fmt::format("{} {} {} {}", size, times.LastWriteTime.QuadPart, changed,
                      joined(about.nFileIndexHigh, about.nFileIndexLow)),
          size,
          static_cast<LONGLONG>(joined(now.dwHighDateTime, now.dwLowDateTime)) - changed > tick};
}

std::shared_ptr<void> lock_byte(const fs::path& file, long offset) {
  auto handle = open_file(file, GENERIC_WRITE, OPEN_ALWAYS);
  OVERLAPPED place{};
  place.Offset = offset;
  if (!handle || LockFileEx(handle.get(), LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, &place) == 0)
    throw Error(last_error().message());
  return handle;
}

// A name exists for as long as some process has it open.
std::shared_ptr<void> try_lock_folder(const fs::path& folder) {
  const std::size_t hash = std::hash<std::string>()(folded_name(folder.generic_string()));
  HANDLE mutex = CreateMutexW(nullptr, FALSE, to_wide(fmt::format("pbrbake-{:x}", hash)).c_str());
  const bool taken = GetLastError() == ERROR_ALREADY_EXISTS;
  const std::shared_ptr<void> held = owned(mutex);
  return taken ? nullptr : held ? held : std::make_shared<int>();
}

}  // namespace pbrbake
