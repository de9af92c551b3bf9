#pragma once

#include <functional>
#include "support/shader.h"

namespace pbrbake::test {

using P = const Probe&;

/// Statements in the shaders' language, and the same from the library.
struct Twin {
  std::string statements;
  std::function<Float4(P)> library;
  /// Of the value plus 0.01.
  float tolerance = 2e-4F;
  /// Binds the textures that the statements read.
  std::function<void()> bind = [] {};
};

inline Twin colour(const std::string& expression, std::function<Float4(P)> library,
                   float tolerance = 2e-4F) {
  return {"return " + expression + ";", std::move(library), tolerance};
}

inline Twin number(const std::string& expression, const std::function<double(P)>& library,
                   float tolerance = 2e-4F) {
  return colour(
      "pbr_grey(" + expression + ")",
      [library](P p) { return splat(static_cast<float>(library(p))); }, tolerance);
}

/// Those of probes.glsl, billboards.glsl, volumes.glsl and rain.glsl. They replace textures, so
/// they come last.
[[nodiscard]] std::vector<Twin> scene_twins();

/// Statements that call each function of Samaritan's techniques. The library has no twins of
/// those: tests/techniques checks what they draw.
[[nodiscard]] std::vector<std::string> technique_calls();

}  // namespace pbrbake::test
