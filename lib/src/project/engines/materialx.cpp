#include <algorithm>
#include <set>

#include "io/decoded.h"
#include "project/engines/engine_file.h"
#include "project/engines/materialx_file.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum Role;

/// The names of a shader's inputs.
struct ShaderInputs {
  std::string_view kind;
  std::string_view colour;
  std::string_view weight;
  float usual_colour;
  std::string_view metallic;
  float usual_metallic;
  std::string_view roughness;
  float usual_roughness;
  std::string_view normal;
  std::string_view opacity;
  std::string_view occlusion;
  std::string_view emissive;
  /// What turns the emission on, if its colour alone does not.
  std::string_view emission;
  /// Where one of these is high, the base colour is not what is seen.
  std::array<std::string_view, 2> through;
};

constexpr auto shader_inputs = std::to_array<ShaderInputs>({
    {"standard_surface",
     "base_color",
     "base",
     0.8F,
     "metalness",
     0,
     "specular_roughness",
     0.2F,
     "normal",
     "opacity",
     "",
     "emission_color",
     "emission",
     {"transmission", "subsurface"}},
    {"open_pbr_surface",
     "base_color",
     "base_weight",
     0.8F,
     "base_metalness",
     0,
     "specular_roughness",
     0.3F,
     "geometry_normal",
     "geometry_opacity",
     "",
     "emission_color",
     "emission_luminance",
     {"transmission_weight", "subsurface_weight"}},
    {"gltf_pbr",
     "base_color",
     "",
     1,
     "metallic",
     1,
     "roughness",
     1,
     "normal",
     "alpha",
     "occlusion",
     "emissive",
     "",
     {"transmission"}},
    {"UsdPreviewSurface",
     "diffuseColor",
     "",
     0.18F,
     "metallic",
     0,
     "roughness",
     0.5F,
     "normal",
     "opacity",
     "occlusion",
     "emissiveColor",
     "",
     {}},
    {"disney_principled",
     "baseColor",
     "",
     0.16F,
     "metallic",
     0,
     "roughness",
     0.5F,
     "",
     "",
     "",
     "",
     "",
     {"specTrans"}},
});

constexpr std::string_view udim_token = "<UDIM>";

/// The tiles that exist of a shader's pictures. One empty name if it has no tiles.
std::set<std::string> tiles_of(const MaterialXShader& shader, const fs::path& folder) {
  std::set<std::string> tiles;
  for (const auto& [name, value] : shader.inputs) {
    const fs::path path = value ? folder / value->file : fs::path();
    const std::string pattern = path.filename().string();
    const std::size_t at = pattern.find(udim_token);
    std::error_code error;
    if (at == std::string::npos) continue;
    for (fs::directory_iterator entry(path.parent_path(), error);
         !error && entry != fs::directory_iterator(); entry.increment(error)) {
      const std::string found = entry->path().filename().string();
      const std::string tile = found.substr(std::min(at, found.size()), 4);
      if (parse_number<int>(tile) &&
          std::string(pattern).replace(at, udim_token.size(), tile) == found)
        tiles.insert(tile);
    }
  }
  return tiles.empty() ? std::set<std::string>{""} : tiles;
}

class ShaderReader {
 public:
  ShaderReader(const MaterialXShader& shader, const ShaderInputs& names, const std::string& tile,
               EngineFile& result)
      : shader_(shader),
        names_(names),
        tile_(tile),
        result_(result),
        builder_(result.file, tile.empty() ? shader.name : shader.name + '.' + tile) {}

  void read() && {
    add_colour();
    if (constant("useSpecularWorkflow", 0) != 0) {
      add(specular, "specularColor", 0);
    } else {
      add(metallic, names_.metallic, names_.usual_metallic);
    }
    add(roughness, names_.roughness, names_.usual_roughness);
    for (const auto& [role, name] : {std::pair{normal, names_.normal},
                                     {opacity, names_.opacity},
                                     {occlusion, names_.occlusion},
                                     {height, "displacement"}}) {
      if (is_picture(name) && (role != opacity || !is_opaque())) add(role, name, 1);
    }
    const bool emits = names_.emission.empty() ? constant(names_.emissive, 0) > 0
                                               : constant(names_.emission, 0) > 0;
    if (emits || is_picture(names_.emissive)) add(emissive, names_.emissive, 1);
    Material& material = builder_.material();
    material.may_be_glass =
        constant(names_.through[0], 0) > 0 || (!is_opaque() && constant(names_.opacity, 1) < 0.9F);
    if (const float cutoff = alpha_cutoff(); cutoff > 0) {
      material.cuts_out = true;
      material.least_opacity = cutoff;
    }
    for (const auto& [name, value] : shader_.inputs) {
      if (value && is_picture(name)) {
        result_.other_uses.push_back(
            {path_of(*value), "it feeds " + name + ", which no rule checks"});
      }
    }
    result_.materials.push_back(std::move(material));
  }

 private:
  /// Null if the shader lacks it, or it is not understood.
  [[nodiscard]] const MaterialXValue* input(std::string_view name) const {
    const auto found = shader_.inputs.find(name);
    return found == shader_.inputs.end() || !found->second ? nullptr : &*found->second;
  }

  [[nodiscard]] bool is_picture(std::string_view name) const {
    return input(name) != nullptr && !input(name)->file.empty();
  }

  [[nodiscard]] float constant(std::string_view name, float otherwise) const {
    return input(name) == nullptr || is_picture(name) ? otherwise : max3(input(name)->factor);
  }

  /// glTF's `alpha_mode` is 0 for opaque, which is the default, 1 for a mask and 2 for blending.
  [[nodiscard]] bool is_opaque() const {
    return shader_.kind == "gltf_pbr" && constant("alpha_mode", 0) == 0;
  }

  /// 0 if it does not cut out.
  [[nodiscard]] float alpha_cutoff() const {
    return constant("alpha_mode", 0) == 1 ? constant("alpha_cutoff", 0.5F)
                                          : constant("opacityThreshold", 0);
  }

  [[nodiscard]] fs::path path_of(const MaterialXValue& value) const {
    std::string name = value.file;
    if (const std::size_t at = name.find(udim_token); at != std::string::npos && !tile_.empty())
      name.replace(at, udim_token.size(), tile_);
    return path_from(result_.file.parent_path(), name);
  }

  void add_colour() {
    const auto hides_it = [&](std::string_view name) { return constant(name, 0) >= 0.5F; };
    const Float4 weight = splat(constant(names_.weight, 1));
    if (is_picture(names_.colour)) {
      add(albedo, names_.colour, 1, weight);
    } else if (is_picture("coat_color") && input(names_.colour) != nullptr) {
      add(albedo, "coat_color", 1, weight * input(names_.colour)->factor);
    } else if (std::ranges::any_of(names_.through, hides_it) || weight[0] == 0) {
      builder_.add_unknown(albedo);
    } else {
      add(albedo, names_.colour, names_.usual_colour, weight);
    }
  }

  void add(Role role, std::string_view name, float usual, Float4 weight = splat(1)) {
    if (shader_.inputs.contains(name) && input(name) == nullptr) {
      builder_.add_unknown(role);
      return;
    }
    const MaterialXValue value =
        input(name) != nullptr ? *input(name) : MaterialXValue{.factor = splat(usual)};
    Map& map = builder_.add({value.bump ? height : role}, path_of(value));
    map.import.srgb = value.srgb;
    // A normal map's factors only unpack it.
    if (role == normal) return;
    if (value.channel) map.slot.channel = static_cast<Channel>(*value.channel);
    const auto spread = [&](Float4 lanes) { return is_colour(role) ? lanes : splat(lanes[0]); };
    map.factor = spread(value.factor * weight);
    map.offset = spread(value.offset * weight);
  }

  const MaterialXShader& shader_;
  const ShaderInputs& names_;
  const std::string& tile_;
  EngineFile& result_;
  MaterialBuilder builder_;
};

}  // namespace

EngineFile materialx_materials(const fs::path& file, std::string_view text) {
  EngineFile result{file};
  for (const MaterialXShader& shader : read_materialx(text)) {
    const auto* const names = std::ranges::find(shader_inputs, shader.kind, &ShaderInputs::kind);
    if (names == shader_inputs.end()) continue;
    for (const std::string& tile : tiles_of(shader, file.parent_path()))
      ShaderReader(shader, *names, tile, result).read();
  }
  return result;
}

}  // namespace pbrbake
