#include "io/face_names.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>

#include "core/report.h"
#include "core/text.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

using FaceNames = std::array<std::string_view, face_count>;

constexpr FaceNames axes = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};
constexpr auto schemes = std::to_array<FaceNames>({
    face_suffixes,
    {"posx", "negx", "posy", "negy", "posz", "negz"},
    {"pos_x", "neg_x", "pos_y", "neg_y", "pos_z", "neg_z"},
    {"xpos", "xneg", "ypos", "yneg", "zpos", "zneg"},
    {"positivex", "negativex", "positivey", "negativey", "positivez", "negativez"},
    {"+x", "-x", "+y", "-y", "+z", "-z"},
    {"right", "left", "top", "bottom", "front", "back"},
    {"right", "left", "up", "down", "front", "back"},
    {"rt", "lf", "up", "dn", "fr", "bk"},
    {"c00", "c01", "c02", "c03", "c04", "c05"},
});

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// The face that is named last in the stem, as a word of its own or of a CamelCase name.
std::optional<int> named_face(const std::filesystem::path& file, const FaceNames& scheme) {
  const std::string stem = file.stem().string();
  const std::string lower = lower_case(stem);
  const auto is_border = [&](std::size_t at) {
    return at == 0 || at == stem.size() || !is_letter(stem[at - 1]) || !is_letter(stem[at]) ||
           (stem[at - 1] == lower[at - 1] && stem[at] != lower[at]);
  };
  for (std::size_t at = stem.size(); at-- > 0;) {
    for (int face = 0; face < face_count; ++face) {
      if (std::string_view(lower).substr(at).starts_with(scheme[face]) && is_border(at) &&
          is_border(at + scheme[face].size())) {
        return face;
      }
    }
  }
  return std::nullopt;
}

/// The file of each face, by the scheme that matches the most names. A face without one is empty.
std::vector<std::filesystem::path> by_name(const std::vector<std::filesystem::path>& files) {
  std::vector<std::filesystem::path> best(face_count);
  std::ptrdiff_t fewest_missing = face_count;
  for (const FaceNames& scheme : schemes) {
    std::vector<std::filesystem::path> ordered(face_count);
    for (const std::filesystem::path& file : files) {
      if (const std::optional<int> face = named_face(file, scheme)) ordered[*face] = file;
    }
    const std::ptrdiff_t missing = std::count(ordered.begin(), ordered.end(), "");
    if (missing < fewest_missing) {
      fewest_missing = missing;
      best = ordered;
    }
  }
  return best;
}

}  // namespace

bool are_named_as_faces(const std::vector<std::filesystem::path>& files) {
  return std::ranges::count(by_name(files), std::filesystem::path()) == 0;
}

std::string missing_faces(const std::vector<std::filesystem::path>& files) {
  const std::vector<std::filesystem::path> best = by_name(files);
  std::vector<std::string_view> missing;
  for (int face = 0; face < face_count; ++face) {
    if (best[face].empty()) missing.push_back(axes[face]);
  }
  return missing.empty() || missing.size() == face_count
             ? ""
             : fmt::format(". Missing: {}.", fmt::join(missing, ", "));
}

std::array<int, face_count> order_faces(const std::vector<std::filesystem::path>& files,
                                        const Context& context) {
  std::vector<std::filesystem::path> best = by_name(files);
  const std::ptrdiff_t fewest_missing = std::count(best.begin(), best.end(), "");
  std::array<int, face_count> places{};
  for (int face = 0; face < face_count; ++face) {
    places.at(face) = fewest_missing > 0
                          ? face
                          : static_cast<int>(std::ranges::find(files, best[face]) - files.begin());
  }
  if (fewest_missing == 0) return places;
  // One face alone is a word that all the names share, as in left_wing_1 to left_wing_6.
  if (fewest_missing >= face_count - 1) {
    std::string order;
    for (int face = 0; face < face_count; ++face)
      order += fmt::format("\n{} {}", axes[face], files[face].generic_string());
    warn(
        context, "face-order-guessed",
        "the faces are not named px, nx, py, ny, pz, nz or the like, so they are taken in order:{}",
        order);
    return places;
  }
  fail(
      Fault::unsuitable_input,
      "none of {} and the other five files is named as face {}.\nName them px, nx, py, ny, pz, nz.",
      files.front(), axes[std::find(best.begin(), best.end(), "") - best.begin()]);
}

}  // namespace pbrbake
