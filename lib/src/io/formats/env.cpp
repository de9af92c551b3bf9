// Babylon.js's .env: a signature, JSON up to a zero byte, and a PNG or WebP file for each face of
// each level.

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "codec/hdr_in_bytes.h"
#include "core/parallel.h"
#include "core/report.h"
#include "io/formats/env_faces.h"
#include "io/formats/formats.h"
#include "io/formats/gpu_texture.h"
#include "io/json_text.h"

namespace pbrbake {
namespace {

using EnvJson = nlohmann::ordered_json;

/// The 0.8 of Ramp::babylon.
constexpr double lod_scale = 0.8;

/// Babylon's polynomial for irradiance, for one channel. It keeps the constant in the squares. Its
/// files have bands 1 and 2 scaled by ⅔ and ¼ once more than ours, and its loader undoes that.
using Nine = std::array<double, 9>;
constexpr std::array term_names = {"x", "y", "z", "xx", "yy", "zz", "yz", "zx", "xy"};

Nine harmonics_from_terms(const Nine& terms) {
  const auto [x, y, z, xx, yy, zz, yz, zx, xy] = terms;
  const double mean = (xx + yy + zz) / 3;
  return {mean, 1.5 * y, 1.5 * z, 1.5 * x, 4 * xy, 4 * yz, 2 * (zz - mean), 4 * zx, 2 * (xx - yy)};
}

Harmonics harmonics_in(const EnvJson& irradiance) {
  Harmonics harmonics;
  harmonics.coefficients.resize(term_names.size());
  for (int c = 0; c < 3; ++c) {
    Nine values{};
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = irradiance.at(term_names[i]).at(c);
    values = harmonics_from_terms(values);
    for (std::size_t i = 0; i < values.size(); ++i) harmonics.coefficients[i][c] = values[i];
  }
  return harmonics;
}

Decoded read_images(const InputFile& file, const EnvJson& manifest, Bytes body,
                    const Context& context) {
  const EnvJson& images = manifest.at("specular").at("mipmaps");
  const auto width = manifest.at("width").get<std::uint32_t>();
  const Extent extent = checked_extent(
      {width, width, face_count, static_cast<std::uint32_t>(images.size() / face_count)}, context);
  Decoded result{{"env", "rgbd"}, {.cube = true}};
  for (int level = 0; level < extent.levels; ++level) {
    const int size = level_size(extent.width, level);
    Image& faces = result.levels.emplace_back(size, face_count * size);
    for (int face = 0; face < face_count; ++face) {
      const EnvJson& image = images.at(level * face_count + face);
      const Bytes picture = part_of(body, image.at("position").get<std::size_t>(),
                                    image.at("length").get<std::size_t>());
      decode_face(to_image(read_raster(picture, Usage::data, context), false, context), faces,
                  face);
      file.release(picture);
    }
  }
  if (manifest.contains(record_key))
    result.tags.record = parse_record(manifest.at(record_key).get<std::string>(), context);
  if (const EnvJson irradiance = manifest.value("irradiance", EnvJson()); !irradiance.is_null()) {
    const Harmonics harmonics = harmonics_in(irradiance);
    // Beside a cube of irradiance, the polynomial may be left at 0.
    if (!irradiance.contains("irradianceTexture") ||
        harmonics.coefficients[0] != std::array<double, 3>{})
      result.tags.harmonics = harmonics;
  }
  return result;
}

}  // namespace

Decoded read_env(const InputFile& file, const Context& context) {
  const Bytes rest = file.bytes().subspan(env_signature.size());
  const std::size_t end = as_text(rest).find('\0');
  if (end == std::string_view::npos) fail_cut_off();
  try {
    EnvJson manifest = parse_json<EnvJson>(as_text(rest.first(end)));
    make_whole(manifest, {"width", "position", "length"});
    return read_images(file, manifest, rest.subspan(end + 1), context);
  } catch (const EnvJson::exception& error) {
    fail(Fault::damaged, "its manifest is damaged: {}", error.what());
  }
}

Encoded write_env(const TextureOutput& output) {
  const TextureView& cube = output.view();
  const Context& context = output.context;
  if (cube.shape != Shape::cube || !std::has_single_bit(static_cast<unsigned>(cube.width())) ||
      cube.count() != full_level_count(cube.width())) {
    fail(Fault::unsuitable_input,
         "Babylon.js needs a cube whose size is a power of two, with all levels down to "
         "1x1.\n`pbrbake prefilter` makes one, unless <levels> is given.");
  }
  if (!output.options.harmonics) fail(Fault::unsuitable_input, "Babylon.js needs harmonics too");
  const Harmonics& harmonics = *output.options.harmonics;
  if (!has_ggx_ramp(cube.recipe, Ramp::babylon)) {
    warn(context, "preset-mismatch",
         "Babylon.js takes the levels for GGX with <ramp=babylon>, which these are not");
  }
  std::vector<std::string> images(std::size_t{face_count} * cube.count());
  parallel_for(context, static_cast<int>(images.size()), [&](int image, int /*worker*/) {
    images[image] = face_as_png(*cube.levels[image / face_count], image % face_count);
  });

  EnvJson irradiance;
  for (int c = 0; c < 3; ++c) {
    Nine values{};
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = harmonics.coefficients[i][c];
    values = babylon_polynomial(values);
    for (std::size_t i = 0; i < values.size(); ++i) irradiance[term_names[i]].push_back(values[i]);
  }
  EnvJson places = EnvJson::array();
  std::size_t position = 0;
  for (const std::string& image : images) {
    places.push_back({{"length", image.size()}, {"position", position}});
    position += image.size();
  }
  const EnvJson manifest = {{"version", 2},
                            {"width", cube.width()},
                            {"imageType", "image/png"},
                            {"irradiance", irradiance},
                            {"specular", {{"mipmaps", places}, {"lodGenerationScale", lod_scale}}},
                            {record_key, record_text(output.record)}};
  Encoded content(std::string(env_signature) + manifest.dump() + '\0');
  for (std::string& image : images) content.append(std::move(image));
  return content;
}

Nine babylon_polynomial(const Nine& c) {
  return {c[3] / 1.5,
          c[1] / 1.5,
          c[2] / 1.5,
          c[0] + (c[8] - c[6]) / 4,
          c[0] - (c[8] + c[6]) / 4,
          c[0] + c[6] / 2,
          c[5] / 4,
          c[7] / 4,
          c[4] / 4};
}

}  // namespace pbrbake
