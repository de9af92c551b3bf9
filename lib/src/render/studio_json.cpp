#include "render/studio_json.h"

#include <nlohmann/json.hpp>

#include "project/name_words.h"
#include "render/range_faults.h"

namespace pbrbake {
namespace {

nlohmann::json slots_json(const std::vector<Slot>& slots) {
  nlohmann::json list = nlohmann::json::array();
  for (const Slot& slot : slots) {
    list.push_back({{"role", name_of(slot.role)},
                    {"channel", name_of(slot.channel)},
                    {"greenDown", slot.green_down},
                    {"guess", name_of(slot.guess)}});
  }
  return list;
}

}  // namespace

nlohmann::json naming_json(const Naming& naming) {
  nlohmann::json json = {{"distinctLength", distinct_length},
                         {"greenDown", naming.green_down.value_or(false)},
                         {"smoothnessInNormals", nullptr},
                         {"patterns", nlohmann::json::array()}};
  if (naming.smoothness_in_normals) json["smoothnessInNormals"] = *naming.smoothness_in_normals;
  for (const auto& [word, meaning] : role_words())
    json["words"][word] = {{"slots", slots_json(meaning.slots)}, {"trust", name_of(meaning.trust)}};
  for (const auto& [name, words] : word_lists::by_name) json["lists"][name] = words;
  for (const auto& [pattern, slots] : naming.patterns)
    json["patterns"].push_back({{"pattern", pattern}, {"slots", slots_json(slots)}});
  return json;
}

nlohmann::json rules_json(const Settings& settings) {
  nlohmann::json json = {{"metalByLuminance", settings.limits.metal_by_luminance}};
  for (const Threshold& threshold : thresholds)
    json["limits"][threshold.key] = settings.limits.*threshold.value;
  json["severities"] = nlohmann::json::object();
  for (const Rule* rule : previewed_rules()) {
    if (const auto chosen = settings.severities.find(rule->name);
        chosen != settings.severities.end())
      json["severities"][rule->name] = name_of(chosen->second);
  }
  return json;
}

}  // namespace pbrbake
