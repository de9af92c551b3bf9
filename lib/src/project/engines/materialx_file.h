#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "platform/float4.h"

namespace pbrbake {

/// What feeds an input: a constant, or a picture times `factor` plus `offset`.
struct MaterialXValue {
  /// With its prefix. Empty for a constant, which is `factor`.
  std::string file{};
  /// From 0 to 3, or unset for the whole picture.
  std::optional<int> channel{};
  Float4 factor = splat(1);
  Float4 offset{};
  /// Whether the picture is decoded. Unset if the document does not say.
  std::optional<bool> srgb{};
  /// Normals are made from it, as a height.
  bool bump = false;
};

struct MaterialXShader {
  /// Such as `standard_surface`.
  std::string kind{};
  std::string name{};
  /// An input is unset if its graph does more than to scale a picture or to pick a channel.
  std::map<std::string, std::optional<MaterialXValue>, std::less<>> inputs{};
};

/// An input whose graph takes more steps than this is not followed.
inline constexpr int max_materialx_steps = 64;

/// The surface shaders of a .mtlx file. Throws Error with the cause alone.
[[nodiscard]] std::vector<MaterialXShader> read_materialx(std::string_view text);

}  // namespace pbrbake
