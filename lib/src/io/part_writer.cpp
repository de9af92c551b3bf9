#include "io/part_writer.h"

#include "codec/losses.h"
#include "core/report.h"
#include "io/stage.h"

namespace pbrbake {

bool PartWriter::takes(const std::filesystem::path& file, const SaveOptions& options) {
  return !file.empty() && container_of(file).holds_stacks() && !options.split && !options.layout;
}

PartWriter::PartWriter(std::filesystem::path file, const TextureView& model, const Extent& extent,
                       const EncodeOptions& encoding, const Context& context)
    : file_(std::move(file)),
      encoding_(encoding),
      context_(naming(file_, context)),
      storage_(choose_storage(model, encoding, context_)),
      record_(record_of(model)),
      packed_{extent, blank_levels(extent, storage_)},
      filled_(extent.levels),
      saved_{.format = std::string(name_of(storage_.format)),
             .range_scale = storage_.range_scale,
             .light_lost = std::vector<double>(extent.levels),
             .light_moved = std::vector<double>(extent.levels)} {}

bool PartWriter::suits(const TextureView& part) const {
  const Storage own = choose_storage(part, encoding_, context_);
  // Light in BC1 has a range scale and a floor that go by all of it.
  return &own.gpu_format() == &storage_.gpu_format() && !own.radiance_floor &&
         !storage_.radiance_floor;
}

void PartWriter::add(const TextureView& part, int first_level) {
  Storage storage = choose_storage(part, encoding_, context_);
  const FittedTexture fitted =
      writing_file(file_, [&] { return fit_to(storage, part, encoding_.clip, "", context_); });
  const EncodedTexture encoded = encode_levels(fitted.view, storage, context_);
  for (int own = 0; own < part.count(); ++own) {
    const int level = first_level + own;
    const Bytes bytes = encoded.levels[own];
    std::ranges::copy(bytes, bytes_to_fill(packed_.texels, level).subspan(filled_[level]).begin());
    filled_[level] += bytes.size();
    saved_.light_lost[level] = std::max(saved_.light_lost[level], fitted.light_lost[own]);
    saved_.light_moved[level] = std::max(saved_.light_moved[level], fitted.light_moved[own]);
  }
}

void PartWriter::report_losses_of(const TextureView& part) const {
  report_losses(part, storage_, context_);
}

Saved PartWriter::commit(const SaveOptions& options) {
  OutputFiles files(options.inputs, context_);
  saved_.packed_bytes = stage(files, file_, packed_, storage_, record_, options, context_);
  stage_lights(files, options);
  saved_.lights = options.lights;
  saved_.files = files.commit();
  return saved_;
}

}  // namespace pbrbake
