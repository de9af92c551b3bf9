#pragma once

#include "lint/rule.h"
#include "lint/settings.h"

namespace pbrbake {

/// What a verdict comes to under these settings. `off` if it is no finding.
inline Severity severity_of(const Rule& rule, const Verdict& verdict, const Settings& settings) {
  const auto chosen = settings.severities.find(rule.name);
  const Severity most = chosen == settings.severities.end() ? rule.severity : chosen->second;
  if (rule.severity != Severity::error) return verdict.fires ? most : Severity::off;
  if (verdict.fraction > settings.limits.error_share) return most;
  return verdict.fraction > settings.limits.warning_share ? std::min(most, Severity::warning)
                                                          : Severity::off;
}

/// A waiver may name the map's file or its glTF file. Null if there is none.
inline const Waiver* waiver_of(const Rule& rule, const Verdict& verdict, const Material& material,
                               const Settings& settings) {
  const Waiver* waiver = settings.waiver_for(verdict.view->map->source.file, rule.name);
  return waiver != nullptr || material.model_files.empty()
             ? waiver
             : settings.waiver_for(material.model_files.front(), rule.name);
}

}  // namespace pbrbake
