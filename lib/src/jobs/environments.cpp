#include "jobs/environments.h"

#include <fmt/format.h>

#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "io/open_environment.h"
#include "render/surroundings.h"

namespace pbrbake {

LitTexture open_environment(const std::filesystem::path& name, const Context& context) {
  if (std::error_code ignored; !name.has_extension() && !name.has_parent_path() &&
                               !std::filesystem::is_regular_file(name, ignored)) {
    const std::optional<Environment> built_in =
        built_in_environment(lower_case(name.generic_string()), context);
    if (!built_in) {
      fail("--env is '{}', but must be a file or one of {}.{}", name.generic_string(),
           fmt::join(built_in_environments, ", "),
           did_you_mean(name.generic_string(), built_in_environments));
    }
    return {{built_in->shape(), {built_in->image()}}};
  }
  LoadedTexture loaded = load_texture({name}, {.likely_environment = true}, context);
  Texture& texture = loaded.texture;
  refuse_atlas(loaded, name);
  if (texture.shape == Shape::flat) {
    fail(
        "{} is {}x{}, which is no known layout (2:1 panorama, 4:3 or 3:4 cross, 6:1 or 1:6 "
        "strip).\n`pbrbake convert --layout panorama` can make it one.",
        name.generic_string(), texture.levels.front().width(), texture.levels.front().height());
  }
  return {std::move(texture), loaded.lights};
}

}  // namespace pbrbake
