#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "io/face_names.h"
#include "pbrbake/material.h"

namespace pbrbake {
namespace {

constexpr auto normal_words = std::to_array<std::string_view>(
    {"normal", "normals", "nor", "norm", "nrm", "n", "normalgl", "normaldx", "normalmap"});
constexpr auto data_words = std::to_array<std::string_view>({"smoothness",
                                                             "gloss",
                                                             "glossiness",
                                                             "roughness",
                                                             "rough",
                                                             "rgh",
                                                             "r",
                                                             "metallic",
                                                             "metalness",
                                                             "metal",
                                                             "met",
                                                             "m",
                                                             "mask",
                                                             "maskmap",
                                                             "ao",
                                                             "occlusion",
                                                             "ambientocclusion",
                                                             "height",
                                                             "heightmap",
                                                             "disp",
                                                             "displacement",
                                                             "bump",
                                                             "opacity",
                                                             "arm",
                                                             "orm",
                                                             "ordp",
                                                             "metallicroughness"});
/// These follow a role without changing it.
constexpr auto filler_words = std::to_array<std::string_view>(
    {"gl", "dx", "open", "opengl", "direct", "directx", "x", "k", "px", "map", "tex", "texture"});

bool is_one_of(std::span<const std::string_view> words, std::string_view word) {
  return std::ranges::find(words, word) != words.end();
}

/// Runs of letters, in lower case. A capital after a small letter starts a new one.
std::vector<std::string> words_of(const std::string& name) {
  std::vector<std::string> words;
  char before = 0;
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  for (const char c : name) {
    if (is_small(c) || is_capital(c)) {
      if (!is_capital(before) && !(is_small(before) && is_small(c))) words.emplace_back();
      words.back() += c;
    }
    before = c;
  }
  for (std::string& word : words) word = lower_case(word);
  return words;
}

}  // namespace

Usage usage_from_name(const std::filesystem::path& file) {
  const std::string stem = file.stem().string();
  std::vector<std::string> words = words_of(stem);
  while (!words.empty() && is_one_of(filler_words, words.back())) words.pop_back();
  if (words.empty()) return Usage::colour;
  const std::string& last = words.back();
  // A letter is a role only as a suffix. A lone "metal" is what the picture shows.
  if (last.size() == 1 && !lower_case(stem).ends_with("_" + last)) return Usage::colour;
  if (last == "metal" && words.size() == 1) return Usage::colour;
  // In SpecularGlossiness the colour is F0, and smoothness is in alpha.
  const bool specular = words.size() > 1 && words[words.size() - 2].starts_with("spec");
  if (specular && (last.starts_with("gloss") || last == "smoothness")) return Usage::colour;
  if (is_one_of(normal_words, last)) return Usage::normal;
  return is_one_of(data_words, last) ? Usage::data : Usage::colour;
}

}  // namespace pbrbake
