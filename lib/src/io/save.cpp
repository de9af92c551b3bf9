#include <algorithm>
#include <bit>

#include "codec/losses.h"
#include "codec/rgbe.h"
#include "core/report.h"
#include "io/container.h"
#include "io/face_names.h"
#include "io/formats.h"
#include "io/gpu_texture.h"
#include "io/stage.h"
#include "sphere/harmonic_basis.h"
#include "sphere/layout.h"
#include "sphere/resample.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

constexpr int default_zstd_level = 3;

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
    if (container_ == Container::png && !encoding.format) encoding.format = TexelFormat::rgba8;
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
    if (container_ == Container::env) {
      add_env();
    } else if (takes_any_format(container_)) {
      add_gpu_texture(for_filament || has_ramp(Ramp::filament));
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

  [[nodiscard]] bool has_ramp(Ramp ramp) const {
    return texture_.recipe && texture_.recipe->lobe == Lobe::ggx && texture_.recipe->ramp == ramp;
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
    if (!holds_cubes(file_)) return;
    for (int level = 0; level < texture_.count(); ++level) {
      const Image& image = *texture_.levels[level];
      if (level >= full_level_count(std::max(texture_.width(), texture_.height())) ||
          image.width() != level_size(texture_.width(), level) ||
          face_height(shape, image) != level_size(texture_.height(), level)) {
        refuse("level {} is not half the size of the one before", level);
      }
    }
  }

  void add_env() {
    const int size = texture_.width();
    if (texture_.shape != Shape::cube || !std::has_single_bit(static_cast<unsigned>(size)) ||
        texture_.count() != full_level_count(size)) {
      refuse(
          "Babylon.js needs a cube whose size is a power of two, with all levels down to 1x1.\n"
          "`pbrbake prefilter` makes one, unless --levels is given.");
    }
    if (!options_.harmonics) refuse("Babylon.js needs harmonics too");
    if (!has_ramp(Ramp::babylon)) {
      warn(context_,
           "Babylon.js takes the levels for GGX with --ramp babylon, which these are not");
    }
    files_.add(file_, write_env(texture_, *options_.harmonics, record_, context_).parts(), "rgbd");
  }

  void add_gpu_texture(bool for_filament) {
    const GpuTexture texture{
        {texture_.width(), texture_.height(), texture_.faces(), texture_.count()},
        gpu_format_of(storage_),
        encode_levels(texture_, storage_, context_),
        record_};
    if (const int side = texture.format.packing.side();
        texture_.width() % side != 0 || texture_.height() % side != 0) {
      warn(context_,
           "{}x{} is not a multiple of 4. OpenGL and Vulkan take such blocks, but Direct3D 11 and "
           "WebGPU do not.",
           texture_.width(), texture_.height());
    }
    Encoded content;
    if (container_ == Container::dds) content = write_dds(texture, options_.dx10);
    if (container_ == Container::ktx)
      content = write_ktx(texture, options_.harmonics, for_filament);
    if (container_ == Container::ktx2) {
      content = write_ktx2(texture, options_.zstd_level.value_or(default_zstd_level), context_);
    }
    files_.add(file_, content.parts(), name_of(storage_.format));
  }

  void add_levels() {
    const int count = texture_.count();
    for (int level = 0; level < count; ++level) {
      if (record_.bake) record_.bake->first_level = level;
      add_level(count > 1 ? with_suffix(file_, fmt::format("m{}", level)) : file_,
                *texture_.levels[level]);
    }
    // An earlier, longer chain's last levels would pass for part of this one.
    fs::path next = with_suffix(file_, fmt::format("m{}", count));
    if (options_.layout == Layout::faces) next = with_suffix(next, face_suffixes[0]);
    if (std::error_code ignored; count > 1 && fs::exists(next, ignored)) {
      warn(context_, "{} is left from before, and is not one of the {} levels written",
           next.string(), count);
    }
  }

  void add_level(const fs::path& file, const Image& image) {
    const int size = image.width();
    if (texture_.shape != Shape::cube) {
      add_image(file, image);
    } else if (options_.layout == Layout::panorama) {
      add_image(file,
                resample(Shape::cube, image, {Shape::panorama, 4 * size, 2 * size}, context_));
    } else if (options_.layout != Layout::faces) {
      add_image(file, layout_from_faces(image, options_.layout.value_or(Layout::hcross)));
    } else {
      Image one(size, size);
      for (int face = 0; face < face_count; ++face) {
        copy_texels(image, one, {.from_y = face * size, .width = size, .height = size});
        add_image(with_suffix(file, face_suffixes[face]), one);
      }
    }
  }

  void add_image(const fs::path& file, const Image& image) {
    const bool ordinary = !record_.bake && record_.usage == Usage::colour &&
                          record_.range_scale == 1 && !record_.rgbm;
    const Record record = ordinary ? Record() : record_;
    if (container_ == Container::exr)
      files_.add(file, write_exr(image, storage_.format, record).parts(), name_of(storage_.format));
    if (container_ == Container::hdr) files_.add(file, write_hdr(image, record).parts(), "rgbe");
    if (container_ == Container::png)
      files_.add(file, write_png(image, storage_, record).parts(), name_of(storage_.format));
  }

  [[nodiscard]] Saved report() const {
    const auto clipped = [&](std::string_view format, float ceiling, std::string_view remedy) {
      return Saved{
          .format = std::string(format),
          .light_lost = report_clipping(texture_, splat(ceiling), format, remedy, context_)};
    };
    if (container_ == Container::hdr)
      return clipped("rgbe", max_rgbe, "Lower --exposure to keep it.");
    if (container_ == Container::env) {
      return clipped("rgbd", max_rgbd,
                     "To keep it, lower --exposure and raise the texture's level in Babylon.js.");
    }
    return {.format = std::string(name_of(storage_.format)),
            .range_scale = storage_.range_scale,
            .light_lost = report_losses(texture_, storage_, context_)};
  }

  OutputFiles& files_;
  const fs::path& file_;
  const TextureView& texture_;
  const SaveOptions& options_;
  Container container_;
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
