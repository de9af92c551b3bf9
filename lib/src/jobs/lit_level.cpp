#include "jobs/lit_level.h"

#include <fmt/ranges.h>
#include "core/hash.h"
#include "io/open_environment.h"
#include "project/model_materials.h"
#include "sphere/adjustment.h"

namespace pbrbake {
namespace {

SkyAndLights read_level_sky(const Input& sky, const Context& context) {
  try {
    return as_sky(decode_all({sky}, {}, context), {}, context);
  } catch (const Error& error) {
    // The commands that trace have no options for reading the sky.
    Diagnostic cause = error.diagnostic();
    if (!cause.options().empty())
      cause.advice += " Only `convert` takes that, so convert the sky first.";
    throw Error(cause);
  }
}

/// A panorama lies as in Blender and three.js: its middle at +X, and +Z to the right of that.
Adjustment placed_in_level(const Environment& sky, const Adjustment& adjustment) {
  check_adjustment(adjustment);
  if (sky.shape() != Shape::panorama || sky.has_model_axes()) return adjustment;
  return one_after_another({.mirror = true, .yaw_degrees = 90}, adjustment);
}

}  // namespace

Fields trace_fields(TraceOptions& options, int usual_samples) {
  return {field("--sky FILE", options.sky, "A panorama or a cube that lights the model"),
          field("--samples N", options.samples, "Paths for each texel or point, on average")
              .within({1, 1 << 24})
              .by_default(usual_samples)};
}

Fields content_fields(LightContent& content) {
  return {field("--content NAME", content, "Which light to bake"),
          toggle("--no-direct", content, LightContent::indirect, "The same as --content indirect")};
}

LitLevel::LitLevel(Model model, const TraceOptions& options, const Adjustment& adjustment,
                   bool needs_light, const Context& context)
    : options_(options),
      materials_(materials_of(model, context)),
      surfaces_(load_level_materials(model, materials_, context)),
      sky_(options.sky ? std::optional(read_level_sky(*options.sky, context)) : std::nullopt),
      adjustment_(sky_ ? placed_in_level(sky_->sky, adjustment) : adjustment),
      geometry_(std::move(model), std::move(surfaces_)),
      tracer_(geometry_, sky_, adjustment_, context) {
  if (!sky_ && adjustment != Adjustment{})
    fail(Fault::bad_option, "<rotate>, <mirror> and <exposure> are for the <sky>");
  if (needs_light && !tracer_.has_light()) {
    fail(Fault::unsuitable_input,
         "{} has no light: no emissive material and no KHR_lights_punctual.\nPass <sky=FILE>{}.",
         geometry_.model().mesh.files.front(),
         sky_ ? " with a sky that is not black" : ", or export it with its lights");
  }
}

Cubemap LitLevel::sky_cube(int size, const Context& context) const {
  return sky_ ? adjusted_cube(sky_->sky, size, adjustment_, context) : Cubemap(size);
}

std::vector<fs::path> LitLevel::files() const {
  std::vector<fs::path> files = model().mesh.files;
  if (options_.sky) files.push_back(options_.sky->name());
  for (const Material& material : materials_)
    std::ranges::copy(files_of(material), std::back_inserter(files));
  std::ranges::sort(files);
  files.erase(std::ranges::unique(files).begin(), files.end());
  return files;
}

std::string LitLevel::hash() const {
  std::vector<std::string> parts;
  for (const fs::path& file : files()) {
    if (!options_.sky || file != options_.sky->name()) parts.push_back(hash_of_file(file));
  }
  // The folder that the files lie in must not count.
  std::ranges::sort(parts);
  if (sky_) {
    const std::span<const float> values = sky_->sky.image().values();
    parts.push_back(hash_of({reinterpret_cast<const char*>(values.data()), values.size_bytes()}));
    parts.push_back(record_text({.lights = sky_->lights}));
  }
  const auto [mirror, roll, pitch, yaw, stops] = adjustment_;
  return hash_of(
      fmt::format("{} {} {} {} {} {}", fmt::join(parts, " "), mirror, roll, pitch, yaw, stops));
}

}  // namespace pbrbake
