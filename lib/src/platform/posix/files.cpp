#include "platform/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pbrbake/error.h"

#ifdef __APPLE__
#define st_ctim st_ctimespec
#define st_mtim st_mtimespec
#endif

namespace pbrbake {
namespace {

std::error_code last_error() {
  return {errno, std::generic_category()};
}

/// The file is closed when the result is destroyed.
std::shared_ptr<int> open_file(const std::filesystem::path& file, int flags) {
  const int descriptor = open(file.c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor < 0) throw Error(last_error().message(), "cannot-read");
  return {new int(descriptor), [](int* held) { close(*std::unique_ptr<int>(held)); }};
}

}  // namespace

MappedFile map_file(const std::filesystem::path& file) {
  const auto descriptor = open_file(file, O_RDONLY);
  const off_t size = lseek(*descriptor, 0, SEEK_END);
  if (size <= 0) return {};
  void* mapping = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, *descriptor, 0);
  if (mapping == MAP_FAILED) throw Error(last_error().message(), "cannot-read");
  return {{static_cast<std::uint8_t*>(mapping), static_cast<std::size_t>(size)},
          {mapping, [size](void* start) { munmap(start, size); }}};
}

void release_pages(Bytes part) {
  const std::size_t before = reinterpret_cast<std::uintptr_t>(part.data()) % sysconf(_SC_PAGESIZE);
  madvise(const_cast<std::uint8_t*>(part.data()) - before, before + part.size(), MADV_DONTNEED);
}

std::string read_start(const char* file, std::size_t most) {
  const int descriptor = open(file, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return {};
  std::string bytes(most, '\0');
  bytes.resize(std::max<ssize_t>(read(descriptor, bytes.data(), most), 0));
  close(descriptor);
  return bytes;
}

std::error_code write_new_file(const std::filesystem::path& file, const std::vector<Bytes>& parts,
                               const std::filesystem::path& model) {
  const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) return last_error();
  if (struct stat old{}; stat(model.c_str(), &old) == 0) fchmod(descriptor, old.st_mode & 0777);
  std::error_code error;
  for (Bytes rest : parts) {
    while (!error && !rest.empty()) {
      const ssize_t written = write(descriptor, rest.data(), rest.size());
      if (written < 0 && errno != EINTR) error = last_error();
      if (written > 0) rest = rest.subspan(written);
    }
  }
  if (close(descriptor) != 0 && !error) error = last_error();
  if (error) unlink(file.c_str());
  return error;
}

std::error_code replace_file(const std::filesystem::path& file,
                             const std::filesystem::path& target) {
  return rename(file.c_str(), target.c_str()) == 0 ? std::error_code() : last_error();
}

std::string folded_name(std::string name) {
  for (char& c : name) {
    if (names_ignore_case && c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return name;
}

std::filesystem::path spelt_as_on_disk(const std::filesystem::path& path) {
  return path;
}

FileStatus status_of(const std::filesystem::path& file) {
  using namespace std::chrono;
  struct stat status{};
  if (stat(file.c_str(), &status) != 0) return {};
  const auto changed = seconds(status.st_ctim.tv_sec) + nanoseconds(status.st_ctim.tv_nsec);
  // A second write within one tick of the file system's clock would leave the times as they are.
  const auto tick = status.st_ctim.tv_nsec == 0 ? 2100ms : 25ms;
  return {fmt::format("{} {}.{} {} {}", status.st_size, status.st_mtim.tv_sec,
                      status.st_mtim.tv_nsec, changed.count(), status.st_ino),
          static_cast<std::uintmax_t>(status.st_size),
          system_clock::now().time_since_epoch() - changed > tick};
}

std::shared_ptr<void> lock_byte(const std::filesystem::path& file, long offset) {
  auto descriptor = open_file(file, O_WRONLY | O_CREAT);
  struct flock range{};
  range.l_type = F_WRLCK;
  range.l_start = offset;
  range.l_len = 1;
  if (fcntl(*descriptor, F_SETLKW, &range) != 0) throw Error(last_error().message());
  return descriptor;
}

std::shared_ptr<void> try_lock_folder(const std::filesystem::path& folder) {
  try {
    auto descriptor = open_file(folder, O_RDONLY);
    return flock(*descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK ? nullptr
                                                                              : descriptor;
  } catch (const Error&) {
    return std::make_shared<int>();
  }
}

}  // namespace pbrbake
