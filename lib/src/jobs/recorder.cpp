#include "jobs/recorder.h"

#include <algorithm>
#include <set>

#include "core/output_files.h"
#include "core/report.h"
#include "jobs/depfile.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

std::string hash_of_folder(const fs::path& folder, Dependency dependency) {
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator at(folder, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    std::error_code ignored;
    const std::string name = at->path().filename().string();
    const bool counts = at->is_directory(ignored)
                            ? dependency == Dependency::models_pictures_and_folders
                            : is_gltf_name(name) || is_engine_name(name) ||
                                  (dependency != Dependency::models && is_picture_name(name));
    if (counts && !name.starts_with('.')) names.push_back(name);
  }
  std::ranges::sort(names);
  std::string all;
  for (const std::string& name : names) all.append(name) += '/';
  return hash_of(all);
}

}  // namespace

bool FileStamp::update(const fs::path& root) {
  const std::string before = hash;
  if (dependency != Dependency::content)
    return (hash = hash_of_folder(root / path, dependency)) == before;
  const FileStatus status = status_of(root / path);
  if (!stamp.empty() && status.stamp == stamp) return true;
  hash = status.stamp.empty() ? "" : hash_of_file(root / path);
  stamp = status.settled ? status.stamp : "";
  bytes = status.bytes;
  return hash == before;
}

void Recorder::will_read(const fs::path& path, Dependency dependency) {
  const std::string name = path.empty() ? "." : path.generic_string();
  const std::scoped_lock lock(mutex_);
  const auto [entry, fresh] = reads_.try_emplace({name, dependency});
  if (fresh) {
    entry->second = dependency == Dependency::content ? status_of(name).stamp
                                                      : hash_of_folder(name, dependency);
  }
}

void Recorder::wrote(const fs::path& file, std::string_view format) {
  const std::scoped_lock lock(mutex_);
  written_.push_back(
      {.path = file.lexically_normal().generic_string(), .format = std::string(format)});
}

bool Recorder::is_output(const std::string& path) const {
  return std::ranges::count(written_, fs::path(path).lexically_normal().generic_string(),
                            &FileStamp::path) > 0;
}

std::vector<FileStamp> Recorder::inputs() const {
  std::vector<FileStamp> all;
  for (const auto& [what, before] : reads_) {
    if (is_output(what.first)) continue;
    FileStamp& file = all.emplace_back(FileStamp{what.first, what.second, before});
    if (file.dependency != Dependency::content) continue;
    file.update();
    if (status_of(file.path).stamp != before) file = {file.path, file.dependency, "changed"};
  }
  return all;
}

std::vector<FileStamp> Recorder::outputs() const {
  std::vector<FileStamp> all = written_;
  for (FileStamp& file : all) file.update();
  return all;
}

std::vector<std::string> Recorder::sorted_outputs(const fs::path& except) const {
  std::vector<std::string> paths(written_.size());
  std::ranges::transform(written_, paths.begin(), &FileStamp::path);
  std::erase(paths, except.lexically_normal().generic_string());
  std::ranges::sort(paths);
  return paths;
}

void Recorder::write_depfile(const fs::path& depfile, std::string target,
                             const std::vector<fs::path>& outputs, const Context& context) const {
  if (target.empty())
    target = (outputs.empty() ? depfile : outputs.front().lexically_normal()).generic_string();
  std::vector<fs::path> keep;
  std::set<fs::path> written;
  std::vector<fs::path> changed_folders = {full_path(depfile).parent_path(),
                                           full_path(target).parent_path()};
  for (const fs::path& file : outputs)
    changed_folders.push_back(written.insert(full_path(file)).first->parent_path());
  std::vector<std::string> paths;
  for (const auto& [what, before] : reads_) {
    const auto& [path, dependency] = what;
    // A folder that this run writes to would always be newer than the target.
    const bool counts = dependency == Dependency::content
                            ? !before.empty() && !written.contains(full_path(path))
                            : dependency != Dependency::models &&
                                  std::ranges::count(changed_folders, full_path(path)) == 0;
    if (!counts || (dependency == Dependency::models_pictures_and_folders &&
                    reads_.contains({path, Dependency::models_and_pictures})))
      continue;
    keep.emplace_back(path);
    // CMake takes a relative path from another folder than the one that the command ran in.
    paths.push_back(fs::path(target).is_absolute() ? full_path(path).generic_string() : path);
  }
  write_file(depfile, depfile_text(target, paths, context), keep, context);
}

}  // namespace pbrbake
