#pragma once

#include <variant>
#include "codec/storage.h"
#include "io/decoded.h"
#include "io/encoded.h"

namespace pbrbake {

struct Raster;

inline constexpr int default_zstd_level = 3;
/// Lower levels do not look for the short repeats that optimised blocks have.
inline constexpr int rdo_zstd_level = 19;

/// It is made to be downloaded.
inline constexpr int uastc_zstd_level = 9;

inline int zstd_level_of(const SaveOptions& options) {
  if (options.zstd_level) return *options.zstd_level;
  if (options.encoding.format == TexelFormat::uastc_hdr) return uastc_zstd_level;
  return options.encoding.rdo > 0 ? rdo_zstd_level : default_zstd_level;
}

/// A texture that is encoded already.
struct PackedLevels {
  Extent extent;
  EncodedTexture texels;
};

/// A texture on its way into a file, with every choice made.
struct TextureOutput {
  const std::filesystem::path& file;
  /// Only a container that holds stacks takes packed levels.
  std::variant<const TextureView*, const PackedLevels*> texture;
  const Storage& storage;
  const FileRecord& record;
  const SaveOptions& options;
  /// As in `write_ktx`.
  bool for_filament;
  /// Its warnings name the file.
  const Context& context;

  [[nodiscard]] const TextureView& view() const { return *std::get<const TextureView*>(texture); }
};

/// The same for one picture. Only PNG and JPEG have a place for the tags.
struct PictureOutput {
  const Image& image;
  Storage storage{};
  Record record{};
  PictureTags tags{};
};

/// A file format for textures: a row of the table in container.cpp.
struct Container {
  /// In lower case, with their dots. None if it is only read.
  std::vector<std::string_view> extensions{};
  /// A file is taken for this container if it starts with one of these, or else passes
  /// `looks_like`.
  std::vector<std::string_view> signatures{};
  bool (*looks_like)(Bytes content) = nullptr;
  /// Either `read` is set, or `read_raster` is: for one picture that a Raster holds unchanged.
  Decoded (*read)(const InputFile& file, const Context& context) = nullptr;
  Raster (*read_raster)(Bytes content, const Context& context) = nullptr;
  Record (*read_record)(Bytes content, const Context& context) = nullptr;
  /// Gives nothing if bands are not wanted, or the file has a record or can only be read whole.
  std::optional<Bands> (*open_bands)(const InputFile& file, std::string_view layer,
                                     const WantsBands& wanted, const Context& context) = nullptr;
  /// Only one of these two is set. A cube or a chain of pictures goes into several files.
  Encoded (*write_texture)(const TextureOutput& output) = nullptr;
  Encoded (*write_picture)(const PictureOutput& output) = nullptr;
  /// The texel formats that it holds, with the usual one first. Empty is all that its
  /// graphics API has.
  std::vector<TexelFormat> formats{};
  /// Set if it has a texel format of its own instead.
  struct OwnFormat {
    std::string_view name;
    float ceiling;
  };
  std::optional<OwnFormat> own_format{};
  bool drops_alpha = false;
  /// It stores colour multiplied by alpha.
  bool multiplies = false;
  bool holds_profile = false;

  [[nodiscard]] Record record_in(Bytes content, const Context& context) const {
    return read_record != nullptr ? read_record(content, context) : std::nullopt;
  }
  [[nodiscard]] bool is(std::string_view extension) const {
    return !extensions.empty() && extensions.front() == extension;
  }
  /// Whether it holds a cube and its mips as such, rather than in a layout.
  [[nodiscard]] bool holds_cubes() const { return write_texture != nullptr; }
  [[nodiscard]] bool holds_stacks() const { return holds_cubes() && !own_format; }
  [[nodiscard]] bool holds(TexelFormat format) const;
  [[nodiscard]] TexelFormat usual_format() const {
    return formats.empty() ? TexelFormat::rgba16f : formats.front();
  }
};

/// Null if no container recognises the content.
[[nodiscard]] const Container* recognise_container(Bytes content);
/// By the extension. Null for an unknown one.
[[nodiscard]] const Container* find_container(const std::filesystem::path& file);
/// Throws Error for an unknown extension.
[[nodiscard]] const Container& container_of(const std::filesystem::path& file);
/// The extensions that `save` writes, but for one.
[[nodiscard]] std::vector<std::string_view> texture_extensions(std::string_view except = {});

}  // namespace pbrbake
