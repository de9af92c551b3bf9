#include "jobs/shared_fields.h"

#include <iostream>

#include "io/colour_tags.h"
#include "project/file_list.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

/// From FILE or FILE:CHANNEL.
MapChoice map_choice(std::string role, const std::string& text) {
  const bool channel = text.size() > 2 && text[text.size() - 2] == ':';
  return {std::move(role), text.substr(0, text.size() - (channel ? 2 : 0)),
          channel ? text.substr(text.size() - 1) : ""};
}

}  // namespace

Fields level_fields(int& levels) {
  return {field("--levels M", levels, "Keep only the first M levels").by_default("all"),
          toggle("--no-mips", levels, 1, "The same as --levels 1")};
}

Fields water_fields(WetOptions& options) {
  return {field("--wetness,--level W", options.level, "How wet the surface is").within(zero_to_one),
          field("--flood F", options.flood, "How much water stands where the height map is low")
              .within(zero_to_one)};
}

Fields load_fields(LoadOptions& options) {
  return {field("--layout NAME", options.layout, "The input's layout").by_default("detected"),
          field("--transfer NAME", options.transfer, "How the input's colour is encoded")
              .by_default("srgb for integers, linear for floats"),
          field("--transfer-scale S", options.transfer_scale,
                "Multiplies the decoded colour, as RGBM's range does")
              .within({1e-30, 1e30})
              .by_default("to suit the transfer"),
          field("--alpha NAME", options.alpha, "How the input's colour relates to its alpha")
              .by_default("as the file says"),
          field("--layer NAME", options.layer,
                "The layer or part of an OpenEXR file, or the number of an array's layer")
              .by_default("the main one"),
          field("--salvage", options.salvage, "Read what is whole of a damaged file")};
}

Fields save_fields(SaveOptions& options, std::string_view usual_format) {
  return {format_field(options.encoding, usual_format),
          quality_field(options.encoding),
          rdo_field(options.encoding),
          field("--range-scale S", options.encoding.range_scale,
                "Store values divided by S, in formats that end at 1")
              .by_default("to suit the format and the input"),
          clip_field(options.encoding),
          field("--dx10", options.dx10, "Always give .dds the DX10 header, which can say sRGB"),
          field("--zstd LEVEL", options.zstd_level, "Supercompression of .ktx2, 0 for none")
              .by_default(fmt::format("{}; {} for uastc-hdr; {} with --rdo", default_zstd_level,
                                      uastc_zstd_level, rdo_zstd_level))};
}

Fields tone_fields(ToneMapper& mapper) {
  return {field("--tone-scale A", mapper.scale, "The tone mapper to undo is A*x/(x + B)"),
          field("--tone-knee B", mapper.knee, "The B of that tone mapper")};
}

Fields adjustment_fields(Adjustment& adjustment) {
  const auto rotate = [&adjustment](const Value& value) {
    std::vector<double> angles = std::get<std::vector<double>>(value);
    if (angles.size() > 3) fail(Fault::bad_option, "at most three angles: yaw, pitch and roll");
    angles.resize(3);
    adjustment.yaw_degrees = angles[0];
    adjustment.pitch_degrees = angles[1];
    adjustment.roll_degrees = angles[2];
  };
  return {field("--rotate YAW[,PITCH[,ROLL]]", ValueKind::numbers,
                "Turn the environment, in degrees", rotate),
          field("--mirror", adjustment.mirror, "Swap +X and -X, before turning"),
          field("--exposure STOPS", adjustment.exposure_stops, "Each stop doubles the light")};
}

Fields placement_fields(SaveOptions& save, Adjustment& adjustment) {
  return Fields{field("--out-layout NAME", save.layout, "The output's layout, if it is a picture")
                    .by_default("the input's, or hcross for a new cube")} +
         adjustment_fields(adjustment);
}

Fields material_fields(MaterialSources& sources) {
  Field map =
      field("--map ROLE=FILE[:CHANNEL]", ValueKind::path, "Say what a file is. May be repeated",
            [&sources](const Value& value) {
              const std::string text = to_text(value);
              const std::size_t equals = text.find('=');
              if (equals >= text.size() - 1)
                fail(Fault::bad_option, "ROLE=FILE, or ROLE=FILE:CHANNEL");
              sources.maps.push_back(map_choice(text.substr(0, equals), text.substr(equals + 1)));
            })
          .as(PathRole::file);
  map.repeats = true;
  map.load = [&sources] {
    std::vector<Value> files(sources.maps.size());
    for (std::size_t i = 0; i < files.size(); ++i)
      files[i] = sources.maps[i].file.name().generic_string();
    return files;
  };
  map.attach = [&sources](const Input& texture) {
    return std::ranges::count_if(sources.maps,
                                 [&](MapChoice& one) { return attach_to(one.file, texture); }) > 0;
  };
  return {field("paths PATH", sources.paths,
                "Folders, pictures, models, engines' materials, or - for a list on stdin")
              .as(PathRole::file_or_folder)
              .referring(),
          map, settings_field(sources.settings)};
}

Field map_field(std::string_view flag, MaterialSources& sources, std::string role,
                std::string help) {
  return field(fmt::format("{} FILE[:CHANNEL]", flag), ValueKind::path, std::move(help),
               [&sources, role = std::move(role)](const Value& value) {
                 sources.maps.push_back(map_choice(role, to_text(value)));
               });
}

MaterialSources listed_sources(MaterialSources sources, bool may_be_none) {
  // A mask alone is no material.
  const auto is_map = [](const MapChoice& map) {
    return parse_slot(map.role, "").role < Role::mask;
  };
  if (sources.paths.empty() && std::ranges::none_of(sources.maps, is_map) && !may_be_none) {
    fail(Fault::bad_option,
         "no material is named.\nGive a folder, files, or - for a list on stdin.");
  }
  for (const fs::path& path : std::exchange(sources.paths, {})) {
    const auto more =
        path == "-" ? parse_file_list(std::string(std::istreambuf_iterator<char>(std::cin), {}))
                    : std::vector{path};
    sources.paths.insert(sources.paths.end(), more.begin(), more.end());
  }
  return sources;
}

void protect(SaveOptions& save, const Inputs& inputs) {
  for (const Input& input : inputs) {
    if (input.texture() == nullptr) save.inputs.push_back(input.name());
  }
}

Wanted wanted_by_name(const fs::path& name, const LoadOptions& options) {
  Wanted wanted{options};
  if (const Usage named = usage_from_name(name); named != Usage::colour)
    wanted.likely_usage = named;
  wanted.keep_alpha = wanted.whole_stack = true;
  wanted.separate_alpha |= !alpha_may_be_opacity(name);
  return wanted;
}

std::vector<Decoded> decode_painted(const Inputs& inputs, LoadOptions& options,
                                    const Context& context) {
  const bool stated = options.transfer.has_value();
  options.transfer = options.transfer.value_or(Transfer::linear);
  std::vector<Decoded> pictures = decode_all(inputs, options, context);
  for (Decoded& picture : pictures) {
    if (!stated) reading_file(picture.name, [&] { repaint_in_srgb(picture, context); });
  }
  return pictures;
}

std::string extension_for(const SaveOptions& save, std::string_view usual) {
  const Container* container = find_container(fmt::format("name{}", usual));
  const auto format = save.encoding.format;
  if (save.zstd_level || format == TexelFormat::uastc_hdr ||
      (format && packing_of(*format).codec->is_astc() && usual != ".ktx"))
    return ".ktx2";
  if (save.layout && save.layout != Layout::octahedral &&
      (container == nullptr || container->holds_cubes()))
    return ".exr";
  if (save.dx10 || (format && (container == nullptr || !container->holds(*format)))) return ".dds";
  return std::string(container == nullptr ? ".exr" : usual);
}

Shape choose_shape(const fs::path& output, const LoadedTexture& input, SaveOptions& save) {
  if (output.empty() ? !save.layout
                     : container_of(output).holds_cubes() && save.layout != Layout::octahedral)
    return input.texture.shape == Shape::flat ? Shape::flat : Shape::cube;
  if (!save.layout) save.layout = input.layout;
  if (save.layout == Layout::flat) return Shape::flat;
  return save.layout == Layout::panorama ? Shape::panorama : Shape::cube;
}

}  // namespace pbrbake
