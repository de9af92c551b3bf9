#include "support/workspace.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <random>
#include <sstream>

namespace pbrbake::test {

namespace fs = std::filesystem;

Workspace::Workspace() {
  std::random_device random;
  do {
    folder_ = fs::temp_directory_path() / fmt::format("pbrbake-test-{:08x}", random());
  } while (!fs::create_directory(folder_));
  folder_ /= "files";
  fs::create_directory(folder_);
}

Workspace::~Workspace() {
  std::error_code ignored;
  fs::remove_all(folder_.parent_path(), ignored);
}

void Workspace::write(const std::string& name, std::string_view content) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << content;
}

std::string Workspace::read(const std::string& name) const {
  const std::ifstream file(folder_ / name, std::ios::binary);
  if (!file) throw std::runtime_error("there is no file " + name);
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

std::vector<std::string> Workspace::files() const {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder_)) {
    names.push_back(entry.path().filename().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

void Workspace::copy_from_project(const std::string& folder) const {
  fs::copy(fs::path(PBRBAKE_SOURCE) / folder, folder_, fs::copy_options::recursive);
}

std::string_view system_under_test() {
  const char* name = std::getenv("PBRBAKE_TEST_SYSTEM");
  return name == nullptr ? "" : name;
}

std::string Workspace::must(const std::string& command) const {
  const Outcome outcome = run(command);
  if (outcome.status != 0) throw std::runtime_error(command + " failed: " + outcome.err);
  return outcome.out;
}

Image Workspace::load_flat(const std::string& name, Transfer transfer) const {
  return load_texture({folder_ / name}, {Layout::flat, transfer}).texture.levels.front();
}

LoadedTexture Workspace::round_trip(const Texture& texture, const EncodeOptions& encoding,
                                    const std::string& name) const {
  return load_texture(save(folder_ / name, texture, {.encoding = encoding}).files);
}

ScopedVariable::ScopedVariable(const char* name, std::string_view value) : name_(name) {
#ifdef _WIN32
  _putenv_s(name, std::string(value).c_str());
#else
  setenv(name, std::string(value).c_str(), 1);
#endif
}

ScopedVariable::~ScopedVariable() {
#ifdef _WIN32
  _putenv_s(name_, "");
#else
  unsetenv(name_);
#endif
}

}  // namespace pbrbake::test
