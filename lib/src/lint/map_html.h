#pragma once

#include "lint/reports.h"

namespace pbrbake {

/// The attributes by which report/filters.mjs finds a finding.
[[nodiscard]] std::string filter_attributes(const Finding& finding);
/// Its severity or standing, and a link to its rule.
[[nodiscard]] std::string finding_tags(const Finding& finding);

/// A map in the HTML report, with its pictures and its findings. `footer` is HTML.
[[nodiscard]] std::string map_html(const MapUse& map, const std::vector<const Finding*>& findings,
                                   const std::string& footer);

}  // namespace pbrbake
