#include "material/copies.h"

#include "core/parallel.h"
#include "core/report.h"
#include "io/container.h"
#include "io/decode.h"
#include "material/model_copy.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Without a model's buffers, which are copied only if the model uses them.
std::vector<fs::path> files_to_copy(const Material& material) {
  std::vector<fs::path> files = files_of(material);
  if (material.model_files.size() > 1)
    files.erase(files.begin() + 1, files.begin() + std::ssize(material.model_files));
  return files;
}

fs::path name_in_its_container(fs::path file, const Raster& raster) {
  if (keeps_container(raster)) return file;
  return file.replace_extension(raster.depth == Raster::Depth::floats ? ".exr" : ".png");
}

}  // namespace

Copies::Copies(const std::vector<Material>& materials, OutputFiles& files, Place place, Of which)
    : files_(files), place_(std::move(place)), which_(which) {
  for (const Material& material : materials) {
    for (const fs::path& file : files_to_copy(material)) ++copies_[full_path(file)].uses_left;
    if (material.model_files.empty()) continue;
    auto& pictures = copies_[full_path(material.model_files[0])].pictures;
    if (!pictures) pictures.emplace();
    for (const Map& map : material.maps) {
      if (map.source.part.empty() && map.slot.role < Role::mask)
        pictures->insert(full_path(map.source.file));
    }
  }
}

void Copies::finish(const Material& material, const Context& context) {
  std::vector<std::pair<fs::path, Raster>> rasters;
  std::vector<fs::path> models;
  for (const Map& map : material.maps) {
    // A texture in memory has no file to copy.
    if (map.source.decoded && map.slot.role < Role::mask && !changed(map.source)) {
      changed(map.source) = std::make_shared<Raster>(
          raster_of(*map.source.decoded, usage_for(map.slot.role), context));
    }
  }
  for (const fs::path& file : files_to_copy(material)) {
    Copy& copy = copies_[full_path(file)];
    if (--copy.uses_left > 0 || !copy.written.empty()) continue;
    if (copy.pictures) {
      models.push_back(file);
    } else if (copy.changed) {
      copy.written = full_path(name_in_its_container(place_(file), *copy.changed));
      rasters.emplace_back(place_(file), *std::exchange(copy.changed, nullptr));
      copy.staged = true;
    } else if (is_needed(file)) {
      copy_as_it_is(file, true, context);
    } else {
      copy.written = full_path(place_(file));
    }
  }
  stage_rasters(files_, rasters, context);
  for (const fs::path& file : models) {
    const bool settled = std::ranges::all_of(
        copies_[full_path(file)].pictures.value_or(std::set<fs::path>()),
        [&](const fs::path& picture) { return !copies_[picture].written.empty(); });
    settled ? write_model(file, context) : waiting_.push_back(file);
  }
}

void Copies::close(const Context& context) {
  for (const fs::path& file : std::exchange(waiting_, {})) write_model(file, context);
}

const fs::path& Copies::copy_as_it_is(const fs::path& file, bool is_picture,
                                      const Context& context) {
  Copy& copy = copies_[full_path(file)];
  if (std::exchange(copy.staged, true)) return copy.written;
  stage_used_file(files_, file, place_(file), is_picture, context);
  return copy.written = full_path(place_(file));
}

bool Copies::is_needed(const fs::path& file) {
  // An older copy must not stay, or it would undo later work when it is copied back.
  std::error_code ignored;
  return which_ == Of::every_file || copies_[full_path(file)].needed ||
         fs::exists(place_(file), ignored);
}

bool Copies::changes(const fs::path& model, const Context& context) {
  const Copy& copy = copies_[full_path(model)];
  if (!copy.edits.factors.empty() ||
      std::ranges::any_of(copy.images, [](const auto& image) { return image.second != nullptr; }))
    return true;
  std::map<fs::path, fs::path> renamed;
  for (const fs::path& picture : copy.pictures.value_or(std::set<fs::path>())) {
    const fs::path name = copies_[picture].written.filename();
    if (!name.empty() && name != picture.filename())
      renamed.emplace(picture, picture.parent_path() / name);
  }
  if (renamed.empty() || is_gltf_name(model)) return !renamed.empty();
  const std::string text =
      reading_file(model, [&] { return std::string(as_text(InputFile(model, context).bytes())); });
  return with_paths_of_copies(text, full_path(model), full_path(model), renamed) != text;
}

void Copies::write_model(const fs::path& file, const Context& context) {
  Copy& copy = copies_[full_path(file)];
  copy.edits.copy = copy.written = full_path(place_(file));
  copy.staged = is_needed(file) || changes(file, context);
  if (!copy.staged) return;
  copy.edits.copy_of = [&](const fs::path& used, bool is_picture) {
    // A picture that is a later material's map is that material's to write.
    const bool later =
        copies_[full_path(used)].uses_left > 0 && copies_[full_path(used)].written.empty();
    copies_[full_path(used)].needed = true;
    return later ? full_path(place_(used)) : copy_as_it_is(used, is_picture, context);
  };
  for (const auto& [index, raster] : std::exchange(copy.images, {})) {
    if (!raster) continue;
    const Encoded encoded = encode_raster(*raster);
    for (const Bytes part : encoded.parts()) copy.edits.images[index] += as_text(part);
  }
  std::map<fs::path, fs::path> pictures;
  for (const fs::path& picture : copy.pictures.value_or(std::set<fs::path>()))
    pictures.emplace(picture, copy.edits.copy_of(picture, true));
  const std::string content = reading_file(file, [&] {
    return is_gltf_name(file) ? edited_gltf(file, std::exchange(copy.edits, {}), context)
                              : with_paths_of_copies(as_text(InputFile(file, context).bytes()),
                                                     full_path(file), copy.written, pictures);
  });
  files_.add(place_(file), {as_bytes(content)});
}

void Copies::add_sidecar(const fs::path& file, const fs::path& sidecar, const Context& context) {
  reading_file(sidecar, [&] { check_link(sidecar, context); });
  fs::path place = place_(file);
  if (const fs::path& written = copies_[full_path(file)].written; !written.empty())
    place.replace_filename(written.filename());
  place += sidecar.extension();
  if (const auto changed = sidecars_.find(full_path(sidecar)); changed != sidecars_.end()) {
    files_.add(place, {as_bytes(changed->second)});
  } else if (std::error_code ignored;
             copies_[full_path(file)].staged || fs::exists(place, ignored)) {
    stage_copy(files_, sidecar, place, context);
  }
}

void stage_rasters(OutputFiles& files, const std::vector<std::pair<fs::path, Raster>>& rasters,
                   const Context& context) {
  std::vector<Encoded> contents(rasters.size());
  parallel_for(context, static_cast<int>(rasters.size()), [&](int task, int /*worker*/) {
    contents[task] = encode_raster(rasters[task].second);
  });
  for (std::size_t i = 0; i < rasters.size(); ++i) {
    const Raster& raster = rasters[i].second;
    const fs::path file = name_in_its_container(rasters[i].first, raster);
    if (!keeps_container(raster) && raster.container != memory_container) {
      warn(context, "format-changed",
           "{} stands in for a {} file, which cannot be written again as it was", file,
           raster.container);
    }
    files.add(file, contents[i].parts());
  }
}

void stage_used_file(OutputFiles& files, const fs::path& original, const fs::path& copy,
                     bool is_picture, const Context& context) {
  constexpr std::size_t signature_bytes = 64;
  if (!is_picture || is_picture_name(original) ||
      recognise_container(as_bytes(read_start(original.string().c_str(), signature_bytes))) !=
          nullptr)
    stage_copy(files, original, copy, context);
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
