#include "build/history.h"

#include "build/globs.h"
#include "build/ownership.h"

namespace pbrbake {

History::History(const Cache& cache) : cache_(cache) {
  std::error_code error;
  for (fs::directory_iterator at(cache.folder, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    const std::string id = at->path().filename().string();
    std::optional<CacheEntry> entry = id.size() == hash_digits ? cache.find(id) : std::nullopt;
    if (!entry) continue;
    if (entry->manifest == cache.manifest) unclaimed_.insert(id);
    entries_.emplace(id, std::move(*entry));
  }
}

CacheEntry History::entry_of(const std::string& id) const {
  const auto found = entries_.find(id);
  return found == entries_.end() ? CacheEntry() : found->second;
}

EarlierBuilds History::for_plan() const {
  EarlierBuilds earlier;
  for (const std::string& id : unclaimed_) {
    const CacheEntry& entry = entries_.at(id);
    std::vector<std::string> outputs;
    outputs.reserve(entry.outputs.size());
    for (const FileStamp& file : entry.outputs)
      outputs.push_back(tidy_path(cache_.root, file.path));
    earlier.outputs.insert(outputs.begin(), outputs.end());
    for (const FileStamp& file : entry.left)
      earlier.outputs.insert(tidy_path(cache_.root, file.path));
    for (const std::string& input : entry.given) {
      if (std::error_code ignored; !fs::exists(cache_.root / input, ignored))
        earlier.missing_inputs.emplace_back(input, outputs);
    }
  }
  for (const auto& [id, entry] : entries_) {
    if (std::error_code ignored;
        entry.manifest == cache_.manifest || !fs::exists(cache_.folder / entry.manifest, ignored))
      continue;
    for (const FileStamp& file : entry.outputs)
      earlier.of_others.insert(tidy_path(cache_.root, file.path));
  }
  return earlier;
}

void History::remove_orphans(const Plan& plan, bool dry_run, std::vector<std::string>& removed,
                             const Context& context) {
  for (; tasks_seen_ < plan.tasks().size(); ++tasks_seen_) {
    const Task& task = plan.tasks()[tasks_seen_];
    lacks_inputs_ |= !task.problem.empty();
    const std::string id = plan.id_of(task);
    unclaimed_.erase(id);
    for (const FileStamp& file : entry_of(id).outputs) keep(file.path);
  }
  if (lacks_inputs_) return;
  std::erase_if(unclaimed_, [&](const std::string& id) {
    const auto is_undecided = [&](const FileStamp& file) { return plan.may_yet_write(file.path); };
    if (std::ranges::any_of(entries_.at(id).outputs, is_undecided)) return false;
    // Another shard may have come first.
    const std::shared_ptr<void> lock = dry_run ? nullptr : cache_.lock(id);
    CacheEntry entry = cache_.find(id).value_or(CacheEntry());
    if (entry.manifest != cache_.manifest) return true;
    entry.left.insert(entry.left.end(), entry.outputs.begin(), entry.outputs.end());
    std::erase_if(entry.left, [&](const FileStamp& file) { return kept_.contains(file.path); });
    remove_stale(cache_, entry.left, dry_run, removed, context);
    if (dry_run) return true;
    std::error_code ignored;
    if (entry.left.empty()) fs::remove(cache_.folder / id, ignored);
    if (!entry.left.empty()) cache_.store(id, {.manifest = entry.manifest, .left = entry.left});
    return true;
  });
}

}  // namespace pbrbake
