#include "core/input_file.h"

#include "core/file_log.h"
#include "core/report.h"

namespace pbrbake {

InputFile::InputFile(const std::filesystem::path& path, const Context& context) : path_(path) {
  log_read(context, path);
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) fail(Fault::cannot_read, "{}", error.message());
  if (is_directory(status)) fail(Fault::cannot_read, "this is a folder, not a file");
  if (!is_regular_file(status)) fail(Fault::cannot_read, "this is a pipe or a device, not a file");
  file_ = map_file(path);
  if (bytes().empty()) fail(Fault::damaged, "the file is empty");
  if (as_text(bytes()).starts_with("version https://git-lfs")) {
    fail(Fault::cannot_read,
         "it is a Git LFS pointer.\nRun `git lfs pull` to fetch the real file.");
  }
}

void InputFile::release(Bytes part) const {
  // Below this, giving pages back costs more time than the memory is worth.
  constexpr std::size_t large_file_bytes = std::size_t{32} << 20;
  if (file_.mapping && bytes().size() >= large_file_bytes) release_pages(part);
}

}  // namespace pbrbake
