#include <cstdlib>

#include "codec/half.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/module_interface.h"
#include "pbrbake/program.h"
#include "pbrbake/version.h"
#include "platform/memory.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

/// `module` is "formats" or "oiio". Both lie in one folder.
template <typename Function>
Function& module_function(std::string_view module, const char* name) {
  const char* chosen = std::getenv("PBRBAKE_OIIO_MODULE");
  const std::filesystem::path folder =
      chosen != nullptr ? std::filesystem::path(chosen).parent_path()
                        : this_program().parent_path() / PBRBAKE_MODULES_FROM_BIN;
  const std::filesystem::path file =
      (folder.empty() ? "." : folder) / fmt::format("pbrbake_{}{}", module, PBRBAKE_MODULE_SUFFIX);
  try {
    return *reinterpret_cast<Function*>(library_function(file, name));
  } catch (const Error& error) {
    fail(Fault::missing_library, "if it is sound, it needs {}, but {} did not load: {}\n{}",
         module == "oiio" ? "the OpenImageIO module"
                          : "the module for TIFF, WebP, OpenEXR and compressed meshes",
         file.generic_string(), error,
         std::ranges::count(libraries(), "OpenImageIO") == 0 && module == "oiio"
             ? "This pbrbake was built without OpenImageIO."
             : "If it lies elsewhere, PBRBAKE_OIIO_MODULE can name it.");
  }
}

std::string first_line(const std::string& error) {
  return printable(error.substr(0, error.find('\n')));
}

void check_exr(const std::string& error) {
  if (!error.empty())
    fail(Fault::damaged, "the file is cut off or damaged\nOpenEXR says: {}", first_line(error));
}

/// Some writers mark any alpha as premultiplied. Integer colour above its alpha gives them away.
bool stays_below_alpha(const Image& image) {
  constexpr float dithering = 0.03F;
  for (std::size_t at = 0; at < image.values().size(); at += image.channels()) {
    const Float4 texel = load_rgba(&image.values()[at], image.channels());
    if (max3(texel) > texel[3] + dithering) return false;
  }
  return true;
}

using ModuleReader = std::function<bool(const AllocateFloats& allocate, std::string& error)>;

Decoded decode_with(std::string_view library, const ModuleReader& read, const Context& context) {
  bool premultiplied = false;
  Decoded result;
  const auto allocate = [&](const ModuleImage& image) {
    if (!image.unsupported.empty()) {
      fail(Fault::unsupported,
           "it has {}, which this pbrbake does not read.\nSave it as PNG, or as a TIFF with LZW or "
           "ZIP.",
           image.unsupported);
    }
    check_dimensions(image.width, image.height, context);
    premultiplied = image.premultiplied;
    result.tags.picture = {.profile = image.profile, .orientation = image.orientation};
    result.stored.container = image.container;
    result.stored.format = format_name(image.channels, image.bits, image.floating);
    if (image.floating) {
      result.stored.largest = image.bits == 16 ? max_half : FLT_MAX;
    } else {
      result.stored.integer_range = image.bits <= 16 ? (1 << image.bits) - 1 : 1;
      result.stored.largest = 1;  // Signed integers can be negative.
    }
    return result.levels.emplace_back(image.width, image.height, image.channels).values().data();
  };
  std::string error;
  if (read(allocate, error)) {
    result.tags.alpha_by_convention = result.stored.integer_range == 0;
    if (premultiplied &&
        (result.tags.alpha_by_convention || stays_below_alpha(result.levels.front())))
      result.tags.alpha = Alpha::premultiplied;
    return result;
  }
  const std::string detail =
      error.empty() ? "" : phrase("\n{} says: {}", library, first_line(error));
  if (!result.levels.empty() || library == "libtiff")
    fail(Fault::damaged, "the file is cut off or damaged{}", detail);
  fail(Fault::unsupported,
       "it is not an image in a supported format, or its header is cut off or damaged{}", detail);
}

}  // namespace

bool has_formats_module() {
  try {
    module_function<ExrOpen>("formats", "pbrbake_exr_open_2");
    return true;
  } catch (const Error&) {
    return false;
  }
}

Decoded read_tiff(Bytes content, const Context& context) {
  return decode_with(
      "libtiff",
      std::bind_front(module_function<TiffRead>("formats", "pbrbake_tiff_read_1"), content),
      context);
}

std::string write_tiff(const Raster& raster) {
  TiffWrite* const write = &module_function<TiffWrite>("formats", "pbrbake_tiff_write_1");
  const int bits = raster.halves ? 16 : 8 << static_cast<int>(raster.depth);
  std::string content;
  std::string error;
  if (!write({"tiff", raster.width, raster.height, raster.channels, bits,
              raster.depth == Raster::Depth::floats, false, raster.tags.orientation,
              raster.tags.profile_for(raster.channels)},
             raster.memory.get(), content, error))
    fail(Fault::cannot_write, "libtiff cannot write the picture: {}", error);
  return content;
}

std::vector<ExrPart> exr_parts_from_module(const InputFile& file) {
  std::vector<ExrPart> parts;
  std::string error;
  ExrParts* const read = &module_function<ExrParts>("formats", "pbrbake_exr_parts_1");
  read(file.path().generic_string(), parts, error);
  check_exr(error);
  return parts;
}

// Each worker opens the file for itself. OpenEXR's own threads would be a second pool, and the
// child of a fork would wait for them for ever.
std::function<void(int, Image&)> open_exr_with_module(const InputFile& file,
                                                      const ExrRequest& request,
                                                      const Context& context) {
  ExrOpen* const open = &module_function<ExrOpen>("formats", "pbrbake_exr_open_2");
  const std::string path = file.path().generic_string();
  std::vector<ExrRows> readers(worker_count(context));
  std::string error;
  const int rows = std::max(open(path, request, readers[0], error), 32);
  check_exr(error);
  return [=](int first, Image& image) mutable {
    const int end = first + image.height();
    const auto read_block = [&](int task, int worker) {
      const int top = (first / rows + task) * rows;
      const int from = std::max(top, first);
      std::string problem;
      if (!readers[worker]) open(path, request, readers[worker], problem);
      if (problem.empty())
        readers[worker](from, std::min(top + rows, end), image.texel(0, from - first), problem);
      check_exr(problem);
    };
    parallel_for({.threads = static_cast<int>(readers.size())}, (end - 1) / rows - first / rows + 1,
                 read_block);
  };
}

void read_webp_with_module(Bytes content, const AllocateBytes& allocate) {
  if (!module_function<WebpRead>("formats", "pbrbake_webp_read_1")(content, allocate))
    fail(Fault::damaged, "it is a damaged WebP file");
}

std::string read_meshopt_with_module(Bytes content, const MeshoptStream& stream) {
  std::string elements(stream.count * stream.stride, '\0');
  std::string error;
  MeshoptRead* const read = &module_function<MeshoptRead>("formats", "pbrbake_meshopt_read_1");
  read(content, stream, elements.data(), error);
  if (!error.empty()) {
    fail(Fault::damaged,
         "its meshopt data {}.\nExport it again, with EXT_meshopt_compression or uncompressed.",
         error);
  }
  return elements;
}

DracoMesh read_draco_with_module(Bytes content) {
  DracoMesh mesh;
  std::string error;
  DracoRead* const read = &module_function<DracoRead>("formats", "pbrbake_draco_read_1");
  try {
    read(content, mesh, error);
  } catch (const std::exception&) {
    error = "is damaged, or too large for the memory";
  }
  if (!error.empty()) fail(Fault::damaged, "its Draco data {}", first_line(error));
  return mesh;
}

Decoded read_with_oiio(const InputFile& file, const Context& context) {
  // Its libraries and their threads crash or hang if they run out of address space.
  static const bool has_room = has_address_space(std::size_t{640} << 20);
  if (!has_room) {
    fail(Fault::missing_library,
         "if it is sound, it needs the OpenImageIO module, which would run out of memory: it takes "
         "640 MiB of address space");
  }
  return decode_with("OpenImageIO",
                     std::bind_front(module_function<OiioRead>("oiio", "pbrbake_oiio_read_3"),
                                     file.path().generic_string(), worker_count(context)),
                     context);
}

}  // namespace pbrbake
