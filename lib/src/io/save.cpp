#include <algorithm>

#include "codec/half.h"
#include "codec/rgbe.h"
#include "core/output_files.h"
#include "core/report.h"
#include "io/face_names.h"
#include "io/formats.h"
#include "sphere/cube.h"
#include "sphere/layout.h"
#include "sphere/levels.h"
#include "sphere/resample.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

enum class Container { dds, exr, hdr, png };

Container container_of(const fs::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".dds") return Container::dds;
  if (extension == ".exr") return Container::exr;
  if (extension == ".hdr") return Container::hdr;
  if (extension == ".png") return Container::png;
  fail("cannot write {}: its extension must be .dds, .exr, .hdr or .png", file.string());
}

fs::path with_suffix(fs::path file, std::string_view suffix) {
  return file.replace_filename(
      fmt::format("{}_{}{}", file.stem().string(), suffix, file.extension().string()));
}

class Saver {
 public:
  Saver(const fs::path& file, Shape shape, const SaveOptions& options, const Context& context)
      : file_(file),
        shape_(shape),
        container_(container_of(file)),
        format_(options.format.value_or(TexelFormat::rgba16f)),
        layout_(options.layout),
        context_(context),
        files_(options.inputs) {
    check_output(file, options);
    const Layout own = shape == Shape::flat ? Layout::flat : Layout::panorama;
    if (layout_ && (shape == Shape::cube ? *layout_ == Layout::flat : *layout_ != own)) {
      fail("cannot write {}: a {} texture cannot have the layout '{}'", file.string(),
           name_of(shape), name_of(*layout_));
    }
  }

  std::vector<fs::path> save(const std::vector<const Image*>& levels,
                             const std::optional<Recipe>& recipe) {
    const int count = static_cast<int>(levels.size());
    Record record;
    if (recipe && recipe->edge != Edge::none && layout_ == Layout::panorama) {
      fail("cannot write {}: a panorama has no edges for --edge {} to fix", file_.string(),
           name_of(recipe->edge));
    }
    if (recipe) {
      const int size = levels[0]->width() / (shape_ == Shape::panorama ? 4 : 1);
      record = BakeRecord{.recipe = *recipe, .size = std::max(size, 1), .levels = count};
    }
    if (container_ == Container::dds) {
      files_.add(file_, write_dds(shape_, levels, format_, record, context_).bytes);
    } else {
      for (int level = 0; level < count; ++level) {
        if (record) record->first_level = level;
        add_level(count > 1 ? with_suffix(file_, fmt::format("m{}", level)) : file_, *levels[level],
                  record);
      }
    }
    report_clipping(levels);
    report_faintness(*levels.back());
    report_stale_level(count);
    return files_.commit();
  }

 private:
  void add_image(const fs::path& file, const Image& image, const Record& record) {
    if (container_ == Container::exr) files_.add(file, write_exr(image, format_, record).bytes);
    if (container_ == Container::hdr) files_.add(file, write_hdr(image, record).bytes);
    if (container_ == Container::png) files_.add(file, write_png(image, record).bytes);
  }

  [[nodiscard]] Image as_panorama(const Image& faces) const {
    return resample(Shape::cube, faces, {Shape::panorama, 4 * faces.width(), 2 * faces.width()},
                    context_);
  }

  void add_level(const fs::path& file, const Image& image, const Record& record) {
    const int size = image.width();
    if (shape_ != Shape::cube) {
      add_image(file, image, record);
    } else if (layout_ == Layout::panorama) {
      add_image(file, as_panorama(image), record);
    } else if (layout_ != Layout::faces) {
      add_image(file, layout_from_faces(image, layout_.value_or(Layout::hcross)), record);
    } else {
      Image one(size, size);
      for (int face = 0; face < face_count; ++face) {
        copy_texels(image, one, {.from_y = face * size, .width = size, .height = size});
        add_image(with_suffix(file, face_suffixes[face]), one, record);
      }
    }
  }

  void report_clipping(const std::vector<const Image*>& levels) const {
    float ceiling = format_ == TexelFormat::rgba16f ? max_half : FLT_MAX;
    std::string_view name = name_of(format_);
    std::string_view remedy = "Pass --format rgba32f";
    if (container_ == Container::hdr || container_ == Container::png) {
      ceiling = container_ == Container::hdr ? max_rgbe : 1;
      name = container_ == Container::hdr ? "RGBE" : "PNG";
      remedy = "Write .exr";
    }
    if (ceiling == FLT_MAX) return;
    std::string losses;
    for (std::size_t level = 0; level < levels.size(); ++level) {
      const double share = share_above(shape_, *levels[level], ceiling, context_);
      if (share == 0) continue;
      losses += fmt::format("{}{:.3g} %", losses.empty() ? "" : ", ", 100 * share);
      if (levels.size() > 1) losses += fmt::format(" in level {}", level);
    }
    if (losses.empty()) return;
    warn(context_,
         "{}: {} holds nothing above {:g}, so light is lost: {}.\n{} or lower --exposure to keep "
         "it.",
         file_.string(), name, ceiling, losses, remedy);
  }

  void report_faintness(const Image& smallest) const {
    const bool halves = format_ == TexelFormat::rgba16f &&
                        (container_ == Container::dds || container_ == Container::exr);
    if (!halves) return;
    const auto [red, green, blue] = measure(shape_, smallest, context_).mean;
    if (const double mean = std::max({red, green, blue}); mean > 0 && mean < least_normal_half) {
      warn(context_,
           "{}: a mean of {:.3g} is too faint for rgba16f to hold accurately.\nPass --format "
           "rgba32f or raise --exposure.",
           file_.string(), mean);
    }
  }

  /// An earlier, longer chain's last levels would pass for part of this one.
  void report_stale_level(int count) const {
    if (container_ == Container::dds || count == 1) return;
    fs::path next = with_suffix(file_, fmt::format("m{}", count));
    if (layout_ == Layout::faces) next = with_suffix(next, face_suffixes[0]);
    if (std::error_code ignored; fs::exists(next, ignored)) {
      warn(context_, "{} is left from before, and is not one of the {} levels written",
           next.string(), count);
    }
  }

  fs::path file_;
  Shape shape_;
  Container container_;
  TexelFormat format_;
  std::optional<Layout> layout_;
  const Context& context_;
  OutputFiles files_;
};

}  // namespace

bool holds_cubes(const fs::path& file) {
  return container_of(file) == Container::dds;
}

void check_output(const fs::path& file, const SaveOptions& options) {
  const Container container = container_of(file);
  if (options.format && container != Container::dds && container != Container::exr) {
    fail("cannot write {} as {}: --format is for .dds and .exr", file.string(),
         name_of(*options.format));
  }
  if (options.layout && container == Container::dds) {
    fail("cannot write {} as {}: a layout is for .exr, .hdr and .png", file.string(),
         name_of(*options.layout));
  }
  check_replaceable(file, options.inputs);
}

std::vector<fs::path> save(const fs::path& file, const Texture& texture, const SaveOptions& options,
                           const Context& context) {
  check_texture(texture);
  std::vector<const Image*> levels;
  levels.reserve(texture.levels.size());
  for (const Image& level : texture.levels) levels.push_back(&level);
  return Saver(file, texture.shape, options, context).save(levels, texture.recipe);
}

std::vector<fs::path> save(const fs::path& file, const MipChain& chain, const SaveOptions& options,
                           const Context& context) {
  if (chain.levels.empty()) fail("the chain has no levels");
  std::vector<const Image*> levels;
  levels.reserve(chain.levels.size());
  for (const Cubemap& level : chain.levels) levels.push_back(&level.image());
  return Saver(file, Shape::cube, options, context).save(levels, chain.recipe);
}

}  // namespace pbrbake
