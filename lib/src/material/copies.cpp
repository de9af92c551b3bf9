#include "material/copies.h"

#include "core/parallel.h"
#include "core/report.h"

namespace pbrbake {

namespace fs = std::filesystem;

Copies::Copies(const std::vector<Material>& materials, OutputFiles& files, Place place)
    : files_(files), place_(std::move(place)) {
  for (const Material& material : materials) {
    for (const fs::path& file : files_of(material)) ++copies_[full_path(file)].uses_left;
  }
}

void Copies::finish(const Material& material, const Context& context) {
  std::vector<std::pair<fs::path, Raster>> rasters;
  for (const fs::path& file : files_of(material)) {
    Copy& copy = copies_[full_path(file)];
    if (--copy.uses_left > 0) continue;
    for (const auto& [index, raster] : std::exchange(copy.images, {})) {
      if (!raster) continue;
      const Encoded encoded = encode_raster(*raster);
      for (const Bytes part : encoded.parts()) copy.edits.images[index] += as_text(part);
    }
    if (!copy.edits.colours.empty() || !copy.edits.images.empty()) {
      const std::string model = reading_file(
          file, [&] { return edited_gltf(file, std::exchange(copy.edits, {}), context); });
      files_.add(place_(file), {as_bytes(model)});
    } else if (copy.changed) {
      rasters.emplace_back(place_(file), *std::exchange(copy.changed, nullptr));
    } else {
      stage_copy(files_, file, place_(file), context);
    }
  }
  stage_rasters(files_, rasters, context);
}

void Copies::add_plain(const fs::path& file, const Context& context) {
  stage_copy(files_, file, place_(file), context);
}

void stage_rasters(OutputFiles& files, const std::vector<std::pair<fs::path, Raster>>& rasters,
                   const Context& context) {
  std::vector<Encoded> contents(rasters.size());
  parallel_for(context, static_cast<int>(rasters.size()), [&](int task, int /*worker*/) {
    contents[task] = encode_raster(rasters[task].second);
  });
  for (std::size_t i = 0; i < rasters.size(); ++i) {
    fs::path file = rasters[i].first;
    if (const Raster& raster = rasters[i].second; !keeps_container(raster)) {
      file.replace_extension(raster.depth == Raster::Depth::floats ? ".exr" : ".png");
      warn(context, "{} stands in for a {} file, which cannot be written again as it was",
           file.generic_string(), raster.container);
    }
    files.add(file, contents[i].parts());
  }
}

void stage_copy(OutputFiles& files, const fs::path& original, const fs::path& copy,
                const Context& context) {
  std::optional<InputFile> content;
  try {
    content.emplace(original, context);
  } catch (const Error&) {
    return;
  }
  files.add(copy, {content->bytes()});
}

}  // namespace pbrbake
