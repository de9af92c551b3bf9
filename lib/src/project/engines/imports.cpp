#include "project/engines/imports.h"

#include <algorithm>

#include "core/file_log.h"
#include "core/report.h"
#include "core/text.h"
#include "project/engines/godot_file.h"
#include "project/engines/unity_file.h"
#include "scene/gltf_materials.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Unset if there is no such file, or it is binary. Throws Error, naming it, if it is damaged.
template <typename Read>
auto read_if_there(const fs::path& file, const Context& context, Read read)
    -> std::optional<decltype(read(""))> {
  log_read(context, file);
  if (std::error_code ignored; !fs::is_regular_file(file, ignored)) return std::nullopt;
  return locating(at_place(file.filename().string()), [&]() -> std::optional<decltype(read(""))> {
    const std::string text = engine_text(file, context);
    // A crash may leave it so.
    if (!text.empty() && text.find_first_not_of('\0') == std::string::npos)
      fail(Fault::damaged, "it holds nothing but zeros");
    if (text.find('\0') != std::string::npos) return std::nullopt;
    return read(text);
  });
}

GodotSection parameters_in(std::string_view text) {
  const std::vector<GodotSection> sections = read_godot(text);
  const auto found = std::ranges::find(sections, "params", &GodotSection::tag);
  return found == sections.end() ? GodotSection{} : *found;
}

std::set<std::string> replaced_on_import(std::string_view text) {
  std::set<std::string> names;
  const GodotSection parts{.properties =
                               godot_dictionary(parameters_in(text).property("_subresources"))};
  for (const auto& [name, value] : godot_dictionary(parts.property("materials"))) {
    if (GodotSection{.properties = godot_dictionary(value)}.number("use_external/enabled") != 0)
      names.insert(godot_string(name));
  }
  return names;
}

bool overrides(const ModelInstance& instance, const GltfSurface& surface) {
  // Godot keeps these out of its nodes' names.
  const auto plain = [](std::string name) {
    std::erase_if(name, [](char c) {
      return std::string_view("._:@/\"%").find(c) != std::string_view::npos;
    });
    return name;
  };
  return std::ranges::any_of(instance.overrides, [&](const auto& one) {
    return plain(one.first) == plain(surface.node) &&
           (one.second < 0 || one.second == surface.index);
  });
}

int side_limit(float number) {
  return number >= 1 && number < 1e6F ? static_cast<int>(number) : 0;
}

/// Both engines number the channels from 0 to 3, and their inverses from 4 to 7. Here 8 is black
/// and 9 is white.
void rearrange(ImportSettings& settings, const std::array<int, 4>& choices) {
  constexpr int black = 8;
  const std::array<ImportedChannel, 4> before = settings.channels;
  for (int c = 0; c < 4; ++c) {
    const int choice = choices[c];
    if (choice < 0 || choice > black + 1) continue;
    ImportedChannel& channel = settings.channels[c];
    channel = choice < black ? before[choice % 4] : ImportedChannel{};
    if (choice >= 4 && choice <= black) channel.inverted = !channel.inverted;
  }
  settings.flips_green = settings.flips_green != settings.channels[1].inverted;
}

}  // namespace

ImportSettings unity_import(std::string_view text) {
  enum { normal_map = 1, gui, cookie = 4, lightmap = 6, cursor, sprite, single_channel = 10 };
  const UnityFile meta(text);
  // Only the editor writes the first three, and it always ends with the last.
  if ((meta.has("externalObjects") || meta.has("internalIDToNameTable") ||
       meta.has("fileIDToRecycleName")) &&
      !meta.has("userData"))
    fail(Fault::damaged, "the file is cut off");
  const auto type = static_cast<int>(meta.number("textureType", -1));
  const float alpha_source = meta.number("alphaUsage", 1);
  ImportSettings settings{
      .import = {.not_as_normals = type == 0,
                 .any_size =
                     meta.number("nPOTScale", 0) != 0 || meta.number("textureCompression", 1) == 0,
                 .has_sliders = true,
                 .drops_alpha = alpha_source != 1 || type == normal_map},
      .flips_green = type != 0 && meta.number("flipGreenChannel", 0) != 0,
      .makes_normals = type == normal_map && meta.number("convertToNormalMap", 0) != 0};
  // The keys of these names at the top of the file are left over from older versions.
  const std::size_t platform = text.find("buildTarget: DefaultTexturePlatform");
  const UnityFile usual(platform == std::string_view::npos ? text : text.substr(platform));
  settings.in_blocks = usual.number("textureCompression", 1) != 0;
  settings.max_size = side_limit(usual.number("maxTextureSize", 0));
  if (type == normal_map || type == single_channel) {
    settings.import.srgb = false;
  } else if (meta.has("sRGBTexture")) {
    settings.import.srgb = meta.number("sRGBTexture", 1) != 0;
  }
  if (alpha_source != 1)
    settings.channels[3].stored = alpha_source == 0 ? std::nullopt : std::optional(Channel::all);
  if (const std::optional<long long> swizzle = meta["swizzle"].whole) {
    const auto byte = [&](int c) { return static_cast<int>(*swizzle >> (8 * c) & 255); };
    rearrange(settings, {byte(0), byte(1), byte(2), byte(3)});
  }
  if (type == gui || type == cursor || type == sprite)
    settings.other_use = "Unity imports it as a sprite";
  if (type == cookie || type == lightmap) settings.other_use = "Unity imports it as light";
  if (meta.number("textureShape", 1) == 2) settings.other_use = "Unity imports it as a cube";
  return settings;
}

ImportSettings godot_import(std::string_view text) {
  constexpr float lossy = 1;
  constexpr float for_gpu = 2;
  constexpr float basis = 4;
  constexpr float not_normals = 2;
  const GodotSection parameters = parameters_in(text);
  // Only the editor writes the first two, and it writes the last near the end.
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (has("importer=\"texture\"") && (has("\nuid=") || has("[deps]")) && !has("detect_3d"))
    fail(Fault::damaged, "the file is cut off");
  const float mode = parameters.number("compress/mode", for_gpu);
  ImportSettings settings{
      .import = {.lossy =
                     mode == lossy ||
                     (mode == for_gpu && parameters.number("compress/normal_map") == not_normals &&
                      parameters.number("compress/high_quality") == 0),
                 .any_size = mode < for_gpu,
                 .trims_alpha = true},
      .flips_green = parameters.number("process/normal_map_invert_y") != 0};
  if (text.find("\ngenerator_parameters=") != std::string_view::npos)
    settings.other_use = "Godot took it out of a model, and it is checked there";
  settings.in_blocks = mode == for_gpu || mode == basis;
  settings.max_size =
      side_limit(parameters.number("process/size_limit", parameters.number("size_limit")));
  if (parameters.number("flags/srgb") == 1) settings.import.srgb = true;
  constexpr std::array names = {"red", "green", "blue", "alpha"};
  // Godot 3 can only invert the colour.
  const int inverse = parameters.number("process/invert_color") != 0 ? 4 : 0;
  std::array choices = {inverse, inverse + 1, inverse + 2, 3};
  for (int c = 0; c < 4; ++c) {
    // Godot 4 has "unused" before black and white. That is black, or for alpha white.
    constexpr int unused = 8;
    const auto choice = static_cast<int>(std::clamp(
        parameters.number(std::string("process/channel_remap/") + names[c], -1), -1.0F, 99.0F));
    if (choice >= 0) choices[c] = choice;
    if (choice > unused) --choices[c];
    if (choice == unused && c == 3) ++choices[c];
  }
  rearrange(settings, choices);
  return settings;
}

std::optional<std::string> without_srgb(std::string meta) {
  constexpr std::string_view key = "sRGBTexture: 1";
  const std::size_t at = meta.find(key);
  if (at == std::string::npos) return std::nullopt;
  meta[at + key.size() - 1] = '0';
  return meta;
}

bool works_in_gamma(const fs::path& project, const Context& context) {
  const auto read = [](std::string_view text) {
    return text.find("m_ActiveColorSpace: 0") != std::string_view::npos;
  };
  return !project.empty() &&
         read_if_there(project / "ProjectSettings/ProjectSettings.asset", context, read)
             .value_or(false);
}

std::optional<ImportSettings> import_settings(const fs::path& picture, bool in_gamma,
                                              const Context& context) {
  std::optional<ImportSettings> settings =
      read_if_there(fs::path(picture) += ".meta", context, unity_import);
  if (!settings) return read_if_there(fs::path(picture) += ".import", context, godot_import);
  if (in_gamma) settings->import.srgb.reset();
  return settings;
}

void apply_import(const ImportSettings& settings, Map& map) {
  Slot& slot = map.slot;
  map.import = settings.import;
  slot.green_unknown = false;
  if (slot.role == Role::normal) {
    slot.green_down |= settings.flips_green;
    if (settings.makes_normals) slot = {Role::height};
  }
  if (slot.is_spare()) return;
  if (slot.channel == Channel::all) {
    const ImportSettings plain;
    if (!std::equal(plain.channels.begin(), plain.channels.end() - 1, settings.channels.begin()))
      map.doubt = "its import settings rearrange its colours";
    return;
  }
  if (map.by_name) return;
  const auto [channel, inverted] = settings.channels[static_cast<int>(slot.channel)];
  if (!channel) {
    map.source.part = slot.channel == Channel::a ? "its alpha, which is not imported"
                                                 : "a channel that is not imported";
  }
  slot.channel = channel.value_or(slot.channel);
  if (inverted) std::tie(map.offset, map.factor) = std::tuple(map.offset + map.factor, -map.factor);
}

std::set<std::string> replaced_materials(const fs::path& model,
                                         const std::vector<ModelInstance>& instances,
                                         const Context& context) {
  std::set<std::string> replaced =
      read_if_there(fs::path(model) += ".import", context, replaced_on_import)
          .value_or(std::set<std::string>());
  if (instances.empty()) return replaced;
  std::map<std::string, bool> shown;
  for (const GltfSurface& surface : gltf_surfaces(model, context)) {
    shown[surface.material] |= !std::ranges::all_of(
        instances, [&](const ModelInstance& instance) { return overrides(instance, surface); });
  }
  for (const auto& [name, is_shown] : shown) {
    if (!is_shown) replaced.insert(name);
  }
  return replaced;
}

fs::path owner_of_sidecar(const fs::path& file) {
  return is_among(file.extension().string(), ".meta .import") ? fs::path(file).replace_extension()
                                                              : fs::path();
}

std::vector<fs::path> sidecars_of(const fs::path& file) {
  std::vector<fs::path> sidecars = {fs::path(file) += ".meta", fs::path(file) += ".import"};
  std::error_code ignored;
  std::erase_if(sidecars, [&](const fs::path& one) { return !fs::is_regular_file(one, ignored); });
  return sidecars;
}

}  // namespace pbrbake
