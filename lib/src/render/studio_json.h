#pragma once

#include <nlohmann/json_fwd.hpp>

#include "project/settings.h"

/// The tables by which the viewer's page names and judges pictures. viewer/content.mjs has their
/// types.
namespace pbrbake {

/// The words of names, and the settings' own ways of naming.
[[nodiscard]] nlohmann::json naming_json(const Naming& naming);

/// The thresholds, and the most that each previewed rule may give.
[[nodiscard]] nlohmann::json rules_json(const Settings& settings);

}  // namespace pbrbake
