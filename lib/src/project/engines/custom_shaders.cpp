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

/// The settings for a shader, by the names of its slots in lower case.
using SlotSettings = std::map<std::string, const std::vector<Slot>*>;

/// Makes a material of a shader's textures. The settings outrank its graph, and the names of its
/// slots fill in what both leave open.
class SlotReader {
 public:
  SlotReader(const CustomMaterial& custom, EngineFile& file)
      : textures_(custom.textures), file_(file), builder_(file.file, custom.name) {
    builder_.material().tinted = custom.tinted;
  }

  void add_graph(const ShaderGraph& graph, const SubGraphs& sub_graphs, const UnityFile& values) {
    // A material also keeps the textures of the shaders that it once had.
    std::set<std::string> slots;
    for (const auto& [id, property] : graph.properties) slots.insert(property.reference);
    std::erase_if(textures_, [&](const auto& texture) { return !slots.contains(texture.first); });
    has_graph_ = true;
    if (graph.lit) follow_graph(graph, sub_graphs, values, builder_);
  }

  void add_settings(const SlotSettings& settings) {
    Material& material = builder_.material();
    for (const auto& [slot, picture] : std::exchange(textures_, {})) {
      const auto set = settings.find(lower_case(slot));
      if (set == settings.end()) {
        textures_.emplace(slot, picture);
        continue;
      }
      file_.used_shader_slots.insert(set->second);
      if (set->second->empty())
        file_.other_uses.push_back({picture, "the settings ignore " + slot});
      std::erase_if(material.maps, [&, &own = picture](const Map& map) {
        const auto is_rival = [&](const Slot& one) {
          return kind_of_role(one.role) == kind_of_role(map.slot.role);
        };
        return set->second->empty() ? map.source.file == own
                                    : std::ranges::any_of(*set->second, is_rival);
      });
      for (const Slot& role : *set->second) builder_.add(role, picture);
    }
  }

  void finish(bool lit) && {
    Material& material = builder_.material();
    for (const auto& [slot, picture] : textures_) {
      if (std::ranges::count(material.maps, picture,
                             [](const Map& map) { return map.source.file; }) == 0)
        note_unread(slot, picture, lit);
    }
    if (lit) add_guesses();
    std::erase_if(material.without_pictures, [&](const auto& one) { return has(one.first); });
    if (!material.maps.empty()) file_.materials.push_back(std::move(material));
  }

 private:
  /// Roles that stand in for each other are of one kind.
  static Role kind_of_role(Role role) {
    return role == Role::specular     ? Role::metallic
           : role == Role::smoothness ? Role::roughness
                                      : role;
  }

  [[nodiscard]] bool has(Role role) {
    return std::ranges::any_of(builder_.material().maps, [&](const Map& map) {
      return kind_of_role(map.slot.role) == kind_of_role(role);
    });
  }

  void note_unread(const std::string& slot, const fs::path& picture, bool lit) {
    if (!lit) {
      file_.other_uses.push_back({picture, "its material is not lit"});
    } else if (has_word(
                   slot,
                   "ramp gradient lut noise matcap flow dissolve distortion caustics cookie") &&
               !named_role(slot)) {
      file_.other_uses.push_back({picture, "its material has it in " + slot});
    } else {
      file_.unknown_uses.push_back(picture);
      open_slots_.emplace(plain_slot_name(slot), slot);
    }
  }

  void add_guesses() {
    Material& material = builder_.material();
    const std::size_t sure = material.maps.size();
    const bool sure_pictures =
        std::ranges::any_of(material.maps, [](const Map& map) { return map.source.has_texels(); });
    guess(usual_colours, {Role::albedo});
    // Sprites, particles and controls have a _MainTex too.
    if (sure > 0 || !open_slot(usual_normals).empty()) guess("main", {Role::albedo});
    if (material.maps.empty()) return;
    material.by_slot_names = !sure_pictures && material.maps.size() > sure;
    for (const auto& [names, slot] : usual_slots) guess(names, slot);
    const auto colour = std::ranges::find(material.maps, Role::albedo,
                                          [](const Map& map) { return map.slot.role; });
    if (colour != material.maps.end() && !has_graph_ && !has(Role::opacity))
      add_alpha_of(fs::path(colour->source.file));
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
    if (key.empty() || has(slot.role)) return;
    Map& map = builder_.add(slot, textures_.at(key));
    map.doubt = fmt::format("it is in {} of a shader that lint cannot follow", printable(key));
    map.settled_by = "[shaders]";
  }

  void add_alpha_of(const fs::path& picture) {
    const auto reads_it = [&](const Map& map) {
      return map.source.file == picture && map.slot.channel == Channel::a;
    };
    if (std::ranges::none_of(builder_.material().maps, reads_it))
      builder_.add({.role = Role::opacity, .channel = Channel::a, .guess = Guess::alpha}, picture);
  }

  /// Those that the settings do not name.
  std::map<std::string, fs::path> textures_;
  bool has_graph_ = false;
  EngineFile& file_;
  MaterialBuilder builder_;
  /// The slots whose roles are not known, by their plain names.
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

bool is_lit_in_godot(const std::string& text) {
  return std::ranges::none_of(split(text, '\n'), [](const std::string& line) {
    const std::string_view start = trimmed(line);
    return (start.starts_with("shader_type") && line.find("spatial") == std::string::npos) ||
           (start.starts_with("render_mode") && line.find("unshaded") != std::string::npos);
  });
}

}  // namespace

const CustomShaders::Shader& CustomShaders::godot_shader(const CustomMaterial& material) {
  const std::string& path = material.shader;
  const fs::path& file = material.shader_file;
  const auto [entry, fresh] = shaders_.try_emplace(
      file.generic_string(), Shader{{path, path.substr(path.starts_with("res://") ? 6 : 0),
                                     file.filename().string(), file.stem().string()}});
  try {
    if (fresh && is_among(extension_of(file), ".gdshader .shader"))
      entry->second.lit = is_lit_in_godot(engine_text(file, context_));
  } catch (const Error&) {
    entry->second.lit = true;  // Its slots' names still give a guess.
  }
  return entry->second;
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
      shader.lit = shader.graph->lit;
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
    const Shader& shader = custom.values ? use(custom.shader) : godot_shader(custom);
    SlotSettings settings;
    for (const std::string& name : shader.names) {
      const auto found = naming.shaders.find(lower_case(name));
      if (found == naming.shaders.end()) continue;
      for (const auto& [slot, roles] : found->second) settings.emplace(lower_case(slot), &roles);
    }
    SlotReader reader(custom, file);
    if (shader.graph) reader.add_graph(*shader.graph, sub_graphs, *custom.values);
    reader.add_settings(settings);
    std::move(reader).finish(shader.lit);
  }
}

}  // namespace pbrbake
