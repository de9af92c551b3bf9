// What each of Unity's shaders does with its properties is from the sources of the built-in shaders
// and of the Graphics repository. A material keeps the properties of every shader that it ever had,
// so only those of its present one may be read.

#include "project/engines/unity.h"

#include <algorithm>

#include "core/colour.h"
#include "core/report.h"
#include "core/text.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum Role;

constexpr std::string_view built_in = "0000000000000000f000000000000000";

class UnityReader {
 public:
  UnityReader(const fs::path& file, const UnityFile& values)
      : values_(values), builder_(file, file.stem().string()), result_{file} {}

  void standard() { built_in_lit(false); }
  void standard_specular() { built_in_lit(true); }

  void autodesk() {
    add_colour("_MainTex", "_Color");
    add_or_constant({metallic, Channel::r}, "_MetallicGlossMap", metallic_slider(true));
    add_or_constant({roughness, Channel::r}, "_SpecGlossMap",
                    splat(values_.number("_Glossiness", 0.5F)));
    add_usual_maps();
  }

  void universal() {
    add_colour("_BaseMap", "_BaseColor");
    const float gloss = values_.number("_Smoothness", 0.5F);
    add_reflection(values_.number("_WorkflowMode", 1) == 0, "_BaseMap", gloss, gloss);
    add_usual_maps();
  }

  /// Blinn-Phong, whose specular colour is no F0.
  void universal_simple() {
    add_colour("_BaseMap", "_BaseColor");
    add_usual_maps();
    add_other_uses({"_SpecGlossMap"}, "it is a specular level and not F0");
  }

  void high_definition() {
    enum { subsurface = 0, specular_colour = 4, translucent = 5 };
    const auto kind = static_cast<int>(values_.number("_MaterialID", 1));
    add_colour("_BaseColorMap", "_BaseColor");
    if (kind == specular_colour) {
      builder_.add({specular}, picture("_SpecularColorMap"),
                   from_editor(values_["_SpecularColor"].colour));
    } else if (kind != subsurface && kind != translucent) {
      // Before HDRP 10, the slider scaled the map.
      const float slider = values_.number("_Metallic", 0);
      add_masked({metallic, Channel::r}, "_Metallic", slider,
                 values_.has("_MetallicRemapMin") || values_.has("_MetallicRemapMax") ? 1 : slider);
    }
    add_masked({smoothness, Channel::a}, "_Smoothness", values_.number("_Smoothness", 0.5F), 1);
    if (values_.number("_NormalMapSpace", 0) == 0)
      builder_.add_picture({normal}, picture("_NormalMap"));
    if (!picture("_MaskMap").empty()) add_masked({occlusion, Channel::g}, "_AO", 1, 1);
    builder_.add_picture({height}, picture("_HeightMap"));
    add_emission("_EmissiveColorMap", "_EmissiveColor");
    add_other_uses({"_DetailMap"}, "it is a detail map");
    add_other_uses(
        {"_NormalMapOS", "_BentNormalMap", "_TangentMap", "_AnisotropyMap", "_CoatMaskMap",
         "_ThicknessMap", "_SubsurfaceMaskMap", "_IridescenceMaskMap", "_IridescenceThicknessMap"},
        "it is a kind of map that no rule checks");
  }

  void decal() {
    const fs::path colour = picture("_BaseColorMap");
    if (values_.number("_AffectAlbedo", values_.number("_AlbedoMode", 1)) != 0)
      builder_.add({albedo}, colour, from_editor(values_["_BaseColor"].colour));
    builder_.add_picture({opacity, Channel::a}, colour);
    builder_.add_picture({normal}, picture("_NormalMap"));
    if (picture("_MaskMap").empty()) return;
    add_masked({metallic, Channel::r}, "_Metallic", 0, 1);
    add_masked({smoothness, Channel::a}, "_Smoothness", 0, 1);
  }

  void unlit() { add_other_uses({"_MainTex"}, "its material is not lit"); }
  void universal_unlit() { add_other_uses({"_BaseMap"}, "its material is not lit"); }
  void high_definition_unlit() { add_other_uses({"_UnlitColorMap"}, "its material is not lit"); }
  void sky() {
    add_other_uses({"_Tex", "_FrontTex", "_BackTex", "_LeftTex", "_RightTex", "_UpTex", "_DownTex"},
                   "it is a sky");
  }

  void unknown() {
    const auto textures = values_.textures();
    result_.custom.push_back({builder_.material().name,
                              values_["m_Shader"].guid,
                              {textures.begin(), textures.end()},
                              sum3(from_editor(values_["_BaseColor"].colour) *
                                   from_editor(values_["_Color"].colour)) < 3,
                              std::make_shared<UnityFile>(values_)});
  }

  /// Only URP and HDRP read the mask map and the remaps.
  void terrain_layer() {
    const auto lanes = [&](std::string_view key, float otherwise) {
      const auto& values = values_[key].colour;
      return values ? load4(values->data()) : splat(otherwise);
    };
    builder_.add_picture({albedo}, picture("m_DiffuseTexture"),
                         lanes("m_DiffuseRemapMax", 1) - lanes("m_DiffuseRemapMin", 0));
    builder_.add_picture({normal}, picture("m_NormalMapTexture"));
    if (picture("m_MaskMapTexture").empty()) {
      builder_.add({metallic, Channel::r}, {}, splat(values_.number("m_Metallic", 0)));
      builder_.add_picture({.role = smoothness, .channel = Channel::a, .guess = Guess::alpha},
                           picture("m_DiffuseTexture"));
      return;
    }
    const Float4 low = lanes("m_MaskMapRemapMin", 0);
    const Float4 span = lanes("m_MaskMapRemapMax", 1) - low;
    for (int c = 0; const Role role : {metallic, occlusion, height, smoothness}) {
      builder_.add({role, static_cast<Channel>(c)}, picture("m_MaskMapTexture"), splat(span[c]))
          .offset = splat(low[c]);
      ++c;
    }
  }

  EngineFile finish() && {
    if (!builder_.material().maps.empty())
      result_.materials.push_back(std::move(builder_.material()));
    return std::move(result_);
  }

 private:
  [[nodiscard]] fs::path picture(std::string_view key) const {
    const UnityValue& value = values_[key];
    return value.file_id == 0 ? fs::path() : fs::path(value.guid);
  }

  void add_other_uses(std::initializer_list<std::string_view> keys, const char* reason) {
    for (const std::string_view key : keys) {
      if (!picture(key).empty()) result_.other_uses.push_back({picture(key), reason});
    }
  }

  /// The built-in shaders keep it in gamma space.
  [[nodiscard]] Float4 metallic_slider(bool in_gamma) const {
    const float value = values_.number("_Metallic", 0);
    return splat(in_gamma ? static_cast<float>(srgb_decode(value)) : value);
  }

  /// The constant counts only without the texture.
  void add_or_constant(Slot slot, std::string_view key, Float4 constant, float scale = 1) {
    builder_.add(slot, picture(key), picture(key).empty() ? constant : splat(scale));
  }

  void add_colour(std::string_view texture, std::string_view tint) {
    const auto& colour = values_[tint].colour;
    builder_.add({albedo}, picture(texture), from_editor(colour));
    // Each pipeline has keys of its own.
    const bool old = texture == "_MainTex";
    const bool universal = texture == "_BaseMap";
    const float mode = values_.number(old ? "_Mode" : universal ? "_Surface" : "_SurfaceType", 0);
    const bool cuts =
        old ? mode == 1 : values_.number(universal ? "_AlphaClip" : "_AlphaCutoffEnable", 0) != 0;
    if (mode == 0 && !cuts) return;
    const float cutoff = values_.number(old || universal ? "_Cutoff" : "_AlphaCutoff", 0.5F);
    const bool is_gloss = (old || universal) && values_.number("_SmoothnessTextureChannel", 0) == 1;
    builder_.add_alpha(is_gloss ? fs::path() : picture(texture), colour ? (*colour)[3] : 1,
                       cuts ? std::optional(cutoff) : std::nullopt);
    builder_.material().may_be_glass |=
        !old && !universal && values_.number("_RefractionModel", 0) != 0;
  }

  void add_reflection(bool by_f0, std::string_view colour_map, float gloss, float gloss_scale) {
    const std::string_view map = by_f0 ? "_SpecGlossMap" : "_MetallicGlossMap";
    if (by_f0) {
      add_or_constant(
          {specular}, map,
          from_editor(values_["_SpecColor"].colour.value_or(std::array{0.2F, 0.2F, 0.2F, 1.0F})));
    } else {
      add_or_constant({metallic, Channel::r}, map, metallic_slider(colour_map == "_MainTex"));
    }
    const bool in_albedo = values_.number("_SmoothnessTextureChannel", 0) == 1;
    add_or_constant({smoothness, Channel::a}, in_albedo ? colour_map : map,
                    splat(in_albedo ? gloss_scale : gloss), gloss_scale);
  }

  void built_in_lit(bool by_f0) {
    add_colour("_MainTex", "_Color");
    add_reflection(by_f0, "_MainTex", values_.number("_Glossiness", 0.5F),
                   values_.number("_GlossMapScale", 1));
    add_usual_maps();
  }

  void add_emission(std::string_view texture, std::string_view tint) {
    const auto& colour = values_[tint].colour;
    if (colour && max3(from_editor(colour)) > 0) builder_.add({emissive}, picture(texture));
  }

  void add_usual_maps() {
    builder_.add_picture({normal}, picture("_BumpMap"));
    builder_.add_picture({occlusion, Channel::g}, picture("_OcclusionMap"));
    builder_.add_picture({height, Channel::g}, picture("_ParallaxMap"));
    if (values_.emits()) add_emission("_EmissionMap", "_EmissionColor");
    add_other_uses({"_DetailAlbedoMap", "_DetailNormalMap", "_DetailMask"}, "it is a detail map");
  }

  /// A channel of HDRP's mask map, which is stretched over a range.
  void add_masked(Slot slot, const std::string& name, float constant, float usual_high) {
    const float low = values_.number(name + "RemapMin", 0);
    add_or_constant(slot, "_MaskMap", splat(constant),
                    values_.number(name + "RemapMax", usual_high) - low);
    if (!picture("_MaskMap").empty()) builder_.material().maps.back().offset = splat(low);
  }

  const UnityFile& values_;
  MaterialBuilder builder_;
  EngineFile result_;
};

/// A built-in shader goes by its file ID, and any other by its guid.
constexpr auto unity_shaders = std::to_array<std::pair<std::string_view, void (UnityReader::*)()>>({
    {"46", &UnityReader::standard},
    {"45", &UnityReader::standard_specular},
    {"47", &UnityReader::autodesk},
    {"103 104 106", &UnityReader::sky},
    {"108 200 202 203 205 206 207 208 209 211 10720 10721 10722 10723 10750 10751 10752 10753 "
     "10755 10760 10770",
     &UnityReader::unlit},
    {"933532a4fcc9baf4fa0491de14d08ed7 ee7e4c9a5f6364b688a332c67fc32cca", &UnityReader::universal},
    {"8d2bb70cbf9db8d4da26e15b26e74248", &UnityReader::universal_simple},
    {"650dd9526735d5b46b79224bc6e94025 0406db5a14f94604a8c57ccfbc9f3b46",
     &UnityReader::universal_unlit},
    {"6e4ae4064600d784cac1e41a9e6f2e59 756bac9090102564582875f4c7e30202",
     &UnityReader::high_definition},
    {"1d64af84bdc970c4fae0c1e06dd95b73", &UnityReader::decal},
    {"c4edd00ff2db5b24391a4fcb1762e459", &UnityReader::high_definition_unlit},
});

}  // namespace

EngineFile unity_materials(const fs::path& file, const UnityFile& values) {
  UnityReader reader(file, values);
  if (values.has("TerrainLayer")) {
    if (!values.has("m_DiffuseTexture") || !values.has("m_Metallic"))
      fail(Fault::damaged, "the file is cut off");
    reader.terrain_layer();
    return std::move(reader).finish();
  }
  if (!values.has("m_Shader")) fail(Fault::damaged, "it names no shader");
  const UnityValue& shader = values["m_Shader"];
  const std::string id = shader.guid == built_in ? std::to_string(shader.file_id) : shader.guid;
  const auto* const known =
      std::ranges::find_if(unity_shaders, [&](const auto& one) { return is_among(id, one.first); });
  (reader.*(known == unity_shaders.end() ? &UnityReader::unknown : known->second))();
  return std::move(reader).finish();
}

}  // namespace pbrbake
