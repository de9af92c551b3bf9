#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace pbrbake {

struct MtlTexture {
  std::string file{};
  /// Of `-imfchan`: r, g, b, m for the matte, or l for the luminance.
  char channel = 'l';
  /// Of `-mm`.
  float base = 0;
  float gain = 1;
  /// Of `-colorspace`, in lower case.
  std::string colour_space{};
  /// Of `-s`, `-o` and `-clamp`.
  std::array<float, 2> scale = {1, 1};
  std::array<float, 2> offset{};
  bool clamps = false;
};

/// Its statements are in lower case, such as `kd` and `map_kd`.
struct MtlMaterial {
  std::string name{};
  std::map<std::string, std::vector<float>, std::less<>> numbers{};
  std::map<std::string, MtlTexture, std::less<>> textures{};
};

inline constexpr std::size_t max_mtl_materials = 1 << 16;

/// Wavefront's .mtl, with the usual statements for PBR. Throws Error with the cause alone.
[[nodiscard]] std::vector<MtlMaterial> read_mtl(std::string_view text);

}  // namespace pbrbake
