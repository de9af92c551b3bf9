#pragma once

#include <array>
#include <filesystem>
#include <set>

#include "gl.h"

/// A street at night in the rain. Lengths are in metres, +Y is up, and the street runs along -Z.
namespace street {

namespace fs = std::filesystem;
using glm::vec2;
using glm::vec3;
using glm::vec4;

/// As in passes/kinds.glsl.
enum class Kind { sky, still, glowing, cloth, skin, hair };

struct Part {
  Kind kind;
  /// Albedo, or the light that it gives off.
  vec3 colour;
  /// For what stands still: the name of its maps, and the metres after which they repeat.
  std::string maps = "plain";
  float tile = 1;
  /// For the figure.
  float smoothness = 0.5F;
  float fold_depth = 0;
  gl::Mesh mesh{};
};

struct Light {
  vec3 position;
  /// In candela.
  vec3 colour;
};

/// It faces +Z. If it is taller than wide, its letters stand one below the other.
struct Sign {
  std::string word;
  vec3 centre;
  vec2 half_size;
  vec3 colour;
};

struct Scene {
  /// What is baked. The first `grounds` of them are level with the road.
  std::vector<Part> parts;
  std::size_t grounds = 0;
  /// These are not baked, so that no probe holds what highlights and billboards add.
  std::vector<Part> bulbs;
  std::vector<Sign> signs;
  std::vector<Light> lights;
};

inline constexpr vec3 figure_place = {-0.4F, 0, -5.2F};
inline constexpr vec3 skin_albedo = {0.62F, 0.38F, 0.28F};

[[nodiscard]] Scene make_street();
[[nodiscard]] gl::Mesh sign_mesh(const Sign& sign);

[[nodiscard]] std::vector<Part> make_figure();
void write_hair_guides(const fs::path& file);

/// Writes the dry maps, the puddles, the sky and the grading tables.
void paint_sources(const fs::path& folder);
[[nodiscard]] pbrbake::Texture paint_sign(const Sign& sign);

/// Writes a .gltf file and its buffer. Each part is one primitive.
void write_gltf(const fs::path& file, std::span<const Part> parts,
                const std::vector<Light>& lights);
/// The primitives of a .glb file that pbrbake wrote.
[[nodiscard]] std::vector<gl::Mesh> read_glb(const fs::path& file);

struct View {
  glm::ivec2 size;
  vec3 target;
  float field_of_view;
  /// Of `techniques`.
  std::set<std::string> off;
};

inline constexpr std::array techniques = {
    "bokeh",        "rain-blur",      "skin",          "hair",      "msaa",      "edge-test",
    "tessellation", "moving-shadows", "still-shadows", "bilateral", "highlight", "billboards",
    "probes",       "lightmap",       "wet",           "ripples",   "rain",      "grading"};

struct Frame {
  /// Display values.
  pbrbake::Image picture;
  /// The share of the pixels whose samples were each shaded.
  double edges;
};

/// `folder` holds the sources and their bakes.
[[nodiscard]] Frame draw_frame(const Scene& scene, const fs::path& folder, const View& view);

}  // namespace street
