#include "core/output_files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <system_error>

#include "core/file_observer.h"
#include "core/report.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& path, int cause) {
  fail("cannot write {}: {}", path.string(), std::generic_category().message(cause));
}

/// Returns errno, or 0.
int write_all(int descriptor, Bytes content) {
  while (!content.empty()) {
    const ssize_t written = write(descriptor, content.data(), content.size());
    if (written < 0 && errno != EINTR) return errno;
    if (written > 0) content = content.subspan(written);
  }
  return 0;
}

}  // namespace

void check_replaceable(const fs::path& path, const std::vector<fs::path>& keep) {
  std::error_code ignored;
  // Resolving first sees through folders that are yet to be made, as in new/../input.hdr.
  const fs::path resolved = fs::weakly_canonical(path, ignored);
  const auto status = fs::status(resolved, ignored);
  if (!exists(status)) return;
  if (!is_regular_file(status)) fail("cannot write {}: it exists and is not a file", path.string());
  for (const fs::path& kept : keep) {
    if (fs::equivalent(resolved, kept, ignored)) {
      fail("cannot write {}: it is also an input. Choose another output name.", path.string());
    }
  }
}

OutputFiles::~OutputFiles() {
  for (const Staged& file : staged_) unlink(file.hidden.c_str());
}

void OutputFiles::add(const fs::path& path, const std::vector<Bytes>& parts,
                      std::string_view format) {
  check_replaceable(path, keep_);
  std::error_code error;
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), error);
  if (error) cannot_write(path, error.value());
  const fs::path target = fs::weakly_canonical(path, error);
  if (error) cannot_write(path, error.value());

  if (std::ranges::find(staged_, target, &Staged::target) != staged_.end()) {
    fail("cannot write {}: two outputs would have that name", path.string());
  }

  static std::atomic<unsigned> serial = 0;
  const FileObserver* observer = FileObserver::current();
  const std::string tag = observer != nullptr ? observer->tag() : "";
  fs::path hidden;
  int descriptor = -1;
  while (descriptor < 0) {
    const std::string name = tag.empty() ? fmt::format("{}-{}", getpid(), serial++)
                                         : fmt::format("{}-{:x}", tag, hash_value(target));
    hidden = target.parent_path() / fmt::format(".pbrbake-{}.tmp", name);
    if (!tag.empty() && unlink(hidden.c_str()) != 0 && errno != ENOENT) cannot_write(path, errno);
    descriptor = open(hidden.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 && errno != EEXIST) cannot_write(path, errno);
  }
  staged_.push_back({path, target, hidden, std::string(format)});
  if (struct stat old{}; stat(target.c_str(), &old) == 0) fchmod(descriptor, old.st_mode & 0777);
  int cause = 0;
  for (const Bytes part : parts) {
    if (cause == 0) cause = write_all(descriptor, part);
  }
  if (close(descriptor) != 0 && cause == 0) cause = errno;
  if (cause != 0) cannot_write(path, cause);
}

std::vector<fs::path> OutputFiles::commit() {
  std::vector<fs::path> written;
  for (const Staged& file : staged_) {
    if (rename(file.hidden.c_str(), file.target.c_str()) != 0) cannot_write(file.given, errno);
    written.push_back(file.given);
    if (FileObserver* observer = FileObserver::current()) observer->wrote(file.given, file.format);
  }
  staged_.clear();
  return written;
}

}  // namespace pbrbake
