#include "jobs/extracted_lights.h"

#include "filter/lights.h"

namespace pbrbake {

Fields light_fields(int& count, SaveOptions& save) {
  return {field("--extract-lights N", count,
                "Take up to N small, bright sources out of the sky, as directional lights")
              .within(light_counts),
          field("--lights-file FILE", save.lights_file,
                "Also write those lights to a .gltf file, as KHR_lights_punctual")
              .as(PathRole::output_file, {".gltf"})};
}

void extract_into(std::vector<DirectionalLight>& lights, Shape shape, Image& image, int count,
                  const Context& context) {
  const int room = static_cast<int>(light_counts.most) - static_cast<int>(lights.size());
  std::ranges::copy(take_out_lights(shape, image, std::min(count, std::max(room, 0)), context),
                    std::back_inserter(lights));
}

Environment load_sky(const Inputs& files, LoadOptions options, int count,
                     std::vector<DirectionalLight>& lights, const Context& context,
                     const std::optional<ToneMapper>& painted) {
  std::vector<Decoded> pictures =
      painted ? decode_painted(files, options, context) : decode_all(files, options, context);
  SkyAndLights loaded = as_sky(std::move(pictures), options, context);
  lights.insert(lights.end(), loaded.lights.begin(), loaded.lights.end());
  const Shape shape = loaded.sky.shape();
  const bool model_axes = loaded.sky.has_model_axes();
  Image image = std::move(loaded.sky).image();
  if (painted) image = inverse_tone_map(std::move(image), *painted, context);
  extract_into(lights, shape, image, count, naming(files.front(), context));
  return {shape, std::move(image), model_axes};
}

}  // namespace pbrbake
