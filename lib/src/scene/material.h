#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/maths.h"
#include "core/references.h"
#include "pbrbake/context.h"
#include "pbrbake/material.h"
#include "pbrbake/names.h"
#include "pbrbake/texture.h"
#include "platform/float4.h"

namespace pbrbake {

struct Decoded;
class GltfSurfaces;

enum class Role {
  albedo,
  specular,
  metallic,
  roughness,
  smoothness,
  normal,
  occlusion,
  height,
  emissive,
  opacity,
  // These steer a command, and are not maps of the material itself.
  mask,
  porosity,
  wetness,
  puddles
};
template <>
struct Names<Role> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"albedo", "specular", "metallic", "roughness", "smoothness", "normal", "occlusion", "height",
       "emissive", "opacity", "mask", "porosity", "wetness", "puddles"});
};

inline bool is_colour(Role role) {
  return role == Role::albedo || role == Role::specular || role == Role::emissive;
}

inline Usage usage_for(Role role) {
  return is_colour(role) ? Usage::colour : role == Role::normal ? Usage::normal : Usage::data;
}

inline int channel_count(Role role) {
  return usage_for(role) == Usage::data ? 1 : 3;
}

/// A single value is read from the red of `all`.
enum class Channel { r, g, b, a, all };
template <>
struct Names<Channel> {
  static constexpr auto all = std::to_array<std::string_view>({"r", "g", "b", "a", "rgb"});
};

/// A role that the texels have yet to confirm. material/guesses.cpp says how each is settled.
enum class Guess {
  none,
  alpha,         ///< An alpha that the file's name does not mention.
  normal_alpha,  ///< The same in a normal map, where it may also be a cut-out or a height.
  colour,        ///< An albedo whose name only resembles those of the other maps.
  letter_a,      ///< An albedo, or beside one an alpha or ambient occlusion.
  letter_b,      ///< A base colour, or beside one a bump map.
  letter_d,      ///< A diffuse map or a detail map.
  second_d,      ///< The same beside another albedo, or else a displacement.
  letter_m,      ///< A metallic map or Unity's mask map.
  mask,          ///< Unity's mask map, or an opacity.
  grey,          ///< Any other role of one channel.
  normals,       ///< Nothing, unless it proves to be a normal map.
  bump,          ///< A height or a normal map.
  specular,      ///< F0, or else a Phong intensity or Unreal's specular level.
};
template <>
struct Names<Guess> {
  static constexpr auto all = std::to_array<std::string_view>(
      {"none", "alpha", "normal_alpha", "colour", "letter_a", "letter_b", "letter_d", "second_d",
       "letter_m", "mask", "grey", "normals", "bump", "specular"});
};

/// What some channels of a picture stand for.
struct Slot {
  Role role = Role::albedo;
  Channel channel = Channel::all;
  /// Normals: green points down the picture, as in DirectX.
  bool green_down = false;
  Guess guess = Guess::none;
  /// Normals: nothing says which way green points, and `green_down` is only the default.
  bool green_unknown = false;

  /// Whether it is a guess at an alpha. A wrong guess is dropped without a message.
  [[nodiscard]] bool is_spare() const {
    return guess == Guess::alpha || guess == Guess::normal_alpha;
  }
};

/// Where a picture is.
struct Source {
  std::filesystem::path file{};
  /// The name of an embedded picture or of a factor within `file`. Empty for a whole file.
  std::string part{};
  /// Fetches the content of a part. A part without this has no texels, and is just its factor.
  std::function<std::string(const Context&)> fetch{};
  /// Its place among the images of a glTF file.
  std::optional<std::size_t> image{};
  /// Set if it is in memory, or its file has been decoded already.
  std::shared_ptr<const Decoded> decoded{};

  [[nodiscard]] bool has_texels() const { return part.empty() || fetch; }
  [[nodiscard]] std::string key() const { return full_path(file).generic_string() + '\0' + part; }
};

enum class Wrap { repeat, clamp, mirror };

/// Three places in a picture, from 0 to 1 across it. v grows downwards.
using UvTriangle = std::array<std::array<float, 2>, 3>;

/// How a picture lies on a model's meshes.
struct UvMapping {
  int set = 0;
  std::array<double, 2> offset{};
  std::array<double, 2> scale = {1, 1};
  double rotation = 0;
  std::array<Wrap, 2> wrap{};
  /// Its sampler reads mips.
  bool mips = true;

  [[nodiscard]] std::array<float, 2> operator()(double u, double v) const {
    const double c = rotation == 0 ? 1 : maths::cos(rotation);
    const double s = rotation == 0 ? 0 : maths::sin(rotation);
    return {static_cast<float>(offset[0] + c * scale[0] * u + s * scale[1] * v),
            static_cast<float>(offset[1] - s * scale[0] * u + c * scale[1] * v)};
  }
};

/// What an engine does with a picture, as far as its settings say.
struct Import {
  /// Whether the engine decodes the picture from sRGB. Unset means that it follows the role.
  std::optional<bool> srgb{};
  /// The engine has an import type for normal maps, but this picture has another type.
  bool not_as_normals = false;
  /// The engine compresses the picture in a way that harms normals.
  bool lossy = false;
  /// The engine resizes the picture or leaves it uncompressed, so any size will do.
  bool any_size = false;
  /// The importer drops an opaque alpha, so that wastes no memory.
  bool trims_alpha = false;
  /// The engine's materials scale a packed map's channels, so a white channel may be a filler.
  bool has_sliders = false;
  /// The importer drops alpha, so an unused one wastes no memory.
  bool drops_alpha = false;
};

struct Map {
  Slot slot{};
  Source source{};
  /// Multiplies the linear values.
  Float4 factor = splat(1);
  /// glTF's scale of normals, or strength of occlusion. Only previews apply it.
  float strength = 1;
  /// Set for a picture of a model.
  std::optional<UvMapping> mapping{};
  /// Added to the values after the factor.
  Float4 offset{};
  Import import{};
  /// Where a colour's factor stands in a glTF file, as a JSON pointer.
  std::string factor_place{};
  /// Where its texture is named in a glTF file, as a JSON pointer.
  std::string texture_place{};
  /// Its material's file reads nothing from the picture's alpha, and no other material does.
  bool alpha_unread = false;
  /// Its model or its project also uses these channels of the picture for something else.
  bool shared = false;
  /// Its role comes from its file's name alone.
  bool by_name = false;
  /// The role that its name gave, if the texels showed another.
  std::optional<Role> named{};
  /// Why it is only likely to have its role, as a clause. Empty if that is sure.
  std::string doubt{};
  /// The table of the settings that would make its role sure.
  std::string_view settled_by = "[patterns]";
  /// How it lies on an OBJ file's faces. Only bakes of light apply it.
  UvMapping tiling{};

  /// Whether integers are decoded from sRGB. Data never is, so that it is judged as it was meant.
  [[nodiscard]] bool is_srgb() const { return is_colour(slot.role) && import.srgb.value_or(true); }
};

/// Opens a glTF file, unless someone still holds it. Throws Error with the cause alone.
using OpenSurfaces = std::function<std::shared_ptr<GltfSurfaces>(const Context&)>;

/// The maps of one surface, in one workflow. It holds no texels.
struct Material {
  std::string name{};
  /// Of the maps for one role, the first is taken whose slot the texels do not contradict.
  std::vector<Map> maps{};
  /// Texels with less opacity than this are not seen.
  float least_opacity = 0.05F;
  /// Alpha testing: texels with at least `least_opacity` are fully opaque.
  bool cuts_out = false;
  /// MTL's `d`, which multiplies its opacity.
  float dissolve = 1;
  /// Lint's guess that it is glass, whose base colour is a filter and may be white.
  bool may_be_glass = false;
  /// Its meshes' colours multiply its albedo.
  bool tinted = false;
  /// Set for a material of a glTF file, whose meshes say where it is seen.
  OpenSurfaces open_surfaces{};
  /// The file that describes it, and then a glTF file's buffers. Empty if it was found by names.
  std::vector<std::filesystem::path> model_files{};
  /// Roles whose texture has no picture, each with a message for the user or an empty one.
  std::vector<std::pair<Role, std::string>> without_pictures{};
  /// Textures whose files do not exist. Each source is the material's file, with the name as its
  /// part.
  std::vector<Map> absent{};
  /// The folder of its project. Empty if that is not known.
  std::filesystem::path project{};
  /// Its place among the materials of a glTF file.
  std::optional<std::size_t> index{};
  /// Multiplies its emission. Only bakes of light apply it.
  float emissive_strength = 1;
  /// Its shader is not known, so its maps' roles come from the names of their slots.
  bool by_slot_names = false;
  /// KHR_materials_transmission, with the role of a mask. Only bakes of light apply it.
  std::optional<Map> transmission{};
  /// KHR_materials_unlit: it shows its base colour in any light.
  bool unlit = false;
};

inline SkippedFile unusable(const std::filesystem::path& file, const Diagnostic& cause) {
  std::string reason = cause.text();
  std::ranges::replace(reason, '\n', ' ');
  return {file, reason, cause};
}

/// For `Material::absent`.
inline Map absent_map(const Map& map, const std::filesystem::path& file, const std::string& name) {
  return {{map.slot.role, map.slot.channel}, {file, "texture '" + name + "'"}};
}

/// The files that are a material's own, once for each use. Masks and the like are not.
inline std::vector<std::filesystem::path> files_of(const Material& material) {
  std::vector<std::filesystem::path> files = material.model_files;
  for (const Map& map : material.maps) {
    if (map.slot.role < Role::mask) files.push_back(map.source.file);
  }
  return files;
}

}  // namespace pbrbake
