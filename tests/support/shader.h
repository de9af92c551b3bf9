#pragma once

#include <string>
#include <vector>

#include "pbrbake/encode.h"
#include "platform/float4.h"

namespace pbrbake::test {

/// The inputs of one run of a shader, which has them under these names.
struct Probe {
  /// Colours from 0 to 1.
  Float4 a, b, c;
  /// Unit vectors. v is above the surface with the normal n.
  Float4 n, v, l;
  /// From 0 to 1.
  float x, y, z, w;
};

/// Seeded. Some of the colours and numbers are exactly 0 or 1.
[[nodiscard]] std::vector<Probe> random_probes(int count);

/// These become the samplers `cube`, `table` and `volume`.
void bind_cube(const EncodedTexture& cube, int size);
void bind_table(const std::vector<Image>& levels, bool repeats = false);
/// The slices lie one below the other.
void bind_volume(const Image& slices, int depth);

inline constexpr std::string_view desktop_glsl = "330 core";
inline constexpr std::string_view web_glsl = "300 es";

/// All of shaders_ref, joined in the order of all.glsl.
[[nodiscard]] std::string reference_shaders();

/// A function for each language, from statements that return a float3.
[[nodiscard]] std::string probe_function(std::string_view name, std::string_view statements);

/// What the statements return for each probe on Mesa. Throws if they do not compile.
[[nodiscard]] std::vector<Float4> run_on_mesa(std::string_view version, std::string_view statements,
                                              const std::vector<Probe>& probes);

}  // namespace pbrbake::test
