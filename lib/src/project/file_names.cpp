#include "project/file_names.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "core/patterns.h"
#include "core/report.h"
#include "core/text.h"
#include "core/wording.h"
#include "io/decoded.h"
#include "io/output_names.h"
#include "pbrbake/material.h"
#include "project/name_words.h"

namespace pbrbake {
namespace {

using enum Role;
using enum Channel;

struct Word {
  std::string text;
  std::size_t start;  ///< In the name.
  bool after_separator;
  bool resolution = false;
};

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
bool is_capital(char c) {
  return c >= 'A' && c <= 'Z';
}
bool is_small(char c) {
  return (c >= 'a' && c <= 'z') || (c & 0x80) != 0;
}

/// The length of the hash that `text` starts with, or 0. Exporters put one into their names.
std::size_t hash_length(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of("_-. "));
  if (word.size() < 8 || word.find_first_not_of("0123456789abcdefABCDEF") != word.npos) return 0;
  int turns = 0;
  for (std::size_t i = 1; i < word.size(); ++i)
    turns += is_digit(word[i]) != is_digit(word[i - 1]) ? 1 : 0;
  return turns > 2 ? word.size() : 0;
}

/// Splits at separators, between letters and digits, and before the capital that starts a word.
std::vector<Word> split_words(const std::string& name) {
  std::vector<Word> words;
  char before = '_';
  for (std::size_t i = 0; i < name.size(); before = name[i++]) {
    const char c = name[i];
    if (!is_digit(c) && !is_capital(c) && !is_small(c)) continue;
    const bool starts = !is_digit(before) && !is_capital(before) && !is_small(before);
    if (const std::size_t length = starts ? hash_length(name.substr(i)) : 0; length > 0) {
      words.push_back({name.substr(i, length), i, true});
      i += length - 1;
      continue;
    }
    const bool goes_on = is_digit(c)          ? is_digit(before)
                         : is_capital(before) ? is_small(c) || !is_small(name[i + 1])
                                              : is_small(before) && is_small(c);
    if (!goes_on) words.push_back({"", i, before == '_' || before == '-'});
    words.back().text += c;
  }
  return words;
}

/// In lower case, and with the resolutions marked.
std::vector<Word> words_of(const std::string& name) {
  std::vector<Word> words = split_words(name);
  for (Word& word : words) word.text = lower_case(word.text);
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    if (is_among(words[i].text + words[i + 1].text, word_lists::glued_tags))
      words[i].text += std::exchange(words[i + 1].text, "");
  }
  if (!words.empty() && is_among(words.back().text, word_lists::glued_maps)) {
    Word& last = words.back();
    last.text.resize(last.text.size() - 3);
    words.push_back({"map", last.start + last.text.size(), false});
  }
  std::erase_if(words, [](const Word& word) { return word.text.empty(); });
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto number = static_cast<unsigned>(parse_number<int>(words[i].text).value_or(0));
    if (number == 0 || words[i].text[0] == '0') continue;
    const std::string next =
        i + 1 < words.size() && !words[i + 1].after_separator ? words[i + 1].text : "";
    words[i].resolution =
        (next == "k" && number <= 32) ||
        (number >= 128 && std::has_single_bit(number) &&
         (number != 1024 || i == 0 || name[words[i].start - 1] != '.') &&
         (i == 0 || std::isalnum(static_cast<unsigned char>(name[words[i].start - 1])) == 0 ||
          words[i - 1].resolution));
    if (words[i].resolution && is_among(next, "k x px")) words[++i].resolution = true;
  }
  return words;
}

bool is_udim(const Word& word) {
  return !word.resolution && word.text.size() == 4 && word.text[0] == '1';
}

/// Such words may follow the role.
bool is_tag(const Word& word) {
  return word.resolution || std::ranges::all_of(word.text, is_digit) ||
         is_among(word.text, word_lists::tags);
}

/// The reading in which the words from `first` up to `end` name the material.
Reading reading_with(const std::string& name, const std::vector<Word>& words, std::size_t first,
                     std::size_t end, std::vector<Slot> slots) {
  Reading reading{.slots = std::move(slots)};
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Word& word = words[i];
    const bool inside = i >= first && i < end;
    if (inside && !word.resolution) {
      reading.material =
          name.substr(words[first].start, word.start + word.text.size() - words[first].start);
    }
    if (inside ? !word.resolution : is_udim(word)) {
      if (!reading.key.empty()) reading.word_starts.push_back(reading.key.size());
      reading.key += is_digit(word.text[0]) ? '#' + word.text : word.text;
      if (!inside) reading.material += "." + word.text;
    } else if (word.resolution || is_digit(word.text[0])) {
      reading.variant += word.text;
      if (!word.resolution && (i + 1 == words.size() || words[i + 1].text != "bit"))
        reading.number += word.text;
    }
  }
  return reading;
}

std::optional<Reading> read_by_pattern(const std::filesystem::path& file, const NamePattern& rule) {
  const std::string& pattern = rule.pattern;
  const std::size_t star = pattern.find('*');
  for (const std::string& name : {file.filename().string(), file.stem().string()}) {
    if (name.size() + 1 < pattern.size() ||
        !matches_name(pattern, name, {.any_case = true, .hidden = true}))
      continue;
    std::string material = name.substr(star, name.size() + 1 - pattern.size());
    if (pattern.ends_with('*')) material = std::filesystem::path(material).stem().string();
    const std::vector<Word> words = words_of(material);
    Reading reading = reading_with(material, words, 0, words.size(), rule.slots);
    reading.ignored = rule.slots.empty();
    reading.by_pattern = true;
    return reading;
  }
  return std::nullopt;
}

class NameReader {
 public:
  NameReader(std::string name, const Naming& naming)
      : name_(std::move(name)), words_(words_of(name_)), naming_(naming) {}

  std::vector<Reading> read() && {
    for (std::size_t end = words_.size(); end > 0; --end) {
      add_roles_ending_at(end);
      if (!is_tag(words_[end - 1])) {
        add_glued_role(end);
        break;
      }
    }
    if (std::ranges::none_of(readings_, &Reading::votes)) add_role_before_last_word();
    for (std::size_t end = std::min<std::size_t>(words_.size(), 3); end > 0; --end) {
      const std::string text = joined(0, end);
      if (text.size() >= distinct_length && end < words_.size())
        add(text, end, words_.size(), true);
    }
    readings_.push_back(reading_with(name_, words_, 0, words_.size(), {{albedo}}));
    readings_.back().weak = true;
    readings_.back().votes = false;
    readings_.back().sure = false;
    return std::move(readings_);
  }

 private:
  [[nodiscard]] std::string joined(std::size_t first, std::size_t end) const {
    std::string text;
    for (std::size_t i = first; i < end; ++i) text += words_[i].text;
    return text;
  }

  void add_roles_ending_at(std::size_t end) {
    for (std::size_t first = end - std::min<std::size_t>(end, 4); first < end; ++first) {
      const std::string text = joined(first, end);
      if (text.size() == 1 && (first == 0 || !words_[first].after_separator)) continue;
      // A sheen's colour and its like are no albedo.
      if (first > 0 && text.starts_with("col") &&
          is_among(words_[first - 1].text, word_lists::other_colours))
        continue;
      // In rusty_metal and rusty_metal_roughness, metal is more likely what the picture shows.
      const std::size_t count = readings_.size();
      add(text, 0, first,
          words_[first].text == "metal" && (first + 1 == end || words_[first + 1].after_separator));
      if (readings_.size() > count) {
        readings_.back().role_place = {words_[first].start,
                                       words_[end - 1].start + words_[end - 1].text.size()};
      }
    }
  }

  /// As in wood_albedo_dark, which is a version of wood_albedo.
  void add_role_before_last_word() {
    if (words_.size() < 3 || is_among(words_.back().text, word_lists::no_versions)) return;
    const std::size_t at = words_.size() - 2;
    for (const std::size_t first : {at - 1, at}) {
      const std::string role = joined(first, at + 1);
      if (first == 0 || !is_among(role, word_lists::albedos_with_versions)) continue;
      // The last word may also be a role of its own, as in wood_albedo_a for its alpha.
      const Guess guess = readings_.empty() ? Guess::none : Guess::letter_a;
      add(role, 0, first, true);
      readings_.back().votes = true;
      readings_.back().slots[0].guess = guess;
    }
  }

  /// As in WALLALBEDO.
  void add_glued_role(std::size_t end) {
    const Word whole = words_[end - 1];
    if (is_among(whole.text, word_lists::no_glued_roles)) return;
    for (std::size_t cut = 1; cut + distinct_length <= whole.text.size(); ++cut) {
      words_[end - 1].text = whole.text.substr(0, cut);
      add(whole.text.substr(cut), 0, end, false);
    }
    words_[end - 1] = whole;
  }

  void add(const std::string& role, std::size_t first, std::size_t end, bool weak) {
    const auto found = role_words().find(role);
    if (found == role_words().end()) return;
    const auto& [slots, trust] = found->second;
    if (trust != Trust::sure && end == 0 && role.size() < 3) return;
    Reading& reading = readings_.emplace_back(reading_with(name_, words_, first, end, slots));
    const bool capitals =
        end < words_.size() && std::ranges::all_of(name_.substr(words_[end].start, 2), is_capital);
    reading.weak =
        weak || trust == Trust::beside_others || (trust == Trust::short_word && !capitals);
    reading.votes = !reading.weak || first > 0 || trust == Trust::short_word;
    reading.sure = !weak && trust == Trust::sure;
    reading.diffuse = role.starts_with('d');
    if (!role.ends_with("gl") && !slots[0].green_down) take_default_green(reading);
  }

  void take_default_green(Reading& reading) const {
    Slot& slot = reading.slots[0];
    slot.green_down = naming_.green_down.value_or(false) && slot.role == normal;
    slot.green_unknown = !naming_.green_down;
  }

  std::string name_;
  std::vector<Word> words_;
  const Naming& naming_;
  std::vector<Reading> readings_;
};

}  // namespace

std::vector<Reading> readings_of(const std::filesystem::path& file, const Naming& naming) {
  for (const NamePattern& pattern : naming.patterns) {
    if (const std::optional<Reading> reading = read_by_pattern(file, pattern)) return {*reading};
  }
  // Poliigon ends every name with the workflow, as in Steel_COL_2K_METALNESS.
  const std::string stem = file.stem().string();
  if (const std::vector<Word> words = words_of(stem);
      words.size() > 2 && words[words.size() - 2].resolution &&
      is_among(words.back().text, word_lists::workflows)) {
    std::vector<Reading> readings = NameReader(stem.substr(0, words.back().start), naming).read();
    for (Reading& reading : readings) {
      reading.variant += words.back().text;
      reading.diffuse = words.back().text == "specular";
    }
    if (!readings.front().weak) return readings;
  }
  return NameReader(stem, naming).read();
}

std::optional<Role> named_role(const std::filesystem::path& file) {
  for (const Reading& reading : readings_of(file, {})) {
    if (reading.sure) return reading.slots[0].role;
  }
  return std::nullopt;
}

std::optional<Usage> named_usage(const std::filesystem::path& file) {
  const std::optional<Role> role = named_role(file);
  return role ? std::optional(usage_for(*role)) : std::nullopt;
}

Usage usage_from_name(const std::filesystem::path& file) {
  return named_usage(file).value_or(Usage::colour);
}

bool alpha_may_be_opacity(const std::filesystem::path& file) {
  for (const Reading& reading : readings_of(file, {})) {
    if (!reading.sure) continue;
    return std::ranges::none_of(reading.slots, [](const Slot& slot) {
      return slot.role == Role::specular ||
             (slot.channel == Channel::a && slot.role != Role::opacity);
    });
  }
  return true;
}

std::filesystem::path with_role(const std::filesystem::path& file, std::string_view word) {
  std::string stem = file.stem().string();
  const std::vector<Reading> readings = readings_of(file, {});
  auto chosen = std::ranges::find(readings, false, &Reading::weak);
  // Of the doubtful words, only `metal` is more often a role than part of a name.
  if (chosen == readings.end())
    chosen = has_word(stem, "metal") ? readings.begin() : readings.end() - 1;
  if (const auto place = chosen->role_place) {
    const auto [from, to] = *place;
    std::string spelt(word);
    if (is_capital(stem[from])) spelt[0] = static_cast<char>(std::toupper(spelt[0]));
    stem.replace(from, to - from, spelt);
  } else {
    stem.append("_").append(word);
  }
  return file.parent_path() / (stem + file.extension().string());
}

bool is_named_green_up(const std::filesystem::path& file) {
  const std::vector<Slot> slots = readings_of(file, {.green_down = true}).front().slots;
  return !slots.empty() && slots[0].role == Role::normal && !slots[0].green_down;
}

std::filesystem::path with_green_flipped(const std::filesystem::path& file) {
  constexpr auto pairs = std::to_array<std::array<std::string_view, 2>>({{"OpenGL", "DirectX"},
                                                                         {"opengl", "directx"},
                                                                         {"ogl", "dx"},
                                                                         {"gl", "dx"},
                                                                         {"GL", "DX"},
                                                                         {"DirectX", "OpenGL"},
                                                                         {"directx", "opengl"},
                                                                         {"dx", "gl"},
                                                                         {"DX", "GL"}});
  std::string stem = file.stem().string();
  const auto place = readings_of(file, {}).front().role_place;
  for (const auto& [from, to] : pairs) {
    if (!place || !stem.substr(0, (*place)[1]).ends_with(from)) continue;
    return file.parent_path() /
           (stem.replace((*place)[1] - from.size(), from.size(), to) + file.extension().string());
  }
  return file;
}

Slot parse_slot(std::string_view role, std::string_view channel) {
  std::string word = lower_case(std::string(role));
  std::erase_if(word, [](char c) { return c == '-' || c == '_'; });
  const auto found = role_words().find(word);
  const Role steering = from_name<Role>(word).value_or(albedo);
  if (steering < mask && (word.size() < 2 || found == role_words().end() ||
                          found->second.slots.size() > 1 || found->second.trust != Trust::sure)) {
    fail(Fault::bad_option, "'{}' is no role.\nThe roles are {} and normal-dx.{}", role,
         fmt::join(Names<Role>::all, ", "), did_you_mean(role, Names<Role>::all));
  }
  Slot slot = steering >= mask ? Slot{steering} : found->second.slots[0];
  slot.guess = Guess::none;
  const std::optional<Channel> chosen =
      channel.empty() ? all : from_name<Channel>(lower_case(std::string(channel)));
  if (!chosen)
    fail(Fault::bad_option, "'{}' is no channel.\nThe channels are r, g, b and a", channel);
  if (*chosen != all && slot.role == normal)
    fail(Fault::bad_option, "normals need more than the channel {}", channel);
  slot.channel = *chosen;
  return slot;
}

std::string slot_text(const Slot& slot) {
  const std::string text = fmt::format("{}{}", name_of(slot.role), slot.green_down ? "-dx" : "");
  return slot.channel == all ? text : fmt::format("{}:{}", text, name_of(slot.channel));
}

bool is_picture_name(const std::filesystem::path& file) {
  return is_among(extension_of(file), word_lists::picture_endings);
}

bool has_word(const std::string& name, std::string_view words) {
  return std::ranges::any_of(words_of(name),
                             [&](const Word& word) { return is_among(word.text, words); });
}

bool is_engine_name(const std::filesystem::path& file) {
  return is_among(extension_of(file),
                  ".mat .terrainlayer .shadergraph .tres .tscn .escn .mtl .mtlx");
}

bool is_unread_kind(const std::filesystem::path& file) {
  return is_among(extension_of(file),
                  ".uasset .usd .usda .usdc .usdz .fbx .blend .max .ma .mb .spp .sbs .sbsar "
                  ".material");
}

bool is_gltf_name(const std::filesystem::path& file) {
  return is_among(extension_of(file), ".gltf .glb");
}

}  // namespace pbrbake
