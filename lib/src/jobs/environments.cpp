#include "jobs/environments.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "io/open_environment.h"
#include "render/surroundings.h"

namespace pbrbake {

std::optional<LitTexture> as_environment(Decoded picture, const Context& context) {
  const std::filesystem::path name = picture.name;
  Wanted wanted{{.likely_environment = true}};
  wanted.needs_environment = true;
  Interpreted loaded = interpret(std::move(picture), wanted, context);
  refuse_atlas(loaded, name);
  if (loaded.texture.shape == Shape::flat) return std::nullopt;
  return LitTexture{std::move(loaded.texture), loaded.lights};
}

LitTexture open_environment(const Input& input, const Context& context) {
  const std::filesystem::path& name = input.name();
  if (std::error_code ignored; input.texture() == nullptr && !name.has_extension() &&
                               !name.has_parent_path() &&
                               !std::filesystem::is_regular_file(name, ignored)) {
    const std::optional<Environment> built_in =
        built_in_environment(lower_case(name.generic_string()), context);
    if (!built_in) {
      fail(Fault::bad_option, "<env> is '{}', but must be a file or one of {}.{}", name,
           fmt::join(built_in_environments, ", "),
           did_you_mean(name.generic_string(), built_in_environments));
    }
    return {{built_in->shape(), {built_in->image()}}};
  }
  Decoded picture = decode(input, {}, context);
  const int width = picture.levels.front().width();
  const int height = picture.levels.front().height();
  if (std::optional<LitTexture> lit = as_environment(std::move(picture), context))
    return std::move(*lit);
  fail(Fault::ambiguous_input,
       "{} is {}x{}, which is no known layout (2:1 panorama, 4:3 or 3:4 cross, 6:1 or 1:6 "
       "strip).\n`convert` with <layout=panorama> can make it one.",
       name, width, height);
}

}  // namespace pbrbake
