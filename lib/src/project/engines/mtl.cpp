#include <algorithm>

#include "project/engines/engine_file.h"
#include "project/file_names.h"
#include "scene/mtl_file.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum Role;

/// An OBJ file's v grows upwards.
UvMapping tiling_of(const MtlTexture& texture) {
  const Wrap wrap = texture.clamps ? Wrap::clamp : Wrap::repeat;
  return {.offset = {texture.offset[0], 1.0 - texture.scale[1] - texture.offset[1]},
          .scale = {texture.scale[0], texture.scale[1]},
          .wrap = {wrap, wrap}};
}

class MtlReader {
 public:
  MtlReader(const MtlMaterial& mtl, EngineFile& result)
      : mtl_(mtl), result_(result), builder_(result.file, mtl.name) {}

  void read() && {
    add_reflection();
    for (const auto& [key, slot] : {std::pair<const char*, Slot>{"norm", {normal}},
                                    {"map_bump", {.role = height, .guess = Guess::bump}},
                                    {"bump", {.role = height, .guess = Guess::bump}},
                                    {"map_kn", {normal}},
                                    {"disp", {.role = height, .guess = Guess::bump}},
                                    {"map_disp", {.role = height, .guess = Guess::bump}}})
      add(key, slot);
    if (has_texture("map_ke") || max3(factor("ke", 0)) > 0) add_scaled("ke", emissive);
    // Exporters put what the format has no place for into slots that are left over.
    for (const char* key : {"map_ns", "map_ka", "map_refl", "refl"}) add_by_name(key);
    add_opacity();
    // Some exporters write `d 0` or `Tr 1` for opaque.
    const float written = factor("d", 1 - factor("tr", 0)[0])[0];
    const float dissolve = written > 0 ? std::min(written, 1.0F) : 1;
    builder_.material().dissolve = dissolve;
    builder_.material().may_be_glass = dissolve < 0.9F;
    result_.materials.push_back(std::move(builder_.material()));
  }

 private:
  [[nodiscard]] bool has_texture(std::string_view key) const { return mtl_.textures.contains(key); }

  [[nodiscard]] fs::path picture(std::string_view key) const {
    const auto found = mtl_.textures.find(key);
    return found == mtl_.textures.end() ? fs::path()
                                        : path_from(result_.file.parent_path(), found->second.file);
  }

  [[nodiscard]] Float4 factor(std::string_view key, float otherwise) const {
    const auto found = mtl_.numbers.find(key);
    if (found == mtl_.numbers.end()) return splat(otherwise);
    const std::vector<float>& lanes = found->second;
    return lanes.size() < 3 ? splat(lanes[0]) : Float4{lanes[0], lanes[1], lanes[2], 1};
  }

  void add(std::string_view key, Slot slot, Float4 factor = splat(1)) {
    const auto found = mtl_.textures.find(key);
    if (found == mtl_.textures.end()) return;
    const MtlTexture& texture = found->second;
    const std::size_t channel = std::string_view("rgbm").find(texture.channel);
    if (channel < 4 && slot.role != normal) slot.channel = static_cast<Channel>(channel);
    // The format does not say which way green points.
    slot.green_unknown = true;
    Map& map = builder_.add(slot, picture(key), factor);
    if (slot.role != normal && slot.role != height) {
      map.factor *= texture.gain;
      map.offset = factor * texture.base;
    }
    map.tiling = tiling_of(texture);
    if (!texture.colour_space.empty()) map.import.srgb = texture.colour_space == "srgb";
  }

  /// Many exporters write 0 for the value that a map stands in for.
  void add_scaled(const std::string& key, Role role) {
    const Float4 value = factor(key, 1);
    add("map_" + key, {role}, max3(value) > 0 ? value : splat(1));
    if (!has_texture("map_" + key) && mtl_.numbers.contains(key)) builder_.add({role}, {}, value);
  }

  void add_reflection() {
    add_scaled("kd", albedo);
    add_scaled("pm", metallic);
    add_scaled("pr", roughness);
    // Ks is the strength of Phong's highlight, and says nothing of F0.
    const bool by_metallic = mtl_.numbers.contains("pm") || has_texture("map_pm") ||
                             has_texture("map_refl") || has_texture("refl");
    if (!by_metallic) add("map_ks", {specular});
    if (by_metallic && has_texture("map_ks"))
      result_.other_uses.push_back({picture("map_ks"), "it is a specular level and not F0"});
  }

  void add_by_name(std::string_view key) {
    if (!has_texture(key)) return;
    const std::vector<Reading> readings = readings_of(picture(key), {});
    const auto named = std::ranges::find_if(readings, [](const Reading& reading) {
      const Role role = reading.slots[0].role;
      return role == metallic || role == roughness || role == smoothness || role == occlusion;
    });
    if (named == readings.end() && key != "map_ns") return;
    for (const Slot& slot :
         named == readings.end() ? std::vector{Slot{smoothness}} : named->slots) {
      std::erase_if(builder_.material().maps, [&](const Map& map) {
        return map.slot.role == slot.role && !map.source.has_texels();
      });
      add(key, slot);
    }
  }

  void add_opacity() {
    if (has_texture("map_d") && picture("map_d") != picture("map_kd")) {
      add("map_d", {opacity});
    } else {
      builder_.add_picture({.role = opacity, .channel = Channel::a, .guess = Guess::alpha},
                           picture("map_kd"));
      if (has_texture("map_kd"))
        builder_.material().maps.back().tiling = tiling_of(mtl_.textures.at("map_kd"));
    }
  }

  const MtlMaterial& mtl_;
  EngineFile& result_;
  MaterialBuilder builder_;
};

}  // namespace

EngineFile mtl_materials(const fs::path& file, std::string_view text) {
  EngineFile result{file};
  for (const MtlMaterial& mtl : read_mtl(text)) MtlReader(mtl, result).read();
  return result;
}

}  // namespace pbrbake
