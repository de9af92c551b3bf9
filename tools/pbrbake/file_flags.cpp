#include "file_flags.h"

#include <fmt/format.h>

#include <algorithm>

#include "batch/output_names.h"
#include "io/container.h"
#include "pbrbake/material.h"

namespace pbrbake::cli {
namespace {

Flag rotate_flag(Adjustment& adjustment) {
  return {"--rotate", "YAW[,PITCH[,ROLL]]", "Turn the environment, in degrees",
          [&adjustment](const std::string& text) {
            std::vector<double> angles;
            parse(text, angles);
            if (angles.size() > 3) throw Error("at most three angles: yaw, pitch and roll");
            angles.resize(3);
            adjustment.yaw_degrees = angles[0];
            adjustment.pitch_degrees = angles[1];
            adjustment.roll_degrees = angles[2];
          }};
}

}  // namespace

bool has_extension(const std::filesystem::path& file, std::string_view extension) {
  return std::ranges::equal(file.extension().string(), extension, {},
                            [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; });
}

void require_extension(const std::filesystem::path& output,
                       const std::vector<std::string_view>& extensions) {
  if (std::ranges::any_of(extensions,
                          [&](std::string_view one) { return has_extension(output, one); }))
    return;
  throw Error(fmt::format("cannot write {}: its extension must be {} or {}", output.string(),
                          fmt::join(extensions.begin(), extensions.end() - 1, ", "),
                          extensions.back()));
}

std::vector<Flag> load_flags(LoadOptions& options) {
  return {
      option("--layout", "NAME", options.layout,
             "Input's layout: " + choices<Layout>(", ") + " [detected]"),
      option("--transfer", "NAME", options.transfer,
             "Input's colour: linear or srgb [srgb for integers, linear for floats]"),
      option("--layer", "NAME", options.layer, "Input's layer or part, in OpenEXR [the main one]")};
}

Flag usage_flag(LoadOptions& options) {
  return option("--usage", "NAME", options.usage,
                "What a picture is: " + choices<Usage>(", ") + " [by its name]");
}

LoadedTexture load_by_name(const std::vector<std::filesystem::path>& files, LoadOptions options,
                           const Context& context) {
  if (const Usage named = usage_from_name(files.front()); named != Usage::colour)
    options.likely_usage = named;
  return load_texture(files, options, context);
}

std::vector<Flag> save_flags(SaveOptions& options, std::string_view usual_format) {
  EncodeOptions& encoding = options.encoding;
  return {
      option("--format", "NAME", encoding.format,
             fmt::format("{} [{}]", choices<TexelFormat>(", "), usual_format)),
      option("--quality", "NAME", encoding.quality,
             "Of block compression: " + choices<Quality>(", ")),
      option("--range-scale", "S", encoding.range_scale,
             "Store values divided by S, in formats that end at 1 [chosen]"),
      toggle("--dx10", options.dx10, "Always give .dds the DX10 header, which can say sRGB"),
      option("--zstd", "LEVEL", options.zstd_level, "Supercompression of .ktx2, 0 for none [3]")};
}

std::vector<Flag> tone_flags(ToneMapper& mapper) {
  return {
      option("--tone-scale", "A", mapper.scale, "The tone mapper to undo is A*x/(x + B) [1.0275]"),
      option("--tone-knee", "B", mapper.knee, "Its other constant [0.22]")};
}

std::optional<Shape> FileFlags::choose_shape(const LoadedTexture& input) {
  if (holds_cubes(output)) return input.texture.shape == Shape::flat ? Shape::flat : Shape::cube;
  if (!save.layout) save.layout = input.layout;
  if (save.layout == Layout::flat) return Shape::flat;
  return save.layout == Layout::panorama ? Shape::panorama : Shape::cube;
}

Outputs FileFlags::converted(int levels) const {
  const bool from_faces = inputs.size() > 1 && !save.layout;
  Outputs outputs{files_of_levels(output, 1, from_faces ? Layout::faces : save.layout), {}};
  const auto from = [&](std::string_view extension) {
    return has_extension(inputs.front(), extension);
  };
  if (levels != 1 && !holds_cubes(output) &&
      (from(".dds") || from(".ktx") || from(".ktx2") || from(".env"))) {
    outputs.prefixes = {std::filesystem::path(output).replace_extension().string() + "_m"};
  }
  return outputs;
}

std::vector<Flag> FileFlags::around(const std::vector<Flag>& own, std::string_view outputs) {
  return joined({{required(option("inputs", "FILE", inputs,
                                  "A panorama, cross, strip or cube, or six faces")),
                  required(option("-o,--output", "FILE", output, std::string(outputs)))},
                 own,
                 save_flags(save, "rgba16f"),
                 {option("--out-layout", "NAME", save.layout,
                         "Layout of .exr, .hdr and .png: panorama, hcross, vcross, vcross-upright, "
                         "hstrip, vstrip, faces"),
                  rotate_flag(adjustment),
                  toggle("--mirror", adjustment.mirror, "Swap +X and -X, before turning"),
                  option("--exposure", "STOPS", adjustment.exposure_stops,
                         "Each stop doubles the light [0]")},
                 load_flags(load)});
}

}  // namespace pbrbake::cli
