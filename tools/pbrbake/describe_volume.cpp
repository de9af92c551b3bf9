#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/output_files.h"
#include "describe.h"
#include "io/encoded.h"

namespace pbrbake::cli {

std::string describe_grid(const Image& slices, const VolumeGrid& grid) {
  return fmt::format("origin  {:.7g}\nspacing {:.7g}\nsize    {}, {}, {}\n",
                     fmt::join(grid.origin, ", "), grid.spacing, slices.width(),
                     slices.height() / grid.slices, grid.slices);
}

Json grid_json(const Image& slices, const VolumeGrid& grid) {
  return {{"origin", grid.origin},
          {"spacing", grid.spacing},
          {"size", {slices.width(), slices.height() / grid.slices, grid.slices}}};
}

void report_saved(Console& console, const Saved& saved, const Volume& volume, Json json) {
  console.note(fmt::format("wrote {}: {}", describe_files(saved.files), saved.format));
  json["files"] = saved.files;
  json["format"] = saved.format;
  json["grid"] = grid_json(volume.slices, volume.grid);
  console.result(describe_grid(volume.slices, volume.grid), json);
}

void write_text(const std::filesystem::path& file, const std::string& text,
                const std::vector<std::filesystem::path>& inputs, const Context& context) {
  OutputFiles files(inputs, context);
  files.add(file, Encoded(text).parts());
  files.commit();
}

}  // namespace pbrbake::cli
