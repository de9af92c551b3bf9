#include "core/output_files.h"

#include <algorithm>
#include <atomic>
#include <thread>

#include "core/report.h"
#include "platform/interruption.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& path, std::error_code cause) {
  fail(Fault::cannot_write, "cannot write {}: {}", path, cause.message());
}

/// Two runs that write the same set must not take turns file by file. The folders are locked in
/// order, so that neither waits for the other for good.
std::vector<std::shared_ptr<void>> lock_folders(const std::vector<StagedFile>& files) {
  // A process may have few files open.
  constexpr std::size_t most_locks = 64;
  constexpr std::chrono::seconds longest_wait(60);
  std::set<fs::path> folders;
  for (const StagedFile& file : files) folders.insert(file.target.parent_path());
  const auto deadline = std::chrono::steady_clock::now() + longest_wait;
  std::vector<std::shared_ptr<void>> locks;
  for (const fs::path& folder : folders) {
    if (files.size() == 1 || locks.size() == most_locks) break;
    std::shared_ptr<void>& lock = locks.emplace_back();
    while (!(lock = try_lock_folder(folder))) {
      if (std::chrono::steady_clock::now() > deadline)
        fail(Fault::cannot_write, "cannot write into {}: another program keeps it locked", folder);
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }
  return locks;
}

/// Puts files in their places. Unless it is told to `keep` them, it puts the old ones back.
class Replacements {
 public:
  Replacements() = default;
  Replacements(const Replacements&) = delete;
  Replacements& operator=(const Replacements&) = delete;
  ~Replacements() {
    std::error_code ignored;
    for (const auto& [target, old] : done_) {
      if (old.empty()) fs::remove(target, ignored);
      if (!old.empty()) ignored = replace_file(old, target);
    }
  }

  void replace(const StagedFile& file, bool may_be_undone) {
    std::error_code error;
    fs::path old;
    if (may_be_undone && fs::exists(file.target, error)) {
      old = fs::path(file.hidden).replace_extension("old.tmp");
      fs::remove(old, error);
      fs::create_hard_link(file.target, old, error);
      if (error) fs::copy_file(file.target, old, error);
    }
    if (!error) error = replace_file(file.hidden, file.target);
    if (std::error_code ignored; error) {
      fs::remove(old, ignored);
      cannot_write(file.given, error);
    }
    done_.emplace_back(file.target, old);
  }

  void keep() {
    std::error_code ignored;
    for (const auto& [target, old] : std::exchange(done_, {})) {
      if (!old.empty()) fs::remove(old, ignored);
    }
  }

 private:
  /// Each target, and the hidden name of its old content, if it had any.
  std::vector<std::pair<fs::path, fs::path>> done_;
};

}  // namespace

void check_replaceable(const fs::path& path, const std::vector<fs::path>& keep) {
  std::error_code ignored;
  // Resolving first sees through folders that are yet to be made, as in new/../input.hdr.
  const fs::path resolved = fs::weakly_canonical(path, ignored);
  const auto status = fs::status(resolved, ignored);
  if (!exists(status)) return;
  if (!is_regular_file(status))
    fail(Fault::cannot_write, "cannot write {}: it exists and is not a file", path);
  for (const fs::path& kept : keep) {
    if (fs::equivalent(resolved, kept, ignored)) {
      fail(Fault::protected_file,
           "cannot write {}: it is also an input.\nChoose another output name.", path);
    }
  }
}

bool is_read_only(const fs::path& file) {
  std::error_code ignored;
  const fs::file_status status = fs::status(file, ignored);
  return exists(status) && (status.permissions() & fs::perms::owner_write) == fs::perms::none;
}

bool has_content(const fs::path& file, const std::vector<Bytes>& parts) {
  const MappedFile old = map_file(file);
  Bytes rest = old.bytes;
  for (const Bytes part : parts) {
    if (!as_text(rest).starts_with(as_text(part))) return false;
    rest = rest.subspan(part.size());
  }
  return rest.empty();
}

OutputFiles::~OutputFiles() {
  std::error_code ignored;
  for (const StagedFile& file : staged_) fs::remove(file.hidden, ignored);
  clear();
}

void OutputFiles::clear() {
  for (const StagedFile& file : staged_) forget_temporary(file.hidden);
  staged_.clear();
  to_remove_.clear();
  names_.clear();
}

std::vector<fs::path> OutputFiles::kept_like(const fs::path& path) {
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(path, error);
  const fs::file_time_type time = fs::last_write_time(resolved, error);
  if (error) return {};
  for (const fs::path& kept : std::exchange(keep_, {})) {
    keep_by_time_.emplace(fs::last_write_time(kept, error), kept);
    keep_by_name_.emplace(folded_name(fs::weakly_canonical(kept, error).generic_string()), kept);
  }
  std::vector<fs::path> alike;
  const auto add_all = [&](const auto& range) {
    for (auto at = range.first; at != range.second; ++at) alike.push_back(at->second);
  };
  add_all(keep_by_time_.equal_range(time));
  add_all(keep_by_name_.equal_range(folded_name(resolved.generic_string())));
  return alike;
}

void OutputFiles::claim_name(const StagedFile& file) {
  if (!names_.insert(folded_name(file.target.generic_string())).second)
    fail(Fault::output_clash, "cannot write {}: two outputs would have that name", file.given);
}

void OutputFiles::add(const fs::path& path, const std::vector<Bytes>& parts,
                      std::string_view format) {
  check_replaceable(path, kept_like(path));
  std::error_code error;
  if (path.has_parent_path()) fs::create_directories(path.parent_path(), error);
  if (error) cannot_write(path, error);
  StagedFile file{path, fs::weakly_canonical(path, error), {}, std::string(format)};
  if (error) cannot_write(path, error);
  const fs::path& target = file.target;
  claim_name(file);
  if (is_read_only(target)) {
    if (log_ == nullptr || !log_->spares_same || !has_content(target, parts)) {
      fail(Fault::protected_file,
           "cannot write {}: it is read-only.\nCheck it out, or make it writable.", path);
    }
    staged_.push_back(file);
    return;
  }

  static std::atomic<unsigned> serial = 0;
  const std::string tag = log_ != nullptr ? log_->tag : "";
  const Uninterrupted until_noted;
  do {
    const std::string name = tag.empty() ? fmt::format("{}-{}", process_id(), serial++)
                                         : fmt::format("{}-{:x}", tag, hash_value(target));
    file.hidden = target.parent_path() / fmt::format(".pbrbake-{}.tmp", name);
    if (!tag.empty() && !fs::remove(file.hidden, error) && error) break;
    error = write_new_file(file.hidden, parts, target);
  } while (error == std::errc::file_exists);
  if (error) cannot_write(path, error);
  staged_.push_back(file);
  note_temporary(file.hidden);
}

bool OutputFiles::remove(const fs::path& path) {
  std::error_code ignored;
  const auto is_it = [&](const fs::path& kept) { return fs::equivalent(path, kept, ignored); };
  if (is_read_only(path) || std::ranges::any_of(kept_like(path), is_it)) return false;
  to_remove_.push_back(path);
  return true;
}

std::vector<fs::path> OutputFiles::paths() const {
  std::vector<fs::path> all(staged_.size());
  std::ranges::transform(staged_, all.begin(), &StagedFile::given);
  return all;
}

void OutputFiles::take_over(OutputFiles& inner) {
  const std::scoped_lock lock(mutex_);
  for (const StagedFile& file : inner.staged_) {
    check_replaceable(file.given, kept_like(file.given));
    claim_name(file);
  }
  std::ranges::move(std::exchange(inner.staged_, {}), std::back_inserter(staged_));
  std::ranges::copy(inner.to_remove_, std::back_inserter(to_remove_));
}

void OutputFiles::put_in_place() {
  const std::vector<std::shared_ptr<void>> locks = lock_folders(staged_);
  if (log_ != nullptr && log_->before_writing) log_->before_writing(staged_);
  const Uninterrupted whole;
  Replacements done;
  for (const StagedFile& file : staged_) {
    if (!file.hidden.empty()) done.replace(file, &file != &staged_.back());
  }
  done.keep();
  std::error_code ignored;
  for (const fs::path& file : to_remove_) {
    if (!names_.contains(folded_name(fs::weakly_canonical(file, ignored).generic_string())))
      fs::remove(file, ignored);
  }
  for (const StagedFile& file : staged_) {
    if (log_ != nullptr) log_->wrote(file.given, file.format);
  }
}

std::vector<fs::path> OutputFiles::commit() {
  std::vector<fs::path> written = paths();
  outer_ != nullptr ? outer_->take_over(*this) : put_in_place();
  clear();
  return written;
}

void write_file(const fs::path& path, std::string_view content, std::vector<fs::path> keep,
                const Context& context) {
  OutputFiles files(std::move(keep), context);
  files.add(path, {as_bytes(content)});
  files.commit();
}

}  // namespace pbrbake
