#pragma once

#include "lint/rule.h"
#include "material/copies.h"

namespace pbrbake {

/// What was done about a fault, as a sentence, by its rule and its source's key.
using Mended = std::map<std::pair<std::string_view, std::string>, std::string>;

/// Mends, in the copies of a material's files, those of `faults` that are sure and that leave its
/// look as it is. It warns of the others that a copy could mend.
[[nodiscard]] Mended fix(const LoadedMaterial& loaded,
                         std::span<const std::pair<Finding, Verdict>> faults, const Plane& used,
                         const Settings& settings, Copies& copies, const Context& context);

}  // namespace pbrbake
