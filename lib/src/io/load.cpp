#include "core/report.h"
#include "io/open_environment.h"

namespace pbrbake {

LoadedTexture load_texture(const Inputs& files, const LoadOptions& options,
                           const Context& context) {
  return interpret(decode_all(files, options, context), {options}, context);
}

Environment load_environment(const Inputs& files, const LoadOptions& options,
                             const Context& context) {
  return as_sky(decode_all(files, options, context), options, context).sky;
}

void refuse_atlas(const LoadedTexture& loaded, const std::filesystem::path& file) {
  if (loaded.record && loaded.record->atlas) {
    fail(Fault::unsuitable_input,
         "{} is an atlas for one engine, and cannot be used here.\nUse its source.", file);
  }
}

SkyAndLights as_sky(std::vector<Decoded> pictures, const LoadOptions& options,
                    const Context& context) {
  if (options.layout == Layout::flat)
    fail(Fault::bad_option, "an environment is needed here, not <layout=flat>");
  const std::filesystem::path name = pictures.front().name;
  Wanted wanted{options};
  wanted.needs_environment = wanted.likely_environment = wanted.detect_layout = true;
  wanted.keep_alpha = wanted.whole_stack = false;
  wanted.keep_negative = false;
  Interpreted loaded = interpret(std::move(pictures), wanted, context);
  refuse_atlas(loaded, name);
  if (loaded.record && loaded.record->recipe.edge != Edge::none) {
    warn(context, "baked-edges", "{} was baked with {} edges, but is read as an ordinary cube",
         name, name_of(loaded.record->recipe.edge));
  }
  Image& image = loaded.texture.levels.front();
  if (loaded.texture.shape != Shape::flat)
    return {{loaded.texture.shape, std::move(image), loaded.model_axes}, loaded.lights};
  const bool three_by_two = 2LL * image.width() == 3LL * image.height();
  fail(Fault::ambiguous_input,
       "{} is {}x{}, which is no known layout (2:1 panorama, 4:3 or 3:4 cross, 6:1 or 1:6 "
       "strip).\n{}",
       name, image.width(), image.height(),
       image.width() == image.height()
           ? phrase("If it is one face of a cube, pass all six, with one file as the output. If it "
                    "is an octahedral map, pass <layout=octahedral>.")
       : three_by_two ? phrase("If it is six faces, pass <layout=3x2>. If it is a panorama, pass "
                               "<layout=panorama>.")
                      : phrase("If it is a panorama, pass <layout=panorama>."));
}

}  // namespace pbrbake
