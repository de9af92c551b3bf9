#include "io/output_names.h"

#include <algorithm>

#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "io/container.h"
#include "io/face_names.h"

namespace pbrbake {

namespace fs = std::filesystem;

std::string extension_of(const fs::path& file) {
  return lower_case(file.extension().string());
}

void require_extension(const fs::path& file, const std::vector<std::string_view>& extensions) {
  if (std::ranges::count(extensions, extension_of(file)) == 0) {
    fail(Fault::bad_option, "cannot write {}: its extension must be {}.{}", file,
         one_of(extensions), did_you_mean(extension_of(file), extensions));
  }
}

fs::path with_suffix(fs::path file, std::string_view suffix) {
  return file.replace_filename(
      fmt::format("{}_{}{}", file.stem().string(), suffix, file.extension().string()));
}

std::vector<fs::path> files_of_levels(const fs::path& file, int levels,
                                      std::optional<Layout> layout) {
  if (container_of(file).holds_cubes()) return {file};
  std::vector<fs::path> files;
  for (int level = 0; level < levels; ++level) {
    const fs::path one =
        levels > 1
            ? fs::path(prefix_of_levels(file) + std::to_string(level) + file.extension().string())
            : file;
    if (layout != Layout::faces) files.push_back(one);
    for (std::size_t face = 0; face < face_suffixes.size() && layout == Layout::faces; ++face)
      files.push_back(with_suffix(one, face_suffixes.at(face)));
  }
  return files;
}

std::string prefix_of_levels(fs::path file) {
  return file.replace_extension().string() + "_m";
}

fs::path file_of_layer(const fs::path& file, int layer) {
  return prefix_of_layers(file) + std::to_string(layer) + file.extension().string();
}

std::string prefix_of_layers(fs::path file) {
  return file.replace_extension().string() + "_layer";
}

}  // namespace pbrbake
