#include "project/engines/custom_shaders.h"

#include "core/report.h"
#include "core/text.h"
#include "io/output_names.h"
#include "pbrbake/error.h"
#include "project/engines/shader_graph.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Slots of these names, the likeliest first, are guessed to have this role.
struct UsualSlot {
  std::string_view names;
  Slot slot;
};

constexpr std::string_view usual_colours = "base basecolor basecolour albedo diffuse";
constexpr std::string_view usual_normals = "bump normal";
constexpr auto usual_slots = std::to_array<UsualSlot>({
    {"metallicgloss metallicsmoothness metallic metalness", {Role::metallic, Channel::r}},
    {"orm arm metallicroughness", {Role::metallic, Channel::b}},
    {"roughness", {Role::roughness, Channel::r}},
    {"orm arm metallicroughness", {Role::roughness, Channel::g}},
    {usual_normals, {Role::normal}},
});

/// `_BaseColorMap` and `texture_base_color` both give "basecolor".
std::string plain_slot_name(const std::string& slot) {
  std::string name = lower_case(slot);
  std::erase(name, '_');
  for (const std::string_view word : {"texture", "tex", "map"}) {
    if (name.starts_with(word)) name.erase(0, word.size());
    if (name.ends_with(word)) name.resize(name.size() - word.size());
  }
  return name;
}

/// Makes a material of a shader's textures: by the settings where they name a slot, and otherwise
/// by its name.
class SlotReader {
 public:
  SlotReader(const CustomMaterial& custom, EngineFile& file)
      : custom_(custom), file_(file), builder_(file.file, custom.name) {}

  void read(const ShaderSlots& settings) && {
    for (const auto& [slot, picture] : custom_.textures) {
      const auto set = settings.find(slot);
      if (set == settings.end()) {
        note_unread_slot(slot, picture, file_);
        open_slots_.emplace(plain_slot_name(slot), slot);
        continue;
      }
      if (set->second.empty()) file_.other_uses.push_back({picture, "the settings ignore " + slot});
      for (const Slot& role : set->second) builder_.add(role, picture);
    }
    Material& material = builder_.material();
    material.by_slot_names = material.maps.empty();
    material.tinted = custom_.tinted;
    guess(usual_colours, {Role::albedo});
    // Sprites, particles and controls have a _MainTex too.
    if (has(Role::normal) || !open_slot(usual_normals).empty()) guess("main", {Role::albedo});
    if (material.maps.empty()) return;
    for (const auto& [names, slot] : usual_slots) guess(names, slot);
    if (const auto colour = std::ranges::find(material.maps, Role::albedo, role_of);
        colour != material.maps.end() && !has(Role::opacity))
      add_alpha_of(fs::path(colour->source.file));
    file_.materials.push_back(std::move(material));
  }

 private:
  static Role role_of(const Map& map) { return map.slot.role; }

  [[nodiscard]] bool has(Role role) {
    return std::ranges::count(builder_.material().maps, role, role_of) > 0;
  }

  /// Empty if none of these names has a texture.
  [[nodiscard]] std::string open_slot(std::string_view names) const {
    for (const std::string& name : split(names, ' ')) {
      if (const auto found = open_slots_.find(name); found != open_slots_.end())
        return found->second;
    }
    return "";
  }

  void guess(std::string_view names, const Slot& slot) {
    const std::string key = open_slot(names);
    const Role rival = slot.role == Role::metallic    ? Role::specular
                       : slot.role == Role::roughness ? Role::smoothness
                                                      : slot.role;
    if (key.empty() || has(slot.role) || has(rival)) return;
    Map& map = builder_.add(slot, custom_.textures.at(key));
    map.doubt = fmt::format("it is in {} of a shader that lint does not know", printable(key));
    map.settled_by = "[shaders]";
  }

  void add_alpha_of(const fs::path& picture) {
    const auto reads_it = [&](const Map& map) {
      return map.source.file == picture && map.slot.channel == Channel::a;
    };
    if (std::ranges::none_of(builder_.material().maps, reads_it))
      builder_.add({.role = Role::opacity, .channel = Channel::a, .guess = Guess::alpha}, picture);
  }

  const CustomMaterial& custom_;
  EngineFile& file_;
  MaterialBuilder builder_;
  /// The slots that the settings do not name, by their plain names.
  std::map<std::string, std::string> open_slots_;
};

/// From the line `Shader "Studio/Bark"`. Empty if there is none.
std::string shader_lab_name(std::string_view text) {
  for (const std::string& line : split(text, '\n')) {
    const std::vector<std::string> parts = split(line, '"');
    if (parts.size() > 2 && lower_case(std::string(trimmed(parts[0]))) == "shader") return parts[1];
  }
  return "";
}

std::vector<std::string> godot_shader_names(const std::string& path) {
  const fs::path file = path;
  return {path, path.substr(path.starts_with("res://") ? 6 : 0), file.filename().string(),
          file.stem().string()};
}

}  // namespace

void note_unread_slot(const std::string& slot, const fs::path& picture, EngineFile& file) {
  if (has_word(slot, "ramp gradient lut noise matcap flow dissolve distortion caustics cookie") &&
      !named_role(slot)) {
    file.other_uses.push_back({picture, "its material has it in " + slot});
  } else {
    file.unknown_uses.push_back(picture);
  }
}

const CustomShaders::Shader& CustomShaders::unity_shader(const std::string& guid) {
  if (!files_) {
    files_.emplace();
    for (const fs::path& file : tree_.shader_files())
      files_->emplace(id_in(file.generic_string() + ".meta"), file);
  }
  const auto [entry, fresh] = shaders_.try_emplace(guid, Shader{{guid}});
  Shader& shader = entry->second;
  const auto found = files_->find(guid);
  if (!fresh || guid.empty() || found == files_->end()) return shader;
  const fs::path& file = found->second;
  shader.names.insert(shader.names.end(), {file.filename().string(), file.stem().string()});
  try {
    const std::string text = engine_text(file, context_);
    if (extension_of(file) == ".shader") {
      shader.names.push_back(shader_lab_name(text));
    } else {
      shader.names.push_back(shader.graph.emplace(read_shader_graph(text)).menu + '/' +
                             file.stem().string());
    }
  } catch (const Error& error) {
    shader.problem =
        located(error.diagnostic(), at_place("its shader " + printable(file.filename().string())));
  }
  return shader;
}

void CustomShaders::resolve(EngineFile& file, const Naming& naming) {
  const auto use = [&](const std::string& guid) -> const Shader& {
    const Shader& shader = unity_shader(guid);
    if (shader.problem) std::tie(file.problem, file.broken) = std::pair(shader.problem, true);
    return shader;
  };
  const SubGraphs sub_graphs = [&](const std::string& guid) {
    const std::optional<ShaderGraph>& graph = use(guid).graph;
    return graph ? &*graph : nullptr;
  };
  for (const CustomMaterial& custom : std::exchange(file.custom, {})) {
    const Shader of_godot{godot_shader_names(custom.shader)};
    const Shader& shader = custom.values ? use(custom.shader) : of_godot;
    ShaderSlots settings;
    for (const std::string& name : shader.names) {
      if (const auto found = naming.shaders.find(lower_case(name)); found != naming.shaders.end())
        settings.insert(found->second.begin(), found->second.end());
    }
    if (shader.graph && settings.empty()) {
      add_graph_material(*shader.graph, sub_graphs, custom, file);
    } else {
      SlotReader(custom, file).read(settings);
    }
  }
}

}  // namespace pbrbake
