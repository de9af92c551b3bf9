#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>

#include "support/materials.h"

namespace pbrbake::test {

inline constexpr std::string_view unity_standard = "46, guid: 0000000000000000f000000000000000";
inline constexpr std::string_view unity_universal =
    "4800000, guid: 933532a4fcc9baf4fa0491de14d08ed7";
inline constexpr std::string_view unity_high_definition =
    "4800000, guid: 6e4ae4064600d784cac1e41a9e6f2e59";

inline std::string guid_of(std::string_view name) {
  return fmt::format("{:032x}", std::hash<std::string_view>()(name));
}

/// Each texture is a property and a file's name. Each value is a line such as `_Metallic: 1`.
inline std::string unity_material(std::string_view shader,
                                  const std::vector<std::array<std::string, 2>>& textures,
                                  const std::vector<std::string>& values = {}) {
  std::string text = fmt::format(
      "%YAML 1.1\n%TAG !u! tag:unity3d.com,2011:\n--- !u!21 &2100000\nMaterial:\n"
      "  m_Shader: {{fileID: {}, type: 3}}\n  m_SavedProperties:\n    m_TexEnvs:\n",
      shader);
  for (const auto& [property, file] : textures) {
    text += fmt::format(
        "    - {}:\n        m_Texture: {{fileID: 2800000, guid: {},\n          type: 3}}\n"
        "        m_Scale: {{x: 1, y: 1}}\n",
        property, guid_of(file));
  }
  text += "    m_Floats:\n";
  for (const std::string& value : values) text += "    - " + value + '\n';
  return text;
}

inline std::string unity_meta(std::string_view name, std::string_view settings = "sRGBTexture: 1") {
  return fmt::format("fileFormatVersion: 2\nguid: {}\nTextureImporter:\n  {}\n", guid_of(name),
                     settings);
}

/// A Godot 4 material whose external resources 1, 2 and so on are these.
inline std::string godot_material(const std::vector<std::string>& pictures, std::string_view lines,
                                  std::string_view type = "StandardMaterial3D") {
  std::string text = fmt::format("[gd_resource type=\"{}\" format=3]\n\n", type);
  for (std::size_t i = 0; i < pictures.size(); ++i) {
    text += fmt::format(
        "[ext_resource type=\"Texture2D\" uid=\"uid://u{1}\" path=\"res://{0}\" id=\"{1}\"]\n",
        pictures[i], i + 1);
  }
  return fmt::format("{}\n[resource]\n{}\n", text, lines);
}

/// What each picture is taken for, as "role=name" with spaces between them.
inline std::string roles_in(const LintResult& result) {
  std::vector<std::string> roles;
  for (const CheckedMaterial& material : result.materials) {
    for (const MapUse& map : material.maps) {
      if (map.part.empty()) roles.push_back(map.role + '=' + map.file.filename().string());
    }
  }
  return fmt::to_string(fmt::join(roles, " "));
}

/// The normals of a relief of waves. Reliefs of other pitches are other pictures.
inline Painter waves(bool green_down = false, double pitch = 5) {
  return [=](int x, int y) {
    const double right = 0.3 * std::cos(x / pitch) * std::sin(y / pitch);
    const double down = 0.3 * std::sin(x / pitch) * std::cos(y / pitch);
    const double scale = 127.5 / std::hypot(right, down, 1);
    return Codes{127.5 - scale * right, 127.5 + scale * (green_down ? -down : down), 127.5 + scale};
  };
}

}  // namespace pbrbake::test
