#pragma once

#include <map>

#include "scene/material.h"

/// The words by which files' names are read. The viewer's page gets these tables too.
namespace pbrbake {

/// How far a word is believed.
enum class Trust {
  sure,
  /// Beside other maps of its material, or if it is in capitals.
  short_word,
  /// Only beside a map whose word is believed more.
  beside_others
};
template <>
struct Names<Trust> {
  static constexpr auto all =
      std::to_array<std::string_view>({"sure", "short_word", "beside_others"});
};

struct WordMeaning {
  std::vector<Slot> slots;
  Trust trust = Trust::sure;
};

/// What each word stands for, in lower case and without separators.
[[nodiscard]] const std::map<std::string, WordMeaning, std::less<>>& role_words();

/// Shorter words turn up by chance at the start of a name, or as the tail of another word.
inline constexpr std::size_t distinct_length = 6;

/// Each is in lower case, with a space between its words.
namespace word_lists {

/// Tags that are written as two words, such as sRGB.
inline constexpr std::string_view glued_tags = "srgb acescg noncolor";
/// Roles with `map` joined on.
inline constexpr std::string_view glued_maps =
    "albedomap diffusemap normalmap bumpmap heightmap specularmap roughnessmap glossmap "
    "metallicmap metalnessmap";
/// These may follow the role.
inline constexpr std::string_view tags =
    "map tex texture png jpg exr tif tga srgb aces acescg noncolor final utility linear raw bit v "
    "var lod";
/// A `colour` after one of these is no albedo.
inline constexpr std::string_view other_colours =
    "emissive emission specular sheen scattering subsurface edge coat transmission vertex";
/// After `albedo`, these name another picture and not a version of it.
inline constexpr std::string_view no_versions = "preview thumb mask id detail";
inline constexpr std::string_view albedos_with_versions = "albedo diffuse basecolor basecolour";
/// These only happen to end in a role.
inline constexpr std::string_view no_glued_roles =
    "abnormal paranormal watercolour multicolour nonmetallic";
/// Poliigon ends every name with one of these.
inline constexpr std::string_view workflows = "metalness specular";
/// A picture with one of these is not taken for a missing albedo.
inline constexpr std::string_view other_maps =
    "preview thumb thumbnail render screenshot sphere cube flat tangent flow anisotropy direction "
    "id curvature cavity thickness detail mask masks scattering sss subsurface sheen coat "
    "transmission translucency position lightmap hover pressed disabled focus";
/// Such a map serves several materials.
inline constexpr std::string_view shared = "shared common";
/// An albedo with one of these may be grey.
inline constexpr std::string_view greys = "white black grey gray dark light c";

inline constexpr std::string_view picture_endings =
    ".png .jpg .jpeg .tga .tif .tiff .exr .hdr .pfm .psd .bmp .dds .ktx .ktx2 .webp .gif .avif "
    ".psb .tx";

inline constexpr auto by_name = std::to_array<std::array<std::string_view, 2>>(
    {{"glued_tags", glued_tags},
     {"glued_maps", glued_maps},
     {"tags", tags},
     {"other_colours", other_colours},
     {"no_versions", no_versions},
     {"albedos_with_versions", albedos_with_versions},
     {"no_glued_roles", no_glued_roles},
     {"workflows", workflows},
     {"other_maps", other_maps},
     {"shared", shared},
     {"greys", greys},
     {"picture_endings", picture_endings}});

}  // namespace word_lists
}  // namespace pbrbake
