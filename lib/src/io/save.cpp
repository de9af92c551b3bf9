#include <algorithm>

#include "codec/losses.h"
#include "core/colour.h"
#include "core/report.h"
#include "io/formats.h"
#include "io/output_names.h"
#include "io/stage.h"
#include "sphere/cube.h"
#include "sphere/harmonic_basis.h"
#include "sphere/layout.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Writes one texture.
class Saver {
 public:
  Saver(OutputFiles& files, const fs::path& file, const TextureView& texture,
        const SaveOptions& options, const Context& context)
      : files_(files),
        file_(file),
        texture_(texture),
        options_(options),
        container_(container_of(file)),
        context_(naming(file, context)) {
    check_output(file, options);
    check_shape();
    if (options.harmonics) check_harmonics(*options.harmonics);
    EncodeOptions encoding = options.encoding;
    encoding.format = encoding.format.value_or(container_.usual_format());
    storage_ = choose_storage(texture, encoding, context_);
    record_ = {.usage = texture.usage,
               .range_scale = storage_.range_scale,
               .rgbm = storage_.format == TexelFormat::rgbm,
               .flat = texture.shape == Shape::flat};
    if (texture.recipe) {
      const int size = texture.width() / (texture.shape == Shape::panorama ? 4 : 1);
      record_.bake = BakeRecord{
          .recipe = *texture.recipe, .size = std::max(size, 1), .levels = texture.count()};
    }
  }

  void add_grading(const GradingDepths& depths) { record_.grading = depths; }

  Saved save(bool for_filament) {
    if (container_.holds_cubes()) {
      for_filament |= has_ggx_ramp(texture_.recipe, Ramp::filament);
      files_.add(
          file_,
          container_
              .write_texture({file_, texture_, storage_, record_, options_, for_filament, context_})
              .parts(),
          format());
    } else {
      add_levels();
    }
    return report();
  }

 private:
  template <typename... Args>
  [[noreturn]] void refuse(fmt::format_string<Args...> format, Args&&... args) const {
    fail("cannot write {}: {}", file_.string(), fmt::format(format, std::forward<Args>(args)...));
  }

  [[nodiscard]] std::string_view format() const {
    return container_.own_format ? container_.own_format->name : name_of(storage_.format);
  }

  void check_shape() const {
    const Shape shape = texture_.shape;
    const std::optional<Layout> layout = options_.layout;
    const Layout own = shape == Shape::flat ? Layout::flat : Layout::panorama;
    if (layout && (shape == Shape::cube ? *layout == Layout::flat : *layout != own)) {
      refuse("a {} texture cannot have the layout '{}'", name_of(shape), name_of(*layout));
    }
    if (texture_.recipe && texture_.recipe->edge != Edge::none && layout == Layout::panorama) {
      refuse("a panorama has no edges for --edge {} to fix", name_of(texture_.recipe->edge));
    }
    if (!container_.holds_cubes()) return;
    for (int level = 0; level < texture_.count(); ++level) {
      const Image& image = *texture_.levels[level];
      if (level >= full_level_count(std::max(texture_.width(), texture_.height())) ||
          image.width() != level_size(texture_.width(), level) ||
          face_height(shape, image) != level_size(texture_.height(), level)) {
        refuse("level {} is not half the size of the one before", level);
      }
    }
  }

  void add_levels() {
    const int count = texture_.count();
    const std::vector<fs::path> names = files_of_levels(file_, count, options_.layout);
    const bool ordinary = !record_.bake && record_.usage == Usage::colour &&
                          record_.range_scale == 1 && !record_.rgbm;
    auto name = names.begin();
    const auto add = [&](const Image& image) {
      files_.add(*name++,
                 container_.write_picture(image, storage_, ordinary ? Record() : record_).parts(),
                 format());
    };
    for (int level = 0; level < count; ++level) {
      if (record_.bake) record_.bake->first_level = level;
      const Image& image = *texture_.levels[level];
      if (texture_.shape != Shape::cube) {
        add(image);
      } else if (options_.layout != Layout::faces) {
        add(layout_from_faces(image, options_.layout.value_or(Layout::hcross), context_));
      } else {
        for (int face = 0; face < face_count; ++face) add(face_of(image, face));
      }
    }
    // An earlier, longer chain's last levels would pass for part of this one.
    const fs::path next = files_of_levels(file_, count + 1, options_.layout).at(names.size());
    if (std::error_code ignored; count > 1 && fs::exists(next, ignored))
      warn(context_, "{} is left from before, and is not one of the {} levels written",
           next.string(), count);
  }

  [[nodiscard]] Saved report() const {
    const Image& base = *texture_.levels.front();
    if (container_.drops_alpha && has_alpha(base.channels()) && channel_use(base).alpha)
      warn(context_, "this container drops the alpha channel. Write .png or .tga to keep it.");
    const std::optional<Container::OwnFormat>& own = container_.own_format;
    return {.format = std::string(format()),
            .range_scale = storage_.range_scale,
            .light_lost = own ? report_clipping(texture_, splat(own->ceiling), own->name,
                                                own->remedy, context_)
                              : report_losses(texture_, storage_, context_)};
  }

  OutputFiles& files_;
  const fs::path& file_;
  const TextureView& texture_;
  const SaveOptions& options_;
  const Container& container_;
  Context context_;
  Storage storage_;
  FileRecord record_;
};

Saved save_view(const fs::path& file, const TextureView& texture, const SaveOptions& options,
                const Context& context) {
  OutputFiles files(options.inputs, context);
  Saved saved = stage(files, file, texture, options, context);
  saved.files = files.commit();
  return saved;
}

}  // namespace

Saved stage(OutputFiles& files, const fs::path& file, const TextureView& texture,
            const SaveOptions& options, const Context& context, bool for_filament) {
  return Saver(files, file, texture, options, context).save(for_filament);
}

Saved stage(OutputFiles& files, const fs::path& file, const TextureView& slices,
            const GradingDepths& depths, const SaveOptions& options, const Context& context) {
  Saver saver(files, file, slices, options, context);
  saver.add_grading(depths);
  return saver.save(false);
}

void stage(OutputFiles& files, const fs::path& file, const Harmonics& harmonics) {
  check_harmonics(harmonics);
  files.add(file, write_harmonics(harmonics).parts());
}

Saved save(const fs::path& file, const Texture& texture, const SaveOptions& options,
           const Context& context) {
  return save_view(file, TextureView(texture), options, context);
}

Saved save(const fs::path& file, const MipChain& chain, const SaveOptions& options,
           const Context& context) {
  return save_view(file, TextureView(chain), options, context);
}

void save(const fs::path& file, const Harmonics& harmonics, const SaveOptions& options,
          const Context& context) {
  OutputFiles files(options.inputs, context);
  stage(files, file, harmonics);
  files.commit();
}

}  // namespace pbrbake
