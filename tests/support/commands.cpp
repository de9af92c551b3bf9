// The one place where tests start programs.

#include <fmt/core.h>
#include <sys/wait.h>
#include <tiffio.h>

#include <cstdlib>
#include <memory>

#include "support/skip.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

/// A sanitizer exits with 1, as a lint that finds faults does. So its reports go to files here.
void refuse_sanitizer_reports(const Workspace& here, const std::string& command) {
  for (const auto& entry : std::filesystem::directory_iterator(here / "..")) {
    const std::string name = entry.path().filename().string();
    if (!name.starts_with("sanitizer.")) continue;
    const std::string report = here.read("../" + name);
    std::filesystem::remove(entry);
    if (report.find("SUMMARY: ") != std::string::npos)
      throw std::runtime_error(fmt::format("{}:\n{}", command, report));
  }
}

}  // namespace

Outcome Workspace::run(const std::string& command) const {
  if (system_under_test() == "aarch64" && command.find("pbrbake build") != std::string::npos)
    skip("under QEMU, a build cannot start its workers");
  const int status = std::system(
      fmt::format(
          "cd '{0}' && PATH=\"${{PBRBAKE_TEST_PROGRAMS:-{1}}}\":'{1}':$PATH && SOURCE='{2}' && "
          "BUILD='{1}/..' && export ASAN_OPTIONS=\"$ASAN_OPTIONS:log_path='{0}/../sanitizer'\" && "
          "({3}\n) >../out 2>../err",
          folder_.string(), PBRBAKE_BIN, PBRBAKE_SOURCE, command)
          .c_str());
  refuse_sanitizer_reports(*this, command);
  Outcome outcome = {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
  if (!system_under_test().empty() && outcome.status == 2 &&
      outcome.err.find("was built without") != std::string::npos)
    skip(outcome.err);
  return outcome;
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

}  // namespace pbrbake::test
