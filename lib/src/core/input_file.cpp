#include "core/input_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "core/file_observer.h"
#include "core/report.h"

namespace pbrbake {
namespace {

// Below this, giving pages back costs more time than the memory is worth.
constexpr std::size_t large_file_bytes = std::size_t{32} << 20;

}  // namespace

InputFile::InputFile(const std::filesystem::path& path) : path_(path) {
  note_look(path);
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) fail("{}", error.message());
  if (is_directory(status)) fail("this is a folder, not a file");
  if (!is_regular_file(status)) fail("this is a pipe or a device, not a file");
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) fail("{}", std::generic_category().message(errno));
  const off_t size = lseek(descriptor, 0, SEEK_END);
  void* mapping = size > 0 ? mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0) : nullptr;
  const int cause = errno;
  close(descriptor);
  if (mapping == nullptr) fail("the file is empty");
  if (mapping == MAP_FAILED) fail("{}", std::generic_category().message(cause));
  mapping_ = {static_cast<std::uint8_t*>(mapping), [size](std::uint8_t* at) { munmap(at, size); }};
  bytes_ = {mapping_.get(), static_cast<std::size_t>(size)};
  if (std::string_view(static_cast<const char*>(mapping), size)
          .starts_with("version https://git-lfs"))
    fail("it is a Git LFS pointer. Run `git lfs pull` to fetch the real file.");
}

void InputFile::release(Bytes part) const {
  if (!mapping_ || bytes_.size() < large_file_bytes) return;
  const std::size_t page = sysconf(_SC_PAGESIZE);
  const std::size_t offset = part.data() - mapping_.get();
  madvise(mapping_.get() + offset / page * page, part.size() + offset % page, MADV_DONTNEED);
}

}  // namespace pbrbake
