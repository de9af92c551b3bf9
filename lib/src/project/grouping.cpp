#include <algorithm>
#include <map>

#include "core/text.h"
#include "project/discovery.h"
#include "project/name_words.h"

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

  [[nodiscard]] bool has(Role role) const {
    return std::ranges::any_of(entries_,
                               [&](const Entry& entry) { return entry.slot.role == role; });
  }

  [[nodiscard]] const Reading& name() const { return entries_.front().reading; }

  /// Gives each of `others` the maps that it lacks, and keeps those that none lacks.
  void share_with(const std::vector<Group*>& others) {
    std::vector<std::pair<Group*, Entry>> gifts;
    std::erase_if(entries_, [&](const Entry& entry) {
      const std::size_t before = gifts.size();
      for (Group* other : others) {
        if (!other->has(entry.slot.role)) gifts.emplace_back(other, entry);
      }
      return gifts.size() > before;
    });
    for (auto& [other, entry] : gifts) {
      entry.reading.material = other->entries_[0].reading.material;
      other->entries_.push_back(std::move(entry));
    }
  }

  void make_materials(Found& found) {
    reread_letters();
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
  /// Beside an albedo with a clearer name, a single letter likely stands for something else.
  void reread_letters() {
    const auto has_albedo = [&](Guess guess) {
      return std::ranges::any_of(entries_, [&](const Entry& entry) {
        return entry.slot.role == albedo && entry.slot.guess == guess;
      });
    };
    const bool named = has_albedo(Guess::none);
    if (!named && !has_albedo(Guess::letter_d)) return;
    for (Entry& entry : entries_) {
      Slot& slot = entry.slot;
      if (slot.guess == Guess::letter_a) slot.role = opacity;
      if (slot.guess == Guess::letter_b) slot.role = height;
      if (slot.guess == Guess::letter_d && named && !has(specular)) slot.guess = Guess::second_d;
    }
  }

  Material material_around(Entry& first) {
    const fs::path folder = full_path(first.file).parent_path().filename();
    Material material{.name = first.reading.material.empty() ? folder.generic_string()
                                                             : first.reading.material};
    const auto take = [&](Entry* entry) {
      if (entry == nullptr) return;
      entry->taken = true;
      material.maps.push_back(
          {.slot = entry->slot, .source = {entry->file}, .by_name = !entry->reading.by_pattern});
      // `metal` is taken for a role only where the other names bear that out.
      const Reading& reading = entry->reading;
      if (reading.weak && !reading.votes && reading.slots[0].role != metallic)
        material.maps.back().doubt = doubtful_name;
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
                        entry.slot.guess == Guess::none,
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
  /// With the files whose readings are too weak to vote.
  int mentions = 0;
};

/// The reading that most other files agree with. Null if none is to be believed.
const Reading* likeliest(const std::vector<Reading>& readings,
                         std::map<std::string, Votes>& votes) {
  const Reading* best = nullptr;
  std::pair<int, bool> best_merit;
  for (const Reading& reading : readings) {
    const bool bare =
        reading.weak && (&reading == &readings.back() || reading.slots[0].guess == Guess::colour);
    const Votes& cast = votes[reading.key];
    const auto is_own_vote = [&](const Reading& one) {
      return one.votes && one.key == reading.key;
    };
    const int others = cast.files - (std::ranges::any_of(readings, is_own_vote) ? 1 : 0);
    if ((reading.weak && (reading.votes ? cast.mentions < 2 : others == 0)) ||
        (bare && cast.albedos > 0))
      continue;
    if (const std::pair merit(others, !reading.weak); best == nullptr || merit > best_merit) {
      best = &reading;
      best_merit = merit;
    }
  }
  return best;
}

using Groups = std::map<std::string, Group>;

/// A key without its last word, and then without its last two.
std::vector<std::string> shorter_keys(const Reading& reading) {
  std::vector<std::string> keys;
  for (auto start = reading.word_starts.rbegin();
       start != reading.word_starts.rend() && keys.size() < 2; ++start)
    keys.push_back(reading.key.substr(0, *start));
  return keys;
}

std::string last_word(const Reading& reading) {
  return reading.key.substr(reading.word_starts.empty() ? 0 : reading.word_starts.back());
}

/// Makes albedos of names such as `marble_red` beside `marble_normal`, and `rock` beside
/// `rock_01_normal`. It lists the other files that have no role.
void place_nameless(const std::vector<std::pair<fs::path, Reading>>& nameless, Groups& groups,
                    Found& result) {
  std::map<std::string, bool> has_albedo;
  std::map<std::string, std::string> longer_keys;
  for (const auto& [key, group] : groups) {
    has_albedo[key] = group.has(albedo);
    const std::vector<std::string> shorter = shorter_keys(group.name());
    if (!shorter.empty() && !group.has(albedo)) longer_keys.emplace(shorter[0], key);
  }
  for (auto [file, reading] : nameless) {
    bool sibling = has_albedo.contains(reading.key);
    bool lacks_albedo = false;
    for (const std::string& key : shorter_keys(reading)) {
      const auto found = has_albedo.find(key);
      sibling |= found != has_albedo.end();
      lacks_albedo |= found != has_albedo.end() && !found->second;
    }
    reading.slots[0].guess = Guess::colour;
    const bool other_map =
        last_word(reading).size() < 3 || has_word(file.stem().string(), word_lists::other_maps);
    if (!sibling && longer_keys.contains(reading.key)) {
      groups[longer_keys[reading.key]].add(file, reading);
    } else if (lacks_albedo && !other_map) {
      groups[reading.key].add(file, reading);
    } else if (last_word(reading) == "metal") {
      reading.slots = {{.role = metallic, .guess = Guess::normals}};
      result.materials.push_back(
          {.name = reading.material,
           .maps = {{.slot = reading.slots[0], .source = {file}, .by_name = true}}});
    } else {
      result.left_out.push_back({file, "its name does not say what map it is"});
      if (!sibling) result.unrelated.insert(file);
    }
  }
}

/// `king_shared_metallic` and `king_metallic` both serve `king_black` and `king_white`.
void share_maps(Groups& groups) {
  std::map<std::string, std::vector<Group*>> families;
  for (auto& [key, group] : groups) {
    if (!group.has(albedo)) continue;
    for (const std::string& shorter : shorter_keys(group.name()))
      families[shorter].push_back(&group);
  }
  for (auto& [key, group] : groups) {
    if (group.has(albedo)) continue;
    const std::vector<std::string> shorter = shorter_keys(group.name());
    const bool shared = !shorter.empty() && is_among(last_word(group.name()), word_lists::shared);
    group.share_with(families[shared ? shorter[0] : key]);
  }
}

}  // namespace

Found group_by_name(const std::vector<fs::path>& files, const Naming& naming) {
  std::vector<std::vector<Reading>> readings;
  std::map<std::string, Votes> votes;
  for (const fs::path& file : files) {
    const std::vector<Reading>& all = readings.emplace_back(readings_of(file, naming));
    std::map<std::string, Votes> own;
    for (const Reading& reading : all) {
      if (reading.ignored) continue;
      Votes& one = own[reading.key];
      one.files |= static_cast<int>(reading.votes);
      one.albedos |= static_cast<int>(reading.votes && reading.slots[0].role == albedo);
    }
    for (const auto& [key, one] : own) {
      Votes& sum = votes[key];
      sum = {sum.files + one.files, sum.albedos + one.albedos, sum.mentions + 1};
    }
  }

  Found result;
  Groups groups;
  std::vector<std::pair<fs::path, Reading>> nameless;
  for (std::size_t i = 0; i < files.size(); ++i) {
    const Reading* reading = likeliest(readings[i], votes);
    if (reading == nullptr) {
      nameless.emplace_back(files[i], readings[i].back());
    } else if (!reading->ignored) {
      groups[reading->key].add(files[i], *reading);
    }
  }
  place_nameless(nameless, groups, result);
  share_maps(groups);
  for (auto& [key, group] : groups) group.make_materials(result);
  return result;
}

void add_alpha_channels(Material& material) {
  std::vector<Map>& maps = material.maps;
  std::erase_if(maps, [](const Map& map) { return map.slot.is_spare(); });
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
                       .guess = Guess::alpha},
                      map.source});
    }
  }
}

}  // namespace pbrbake
