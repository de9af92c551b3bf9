#pragma once

#include <optional>

#include "pbrbake/context.h"
#include "pbrbake/environment.h"

namespace pbrbake {

/// The environments that need no file.
inline constexpr auto built_in_environments =
    std::to_array<std::string_view>({"studio", "daylight", "dusk"});

/// Unset for any other name.
[[nodiscard]] std::optional<Environment> built_in_environment(std::string_view name,
                                                              const Context& context);

}  // namespace pbrbake
