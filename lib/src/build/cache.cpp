#include "build/cache.h"

#include <algorithm>
#include <fstream>

#include "core/output_files.h"
#include "jobs/definition.h"

namespace pbrbake {
namespace {

constexpr int cache_version = 1;

Json json_of(const std::vector<FileStamp>& files) {
  Json json = Json::array();
  for (const FileStamp& file : files)
    json.push_back({file.path, file.dependency, file.hash, file.stamp, file.bytes, file.format});
  return json;
}

std::vector<FileStamp> stamps_in(const Json& json) {
  std::vector<FileStamp> files;
  for (const Json& one : json)
    files.push_back({one.at(0), one.at(1), one.at(2), one.at(3), one.at(4), one.at(5)});
  return files;
}

std::string change_of(const FileStamp& now, bool was_there, bool is_output) {
  if (now.dependency != Dependency::content)
    return fmt::format("the folder {} has other files", now.path);
  return fmt::format("{} {}", now.path,
                     now.hash.empty() ? "is missing"
                     : !was_there     ? "is new"
                     : is_output      ? "was altered"
                                      : "has changed");
}

}  // namespace

Json packed(const std::vector<Diagnostic>& diagnostics) {
  Json all = Json::array();
  for (const auto& [code, is_error, file, place, subject, finding, advice] : diagnostics)
    all.push_back({code, is_error, file.generic_string(), place, subject, finding, advice});
  return all;
}

std::vector<Diagnostic> diagnostics_in(const Json& json) {
  std::vector<Diagnostic> all;
  for (const Json& one : json) {
    all.push_back({one.at(0), one.at(1), one.at(2).get<std::string>(), one.at(3), one.at(4),
                   one.at(5), one.at(6)});
  }
  return all;
}

std::optional<CacheEntry> Cache::find(const std::string& id) const {
  try {
    std::ifstream file(folder / id, std::ios::binary);
    if (!file) return std::nullopt;
    const Json json = Json::from_cbor(file);
    if (json.at("version") != cache_version) return std::nullopt;
    return CacheEntry{json.at("tool"),
                      json.at("call"),
                      stamps_in(json.at("inputs")),
                      stamps_in(json.at("outputs")),
                      json.value("manifest", ""),
                      json.value("given", std::vector<std::string>()),
                      stamps_in(json.value("left", Json::array())),
                      diagnostics_in(json.value("diagnostics", Json::array()))};
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

void Cache::store(const std::string& id, const CacheEntry& entry) const {
  // CBOR takes any bytes in a path, which JSON does not.
  const Json json = {{"version", cache_version},
                     {"tool", entry.program},
                     {"call", entry.options},
                     {"inputs", json_of(entry.inputs)},
                     {"outputs", json_of(entry.outputs)},
                     {"manifest", entry.manifest},
                     {"given", entry.given},
                     {"left", json_of(entry.left)},
                     {"diagnostics", packed(entry.warnings)}};
  write_file(folder / id, as_text(Json::to_cbor(json)), {}, {});
}

std::string Cache::check(const std::string& id, std::string_view options, CacheEntry entry,
                         bool may_write) const {
  if (entry.options.empty()) return "it has not run, or it failed";
  if (entry.program != program) return "pbrbake has changed";
  if (entry.options != options) return "its options or its list of inputs have changed";
  bool restamped = std::exchange(entry.manifest, manifest) != manifest;
  for (std::vector<FileStamp>* files : {&entry.inputs, &entry.outputs}) {
    for (FileStamp& file : *files) {
      const FileStamp before = file;
      if (!file.update(root)) return change_of(file, !before.hash.empty(), files == &entry.outputs);
      restamped |= file.stamp != before.stamp;
    }
  }
  try {
    if (restamped && may_write) store(id, entry);
  } catch (const Error&) {
    return {};  // The stamps only save time.
  }
  return {};
}

void Cache::forget_warnings(const std::string& id) const {
  std::optional<CacheEntry> entry = find(id);
  if (!entry) return;
  entry->warnings.clear();
  try {
    store(id, *entry);
  } catch (const Error&) {
    return;  // They are only shown again.
  }
}

void Cache::prepare() const {
  if (std::error_code ignored; !fs::exists(folder, ignored))
    write_file(folder / ".gitignore", "*\n", {}, {});
}

std::shared_ptr<void> Cache::lock(const std::string& id) const {
  try {
    // Each task has one byte of one file.
    return lock_byte(folder / "lock", std::stol(id.substr(0, 7), nullptr, 16));
  } catch (const Error& error) {
    fail(Fault::cannot_write, "cannot lock {}: {}.\n<cache> can name another folder.",
         (folder / "lock").generic_string(), error);
  }
}

}  // namespace pbrbake
