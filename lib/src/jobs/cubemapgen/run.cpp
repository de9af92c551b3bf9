#include "pbrbake/cubemapgen.h"

#include "core/colour.h"
#include "core/maths.h"
#include "core/output_files.h"
#include "core/report.h"
#include "core/text.h"
#include "io/decode.h"
#include "io/formats/gpu_texture.h"
#include "io/linear.h"
#include "jobs/cubemapgen/flags.h"
#include "sphere/cube.h"
#include "sphere/grid.h"
#include "sphere/layout.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

Image flipped(const Image& face, std::string_view flips) {
  const auto has = [&](char letter) { return flips.find(letter) != std::string_view::npos; };
  const int last = face.width() - 1;
  Image result(face.width(), face.width(), 4);
  for (int y = 0; y <= last; ++y) {
    for (int x = 0; x <= last; ++x) {
      const int across = has('H') ? last - x : x;
      const int down = has('V') ? last - y : y;
      std::copy_n(face.texel(x, y), 4,
                  has('D') ? result.texel(down, across) : result.texel(across, down));
    }
  }
  return result;
}

/// Gathers six RGBA faces, with their values as stored.
class Importer {
 public:
  Importer(const CubemapgenJob& job, const Context& context) : job_(job), context_(context) {
    for (const auto& [face, file, flips] : job.steps) {
      if (!face) {
        load_cube(file.empty() ? job.import_file : file, false);
      } else if (flips.empty()) {
        load_face(*face, file);
      } else if (faces_.at(*face).width() > 0 && !job.import_dds) {
        faces_.at(*face) = flipped(faces_.at(*face), flips);
      } else {
        warn(context, "no-effect",
             "-flipFace{} has no effect, as in the original: the face is loaded after it, and "
             "-importCubeDDS loads last",
             cubemapgen_faces.at(*face));
      }
    }
    if (job.import_dds) load_cube(job.import_file, true);
    if (files_.empty()) {
      fail(Fault::bad_option,
           "there is no input.\nPass -importCubeDDS:FILE, -importCubeCross:FILE, or six of "
           "-importFaceXPos:FILE and its like.");
    }
  }

  [[nodiscard]] const std::vector<fs::path>& files() const { return files_; }

  [[nodiscard]] Image cube() const {
    for (int face = 0; face < face_count; ++face) {
      if (faces_.at(face).width() == 0)
        fail(Fault::bad_option, "-importFace{} is missing", cubemapgen_faces.at(face));
      if (faces_.at(face).width() != faces_[0].width()) {
        fail(Fault::unsuitable_input,
             "the face {} is {} texels wide and XPos is {}, but all faces must have one size",
             cubemapgen_faces.at(face), faces_.at(face).width(), faces_[0].width());
      }
    }
    const int size = faces_[0].width();
    Image cube(size, face_count * size, 4);
    for (int face = 0; face < face_count; ++face)
      copy_texels(faces_.at(face), cube, {.to_y = face * size, .width = size, .height = size});
    const std::span<float> values = cube.values();
    for (std::size_t at = 0; at < values.size(); ++at) {
      double value = values[at] > 0 ? values[at] : 0;
      if (at % 4 != 3) value = std::min(value, job_.clamp);
      if (at % 4 != 3 && job_.degamma != 1) value = maths::pow(value, job_.degamma);
      values[at] = static_cast<float>(std::min(value, 1e36));
    }
    return cube;
  }

 private:
  std::pair<Image, bool> read(const fs::path& file) {
    const Wanted wanted{{.transfer = Transfer::linear,
                         .detect_layout = false,
                         .alpha = Alpha::straight,
                         .keep_alpha = true}};
    Decoded decoded = decode(file, wanted, context_);
    const Context named = naming(file, context_);
    reading_file(file, [&] {
      choose_layer(decoded, wanted);
      warn_of(make_linear(decoded, meaning_of(decoded, wanted, named), wanted, named).mended,
              decoded.stored.largest, named);
    });
    files_.push_back(file);
    return {map_texels<4>(decoded.levels.front()), decoded.tags.cube};
  }

  void load_face(int face, const fs::path& file) {
    const Image& image = faces_.at(face) = read(file).first;
    if (image.width() != image.height()) {
      fail(Fault::unsuitable_input, "{} is {}x{}, but a face must be square", file, image.width(),
           image.height());
    }
  }

  void load_cube(const fs::path& file, bool as_such) {
    auto [image, is_cube] = read(file);
    const Layout layout = detect_layout(image.width(), image.height());
    if (as_such && !is_cube)
      fail(Fault::unsuitable_input, "{} holds no cube.\nFor a cross, pass -importCubeCross.", file);
    if (!as_such && layout != Layout::vcross && layout != Layout::hcross) {
      fail(Fault::unsuitable_input, "{} is {}x{}, but a cross is 3:4 or 4:3", file, image.width(),
           image.height());
    }
    const Image cube = as_such ? std::move(image) : faces_from_layout(std::move(image), layout);
    for (int face = 0; face < face_count; ++face) faces_.at(face) = face_of(cube, face);
  }

  const CubemapgenJob& job_;
  const Context& context_;
  std::array<Image, face_count> faces_;
  std::vector<fs::path> files_;
};

void prepare_export(std::vector<Image>& levels, const CubemapgenJob& job) {
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const std::span<float> values = levels[level].values();
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (at % 4 == 3) {
        if (job.level_in_alpha) values[at] = 16.0F * static_cast<float>(level) / 255;
        continue;
      }
      const double value = values[at] * job.scale;
      values[at] = static_cast<float>(std::min<double>(
          job.gamma == 1 ? value : maths::pow(std::max(value, 0.0), 1 / job.gamma), FLT_MAX));
    }
  }
}

void warn_of_clipping(const Image& faces, float ceiling, const CubemapgenJob& job,
                      const Context& context) {
  double light = 0;
  double lost = 0;
  for (int y = 0; y < faces.height(); ++y) {
    const std::vector<double> areas = Grid(Shape::cube, faces).solid_angles(y % faces.width());
    for (int i = 0; i < 3 * faces.width(); ++i) {
      const float value = faces.texel(i / 3, y)[i % 3];
      const double linear = job.gamma == 1 ? value : maths::pow(value, job.gamma);
      light += linear * areas[i / 3];
      if (value > ceiling) lost += (linear - maths::pow(ceiling, job.gamma)) * areas[i / 3];
    }
  }
  if (lost > 1e-4 * light) {
    warn(context, "light-clipped",
         "{:.3g} % of the first level's light is above {:g}, where the format ends.\nLower "
         "-exportScaleFactor, or export floats.",
         100 * lost / light, ceiling);
  }
}

void add_pictures(OutputFiles& files, const std::vector<Image>& levels, const CubemapgenJob& job) {
  const std::string extension =
      lower_case(std::string(d3d_file_names.at(static_cast<std::size_t>(job.file_format))));
  for (std::size_t level = 0; level < levels.size(); ++level) {
    const auto add = [&](const fs::path& prefix, std::string_view face, const Image& picture) {
      files.add(fmt::format("{}{}{}.{}", prefix.generic_string(),
                            job.chain.mips ? fmt::format("_m{:02}", level) : "", face, extension),
                write_d3d_picture(picture, job.file_format, job.pixel_format).parts());
    };
    for (int face = 0; face < face_count && job.export_faces; ++face)
      add(job.face_prefix, fmt::format("_c{:02}", face), face_of(levels[level], face));
    if (job.export_cross)
      add(job.cross_prefix, "", layout_from_faces(levels[level], Layout::vcross));
  }
}

}  // namespace

std::vector<fs::path> run_cubemapgen(const std::vector<std::string>& arguments,
                                     const Context& context) {
  const CubemapgenJob job = parse_cubemapgen(arguments);
  if (!job.export_dds && !job.export_faces && !job.export_cross) {
    fail(Fault::bad_option,
         "there is nothing to write.\nPass -exportCubeDDS, -exportCubeFaces or -exportCubeCross.");
  }
  Context limited = context;
  if (job.threads > 0) limited.threads = job.threads;
  const CubemapgenChain& chain = job.chain;
  if (chain.tech == FilterTech::cosine_power && chain.by_gloss && chain.gloss_levels < 2) {
    warn(context, "no-effect",
         "with -NumMipmap below 2, every level has the power {:g}, as in the original",
         chain.power_drop.power);
  }
  const Importer importer(job, limited);
  std::vector<Image> levels = filter_as_cubemapgen(importer.cube(), chain, limited);
  prepare_export(levels, job);

  OutputFiles files(importer.files(), context);
  float ceiling = job.export_faces || job.export_cross
                      ? ceiling_of(job.file_format, job.pixel_format)
                      : FLT_MAX;
  if (job.export_dds) {
    const int size = levels[0].width();
    const auto count = static_cast<int>(levels.size());
    FileRecord record;
    if (const std::optional<Recipe> recipe = recipe_of(chain, size, count))
      record.bake = BakeRecord{.recipe = *recipe, .size = size, .levels = count};
    files.add(job.export_file, write_d3d_dds(levels, face_count, job.pixel_format, record).parts());
    ceiling = std::min(ceiling, ceiling_of(D3dFile::dds, job.pixel_format));
  }
  add_pictures(files, levels, job);
  if (ceiling < FLT_MAX) warn_of_clipping(levels[0], ceiling, job, context);
  return files.commit();
}

}  // namespace pbrbake
