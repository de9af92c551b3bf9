// It fails to compile if a released name is gone, a member has another type or place, a function
// no longer takes its arguments, or an enum's value has moved.

#include <type_traits>

#include "pbrbake/bake_material.h"
#include "pbrbake/bokeh.h"
#include "pbrbake/brdf_table.h"
#include "pbrbake/build.h"
#include "pbrbake/calibrate.h"
#include "pbrbake/chart.h"
#include "pbrbake/commands.h"
#include "pbrbake/compare.h"
#include "pbrbake/context.h"
#include "pbrbake/cubemapgen.h"
#include "pbrbake/edit.h"
#include "pbrbake/encode.h"
#include "pbrbake/environment.h"
#include "pbrbake/error.h"
#include "pbrbake/grading.h"
#include "pbrbake/hair.h"
#include "pbrbake/image.h"
#include "pbrbake/io.h"
#include "pbrbake/irradiance.h"
#include "pbrbake/jobs.h"
#include "pbrbake/lights.h"
#include "pbrbake/lint.h"
#include "pbrbake/material.h"
#include "pbrbake/material_jobs.h"
#include "pbrbake/mesh.h"
#include "pbrbake/names.h"
#include "pbrbake/prefilter.h"
#include "pbrbake/preset.h"
#include "pbrbake/preview.h"
#include "pbrbake/probes.h"
#include "pbrbake/program.h"
#include "pbrbake/rain.h"
#include "pbrbake/recipe.h"
#include "pbrbake/scene_jobs.h"
#include "pbrbake/shading.h"
#include "pbrbake/sky.h"
#include "pbrbake/texture.h"
#include "pbrbake/texture_jobs.h"
#include "pbrbake/tracing.h"
#include "pbrbake/version.h"
#include "pbrbake/volume.h"

namespace pbrbake::kept {

/// A value of this type, for calls that are never made.
template <typename Type>
Type a();

#define HAS(...) static_assert(!std::is_same_v<decltype(__VA_ARGS__), std::nullptr_t>);
/// A member that named pictures now takes textures too, and still takes and gives their paths.
template <typename Member, typename Released>
constexpr bool stands_for =
    std::is_same_v<Member, Released> ||
    ((std::is_same_v<Member, Input> || std::is_same_v<Member, Inputs> ||
      std::is_same_v<Member, std::optional<Input>>) &&
     std::is_convertible_v<Released, Member> && std::is_convertible_v<Member, Released>);
#define MEMBER(name, ...) static_assert(stands_for<decltype(name), __VA_ARGS__>);
#define ENUM(name, number) static_assert(static_cast<int>(name) == (number));

#include "compatibility/release-2/headers.inc"

}  // namespace pbrbake::kept
