#include "support/workspace.h"

#include <fmt/core.h>
#include <sys/wait.h>
#include <tiffio.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <memory>
#include <sstream>

namespace pbrbake::test {

namespace fs = std::filesystem;

Workspace::Workspace() {
  std::string pattern = (fs::temp_directory_path() / "pbrbake-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no temporary folder");
  folder_ = fs::path(pattern) / "files";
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

std::string_view system_under_test() {
  const char* name = std::getenv("PBRBAKE_TEST_SYSTEM");
  return name == nullptr ? "" : name;
}

Outcome Workspace::run(const std::string& command) const {
  const int status = std::system(
      fmt::format(
          "cd '{0}' && PATH=\"${{PBRBAKE_TEST_PROGRAMS:-{1}}}\":'{1}':$PATH && SOURCE='{2}' && "
          "BUILD='{1}/..' && ({3}\n) >../out 2>../err",
          folder_.string(), PBRBAKE_BIN, PBRBAKE_SOURCE, command)
          .c_str());
  Outcome outcome = {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
  if (system_under_test() == "aarch64" && command.find("pbrbake build") != std::string::npos)
    std::cout << "SKIPPED: under QEMU, a build cannot start its workers\n";
  // CTest takes such a line for a skip.
  if (!system_under_test().empty() && outcome.status == 2 &&
      outcome.err.find("was built without") != std::string::npos)
    std::cout << "SKIPPED: " << outcome.err;
  return outcome;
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

Image Workspace::load_with_oiiotool(const std::string& name) const {
  must(
      fmt::format("oiiotool --no-autopremult '{}' -d float --scanline --planarconfig contig "
                  "--compression none -o ../dump.tif",
                  name));
  TIFFSetWarningHandler(nullptr);  // It would warn of each tag that it does not know.
  const std::unique_ptr<TIFF, void (*)(TIFF*)> dump(
      TIFFOpen((folder_ / "../dump.tif").c_str(), "r"), TIFFClose);
  if (!dump) throw std::runtime_error("oiiotool made no copy of " + name);
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint16_t channels = 0;
  TIFFGetField(dump.get(), TIFFTAG_IMAGEWIDTH, &width);
  TIFFGetField(dump.get(), TIFFTAG_IMAGELENGTH, &height);
  TIFFGetField(dump.get(), TIFFTAG_SAMPLESPERPIXEL, &channels);
  Image image(static_cast<int>(width), static_cast<int>(height), channels);
  for (int y = 0; y < image.height(); ++y) {
    if (TIFFReadScanline(dump.get(), image.texel(0, y), y) != 1)
      throw std::runtime_error("oiiotool's copy of " + name + " is short");
  }
  return image;
}

ScopedVariable::ScopedVariable(const char* name, std::string_view value) : name_(name) {
  setenv(name, std::string(value).c_str(), 1);
}

ScopedVariable::~ScopedVariable() {
  unsetenv(name_);
}

}  // namespace pbrbake::test
