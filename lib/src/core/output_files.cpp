#include "core/output_files.h"

#include <algorithm>
#include <atomic>

#include "core/file_log.h"
#include "core/report.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& path, std::error_code cause) {
  fail("cannot write {}: {}", path.generic_string(), cause.message());
}

}  // namespace

void check_replaceable(const fs::path& path, const std::vector<fs::path>& keep) {
  std::error_code ignored;
  // Resolving first sees through folders that are yet to be made, as in new/../input.hdr.
  const fs::path resolved = fs::weakly_canonical(path, ignored);
  const auto status = fs::status(resolved, ignored);
  if (!exists(status)) return;
  if (!is_regular_file(status))
    fail("cannot write {}: it exists and is not a file", path.generic_string());
  for (const fs::path& kept : keep) {
    if (fs::equivalent(resolved, kept, ignored)) {
      fail("cannot write {}: it is also an input. Choose another output name.",
           path.generic_string());
    }
  }
}

OutputFiles::~OutputFiles() {
  std::error_code ignored;
  for (const Staged& file : staged_) fs::remove(file.hidden, ignored);
}

void OutputFiles::add(const fs::path& path, const std::vector<Bytes>& parts,
                      std::string_view format) {
  check_replaceable(path, keep_);
  std::error_code error;
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), error);
  if (error) cannot_write(path, error);
  const fs::path target = fs::weakly_canonical(path, error);
  if (error) cannot_write(path, error);

  if (!names_.insert(folded_name(target.generic_string())).second) {
    fail("cannot write {}: two outputs would have that name", path.generic_string());
  }

  static std::atomic<unsigned> serial = 0;
  const std::string tag = log_ != nullptr ? log_->tag : "";
  fs::path hidden;
  do {
    const std::string name = tag.empty() ? fmt::format("{}-{}", process_id(), serial++)
                                         : fmt::format("{}-{:x}", tag, hash_value(target));
    hidden = target.parent_path() / fmt::format(".pbrbake-{}.tmp", name);
    if (!tag.empty() && !fs::remove(hidden, error) && error) break;
    error = write_new_file(hidden, parts, target);
  } while (error == std::errc::file_exists);
  if (error) cannot_write(path, error);
  staged_.push_back({path, target, hidden, std::string(format)});
}

std::vector<fs::path> OutputFiles::commit() {
  std::vector<fs::path> written(staged_.size());
  std::ranges::transform(staged_, written.begin(), &Staged::given);
  if (log_ != nullptr && log_->before_writing) log_->before_writing(written);
  for (const Staged& file : staged_) {
    if (const std::error_code error = replace_file(file.hidden, file.target))
      cannot_write(file.given, error);
    if (log_ != nullptr) log_->wrote(file.given, file.format);
  }
  staged_.clear();
  names_.clear();
  return written;
}

void write_file(const fs::path& path, std::string_view content, std::vector<fs::path> keep,
                const Context& context) {
  OutputFiles files(std::move(keep), context);
  files.add(path, {as_bytes(content)});
  files.commit();
}

}  // namespace pbrbake
