#include <algorithm>
#include <map>

#include "material/discovery.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum Role;

struct Entry {
  fs::path file;
  Reading reading;
  Slot slot;
  bool taken = false;
};

/// The files of one material's name.
class Group {
 public:
  void add(const fs::path& file, const Reading& reading) {
    for (const Slot& slot : reading.slots) entries_.push_back({file, reading, slot});
  }

  void make_materials(Found& found) {
    std::ranges::stable_sort(entries_, {}, [](const Entry& entry) {
      return std::tuple(entry.slot.role, entry.reading.diffuse, entry.slot.green_down);
    });
    for (Entry& entry : entries_) {
      if (entry.taken) continue;
      if (entry.slot.role == specular && entry.reading.slots.size() == 1 && has(metallic) &&
          has(albedo)) {
        found.left_out.push_back(
            {entry.file, "beside a metallic map, a specular map is a level and not F0"});
      } else {
        found.materials.push_back(material_around(entry));
      }
    }
  }

 private:
  [[nodiscard]] bool has(Role role) const {
    return std::ranges::any_of(entries_,
                               [&](const Entry& entry) { return entry.slot.role == role; });
  }

  Material material_around(Entry& first) {
    const fs::path folder = full_path(first.file).parent_path().filename();
    Material material{.name = first.reading.material.empty() ? folder.string()
                                                             : first.reading.material};
    const auto take = [&](Entry* entry) {
      if (entry == nullptr) return;
      entry->taken = true;
      material.maps.push_back({entry->slot, {entry->file}});
    };
    take(&first);
    const Role role = first.slot.role;
    // A diffuse map beside a base colour is the other workflow's.
    const bool by_f0 = role == specular || !has(metallic) ||
                       (first.reading.diffuse && !entries_[0].reading.diffuse && has(specular));
    // An albedo or a smoothness means little without these, so versions of one share them.
    if (role == albedo || role == roughness || role == smoothness)
      take(best(first, material, {by_f0 ? specular : metallic}, true));
    if (role == metallic || (role == specular && !has(metallic)))
      take(best(first, material, {albedo}, true));
    if (role <= metallic) take(best(first, material, {opacity}, true));
    if (role < roughness) {
      take(best(first, material,
                by_f0 ? std::vector{smoothness, roughness} : std::vector{roughness, smoothness},
                role == albedo));
    }
    for (const Role other : {normal, occlusion, height, emissive}) {
      if (role < other) take(best(first, material, {other}, other == height));
    }
    add_alpha_channels(material);
    return material;
  }

  Entry* best(const Entry& first, const Material& material, const std::vector<Role>& roles,
              bool shared) {
    const auto merit = [&](const Entry& entry) {
      const bool same_file = std::ranges::any_of(
          material.maps, [&](const Map& map) { return map.source.file == entry.file; });
      return std::array{entry.reading.variant == first.reading.variant,
                        !entry.slot.tentative,
                        same_file,
                        entry.slot.role == roles[0],
                        entry.file.extension() == first.file.extension(),
                        !entry.taken};
    };
    Entry* found = nullptr;
    for (Entry& entry : entries_) {
      if (std::ranges::count(roles, entry.slot.role) == 0 || (entry.taken && !shared)) continue;
      const std::string& number = entry.reading.number;
      if (!number.empty() && !first.reading.number.empty() && number != first.reading.number)
        continue;
      const auto of_other_workflow = [&](const Slot& slot) {
        return (slot.role == specular || slot.role == metallic) && material.maps.size() > 1 &&
               slot.role != material.maps[1].slot.role;
      };
      if (roles.size() > 1 && first.slot.role == albedo &&
          std::ranges::any_of(entry.reading.slots, of_other_workflow))
        continue;
      if (found == nullptr || merit(entry) > merit(*found)) found = &entry;
    }
    return found;
  }

  std::vector<Entry> entries_;
};

/// How many files could belong to each material, and how many of those surely to its albedo.
struct Votes {
  int files = 0;
  int albedos = 0;
};

/// The reading that most other files agree with. Null if none is to be believed.
const Reading* likeliest(const std::vector<Reading>& readings,
                         std::map<std::string, Votes>& votes) {
  const Reading* best = nullptr;
  std::pair<int, bool> best_merit;
  for (const Reading& reading : readings) {
    const bool bare = reading.weak && &reading == &readings.back();
    const Votes& cast = votes[reading.key];
    const int others = cast.files - (reading.weak && !reading.leading ? 0 : 1);
    if ((reading.weak && others == 0) || (bare && cast.albedos > 0)) continue;
    if (const std::pair merit(others, !reading.weak); best == nullptr || merit > best_merit) {
      best = &reading;
      best_merit = merit;
    }
  }
  return best;
}

}  // namespace

Found group_by_name(const std::vector<fs::path>& files, const Naming& naming) {
  std::vector<std::vector<Reading>> readings;
  std::map<std::string, Votes> votes;
  for (const fs::path& file : files) {
    const std::vector<Reading>& all = readings.emplace_back(readings_of(file, naming));
    std::map<std::string, bool> keys;
    for (const Reading& reading : all) {
      if (reading.ignored || (reading.weak && !reading.leading)) continue;
      keys[reading.key] |= reading.slots[0].role == albedo;
    }
    for (const auto& [key, is_albedo] : keys)
      votes[key] = {votes[key].files + 1, votes[key].albedos + (is_albedo ? 1 : 0)};
  }

  Found result;
  std::map<std::string, Group> groups;
  for (std::size_t i = 0; i < files.size(); ++i) {
    const Reading* reading = likeliest(readings[i], votes);
    if (reading == nullptr) {
      result.left_out.push_back({files[i], "its name does not say what map it is"});
    } else if (!reading->ignored) {
      groups[reading->key].add(files[i], *reading);
    }
  }
  for (auto& [key, group] : groups) group.make_materials(result);
  return result;
}

void add_alpha_channels(Material& material) {
  std::vector<Map>& maps = material.maps;
  std::erase_if(
      maps, [](const Map& map) { return map.slot.tentative && map.slot.channel == Channel::a; });
  const auto has = [&](auto test) { return std::ranges::any_of(maps, test); };
  const bool gloss =
      has([](const Map& map) { return map.slot.role == roughness || map.slot.role == smoothness; });
  for (const Map& map : std::vector(maps)) {
    const Role role = map.slot.role;
    const bool in_use = has([&](const Map& other) {
      return other.source.file == map.source.file && other.slot.channel == Channel::a;
    });
    if (in_use || map.slot.channel != Channel::all) continue;
    if (role == albedo || (!gloss && (role == specular || role == metallic || role == normal))) {
      maps.push_back({{.role = role == albedo ? opacity : smoothness,
                       .channel = Channel::a,
                       .tentative = true},
                      map.source});
    }
  }
}

}  // namespace pbrbake
