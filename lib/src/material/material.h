#pragma once

#include <array>
#include <cmath>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/names.h"
#include "pbrbake/texture.h"
#include "platform/float4.h"

namespace pbrbake {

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
  // These steer a command, and are no part of a material's look.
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

/// What some channels of a picture stand for.
struct Slot {
  Role role = Role::albedo;
  Channel channel = Channel::all;
  /// Normals: green points down the picture, as in DirectX.
  bool green_down = false;
  /// A guess, dropped if the texels contradict it: by opaque alpha, or by colour in a grey map.
  bool tentative = false;
};

/// Absolute, and without `.` and `..`: the same for two spellings of one path.
inline std::filesystem::path full_path(const std::filesystem::path& file) {
  const std::filesystem::path path =
      std::filesystem::absolute(file.empty() ? "." : file).lexically_normal();
  return path.has_filename() ? path : path.parent_path();
}

/// Where a picture is.
struct Source {
  std::filesystem::path file{};
  /// What it is called within `file`, if it is not all of it.
  std::string part{};
  /// Fetches the content of a part. A part without this has no texels, and is just its factor.
  std::function<std::string(const Context&)> fetch{};

  [[nodiscard]] bool has_texels() const { return part.empty() || fetch; }
  [[nodiscard]] std::string key() const { return full_path(file).string() + '\0' + part; }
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

  [[nodiscard]] std::array<float, 2> operator()(double u, double v) const {
    const double c = std::cos(rotation);
    const double s = std::sin(rotation);
    return {static_cast<float>(offset[0] + c * scale[0] * u + s * scale[1] * v),
            static_cast<float>(offset[1] - s * scale[0] * u + c * scale[1] * v)};
  }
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
};

/// The maps of one surface, in one workflow. It holds no texels.
struct Material {
  std::string name{};
  /// Of the maps for one role, the first is taken whose slot the texels do not contradict.
  std::vector<Map> maps{};
  /// Texels with less opacity than this are not seen.
  float least_opacity = 0.05F;
  /// Alpha testing: texels with at least `least_opacity` are fully opaque.
  bool cuts_out = false;
  /// Glass, whose base colour is a filter and may be white.
  bool transmits = false;
  /// Where meshes show it, in the same order for every mapping. Unset if any texel may be seen.
  /// Throws Error if the meshes cannot be read.
  std::function<std::vector<UvTriangle>(const UvMapping&, const Context&)> uv_triangles{};
  /// A glTF file and then its buffers.
  std::vector<std::filesystem::path> model_files{};
  /// Roles whose texture has no picture, each with a sentence that says so.
  std::vector<std::pair<Role, std::string>> without_pictures{};
};

/// The files that are a material's own, once for each use. Masks and the like are not.
inline std::vector<std::filesystem::path> files_of(const Material& material) {
  std::vector<std::filesystem::path> files = material.model_files;
  for (const Map& map : material.maps) {
    if (map.slot.role < Role::mask) files.push_back(map.source.file);
  }
  return files;
}

}  // namespace pbrbake
