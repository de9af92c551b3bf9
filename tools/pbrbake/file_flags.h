#pragma once

#include "command.h"
#include "pbrbake/io.h"
#include "pbrbake/sky.h"

namespace pbrbake::cli {

inline constexpr std::string_view any_container = ".dds, .ktx, .ktx2, .env, .exr, .hdr or .png";

/// In any case of letters. `extension` is in lower case, with its dot.
[[nodiscard]] bool has_extension(const std::filesystem::path& file, std::string_view extension);

/// Throws Error unless the output has one of these.
void require_extension(const std::filesystem::path& output,
                       const std::vector<std::string_view>& extensions);

/// How input files are to be read.
[[nodiscard]] std::vector<Flag> load_flags(LoadOptions& options);

/// For a command that also takes pictures.
[[nodiscard]] Flag usage_flag(LoadOptions& options);

/// `load_texture`, with the first file's name as the hint of what a picture is.
[[nodiscard]] LoadedTexture load_by_name(const std::vector<std::filesystem::path>& files,
                                         LoadOptions options, const Context& context);

/// How texels are to be stored. `usual_format` is for the help.
[[nodiscard]] std::vector<Flag> save_flags(SaveOptions& options, std::string_view usual_format);

[[nodiscard]] std::vector<Flag> tone_flags(ToneMapper& mapper);

/// The flags of a command that reads an environment, adjusts it and writes the result.
struct FileFlags {
  std::vector<std::filesystem::path> inputs;
  std::filesystem::path output;
  LoadOptions load;
  SaveOptions save;
  Adjustment adjustment;

  /// An environment goes into .dds and its like as a cube. Otherwise it keeps its layout unless
  /// told. This also sets the layout to save in.
  [[nodiscard]] std::optional<Shape> choose_shape(const LoadedTexture& input);
  /// What a command writes that keeps the shape, and this many levels or with 0 all.
  [[nodiscard]] Outputs converted(int levels) const;
  /// The inputs and the output, then `own`, then the rest.
  [[nodiscard]] std::vector<Flag> around(const std::vector<Flag>& own,
                                         std::string_view outputs = any_container);
};

}  // namespace pbrbake::cli
