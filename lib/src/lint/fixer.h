#pragma once

#include "lint/judge.h"
#include "material/copies.h"

namespace pbrbake {

/// Mends the range rules' faults in the copies of a material's files. Returns the rules that they
/// still break, with the sources' keys.
std::set<std::pair<std::string_view, std::string>> fix(LoadedMaterial loaded, const Plane& used,
                                                       const Settings& settings, Copies& copies,
                                                       const Context& context);

}  // namespace pbrbake
