#include "io/container.h"

#include <algorithm>

#include "codec/storage.h"
#include "core/output_files.h"
#include "core/report.h"
#include "core/text.h"
#include "pbrbake/io.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

constexpr int max_zstd_level = 22;

void check_format(Container container, TexelFormat format) {
  using enum TexelFormat;
  if (takes_any_format(container)) return;
  std::string_view held = "this container has one format of its own";
  if (container == Container::exr) {
    if (format == rgba16f || format == rgba32f) return;
    held = "EXR holds rgba16f or rgba32f";
  } else if (container == Container::png) {
    if (format == rgba8 || format == rgbm) return;
    held = "PNG holds rgba8 or rgbm";
  }
  fail("{}. For --format {}, write .dds, .ktx or .ktx2.", held, name_of(format));
}

void check_options(Container container, const SaveOptions& options) {
  EncodeOptions encoding = options.encoding;
  if (encoding.format) check_format(container, *encoding.format);
  if (container == Container::png) encoding.format = encoding.format.value_or(TexelFormat::rgba8);
  if ((container == Container::hdr || container == Container::env) &&
      (encoding.range_scale || encoding.alpha_cutoff)) {
    fail("this container has no use for --range-scale or --alpha-cutoff");
  }
  check_encoding(encoding);
  if (options.layout && container <= Container::env) {
    fail("the layout '{}' is for .exr, .hdr and .png", name_of(*options.layout));
  }
  if (options.dx10 && container != Container::dds) fail("--dx10 is for .dds");
  if (const std::optional<int> level = options.zstd_level) {
    if (container != Container::ktx2) fail("--zstd is for .ktx2");
    if (*level < 0 || *level > max_zstd_level)
      fail("--zstd is {}, but must be from 0 to {}", *level, max_zstd_level);
  }
}

}  // namespace

Container container_of(const fs::path& file) {
  constexpr std::array extensions = {".dds", ".ktx", ".ktx2", ".env", ".exr", ".hdr", ".png"};
  const auto* found = std::ranges::find(extensions, lower_case(file.extension().string()));
  if (found == extensions.end()) {
    fail("cannot write {}: its extension must be .dds, .ktx, .ktx2, .env, .exr, .hdr or .png",
         file.string());
  }
  return static_cast<Container>(found - extensions.begin());
}

fs::path with_suffix(fs::path file, std::string_view suffix) {
  return file.replace_filename(
      fmt::format("{}_{}{}", file.stem().string(), suffix, file.extension().string()));
}

bool holds_cubes(const fs::path& file) {
  return container_of(file) <= Container::env;
}

void check_output(const fs::path& file, const SaveOptions& options) {
  const Container container = container_of(file);
  try {
    check_options(container, options);
  } catch (const Error& error) {
    fail("cannot write {}: {}", file.string(), error.what());
  }
  check_replaceable(file, options.inputs);
}

}  // namespace pbrbake
