#include "jobs/scene_file.h"

#include <sstream>

#include "core/maths.h"
#include "core/toml_file.h"
#include "probe/weights.h"
#include "sphere/adjustment.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

constexpr double far = 1e9;
constexpr double tiny = 1e-6;

fs::path path_in(const fs::path& scene, std::string text) {
  std::ranges::replace(text, '\\', '/');
  return (scene.parent_path() / text).lexically_normal();
}

LoadedTexture load_scene_picture(const fs::path& path, const std::string& place, bool as_cube,
                                 const Context& context) {
  return locating(at_line_of(place), [&] {
    LoadedTexture loaded =
        load_texture({path}, {.detect_layout = as_cube, .likely_environment = true}, context);
    Texture& texture = loaded.texture;
    if (as_cube == (texture.shape == Shape::flat)) {
      fail(Fault::unsuitable_input, "{} is {}", path,
           as_cube ? "a flat picture, and no cube or panorama" : "a cube, and no picture");
    }
    if (texture.shape == Shape::panorama)
      texture = convert(texture, {.shape = Shape::cube}, context);
    return loaded;
  });
}

class SceneReader : TomlFile {
 public:
  SceneReader(const fs::path& file, bool needs_files, const Context& context)
      : TomlFile(file, context), context_(context), needs_files_(needs_files), scene_{file} {}

  SceneContent read() && {
    check_keys(root(),
               {"version", "handedness", "probe", "ground", "proxy", "character", "capsule"});
    if (const toml::node* node = root().get("handedness"))
      scene_.right_handed = choice(*node, Keys{"left", "right"}) == 1;
    for (const toml::table* entry : tables("probe")) read_probe(*entry);
    for (const toml::table* entry : tables("ground")) read_ground(*entry);
    for (const toml::table* entry : tables("proxy")) read_proxy(*entry);
    for (const toml::table* entry : tables("character")) {
      check_keys(*entry, {"name", "position", "rotation", "half_size", "colour", "opacity"});
      scene_.characters.push_back(
          {placed(*entry, triple(*entry, "half_size", tiny)), colour(*entry, 0)});
    }
    for (const toml::table* entry : tables("capsule")) {
      check_keys(*entry, {"name", "position", "rotation", "half_size", "fade"});
      scene_.capsules.push_back({name(*entry, scene_.capsules, "capsule"),
                                 placed(*entry, triple(*entry, "half_size", tiny)),
                                 share(*entry, "fade")});
    }
    find_rivals(scene_.probes);
    return std::move(scene_);
  }

 private:
  [[nodiscard]] std::string place_of(const toml::node& node) const {
    return fmt::format("{}:{}", path().generic_string(), node.source().begin.line);
  }

  /// A list of `count` numbers. If `least` is not negative, one number may stand for all of them.
  [[nodiscard]] std::vector<double> numbers(const toml::table& entry, std::string_view key,
                                            std::size_t count, double least) const {
    const toml::node& node = required(entry, key);
    const toml::array* list = node.as_array();
    if (list != nullptr ? list->size() != count : least < 0)
      refuse(node.source(), "{} must be a list of {} numbers", key, count);
    std::vector<double> values(count);
    for (std::size_t i = 0; i < count; ++i)
      values[i] = number(list != nullptr ? list->at(i) : node, key, least, far);
    return values;
  }

  [[nodiscard]] Vec3 triple(const toml::table& entry, std::string_view key,
                            double least = -far) const {
    const std::vector<double> values = numbers(entry, key, 3, least);
    return {values[0], values[1], values[2]};
  }

  [[nodiscard]] double share(const toml::table& entry, std::string_view key) const {
    return entry.contains(key) ? number(entry.at(key), key, 0, 1) : 1;
  }

  [[nodiscard]] Float4 colour(const toml::table& entry, float usual) const {
    Float4 value = entry.contains("colour") ? to_float4(triple(entry, "colour", 0)) : splat(usual);
    value[3] = static_cast<float>(share(entry, "opacity"));
    return value;
  }

  [[nodiscard]] Mat3 axes(const toml::table& entry) const {
    if (!entry.contains("rotation")) return {};
    const toml::node& node = entry.at("rotation");
    const Vec3 degrees =
        node.is_number() ? Vec3{number(node, "rotation", -far, far)} : triple(entry, "rotation");
    return transposed(source_from_result(
        {.roll_degrees = degrees.z, .pitch_degrees = degrees.y, .yaw_degrees = degrees.x}));
  }

  [[nodiscard]] OrientedBox placed(const toml::table& entry, Vec3 half_size) const {
    return {triple(entry, "position"), axes(entry), half_size};
  }

  template <typename Item>
  [[nodiscard]] std::string name(const toml::table& entry, const std::vector<Item>& others,
                                 std::string_view kind) const {
    std::string given = entry.contains("name") ? text(entry.at("name"))
                                               : fmt::format("{} {}", kind, others.size() + 1);
    if (std::ranges::count(others, given, &Item::name) > 0)
      refuse(entry.source(), "there is already a {} named '{}'", kind, given);
    return given;
  }

  [[nodiscard]] SceneFile file(const toml::table& entry, std::string_view key) const {
    const toml::node& node = required(entry, key);
    const fs::path named = path_in(path(), text(node));
    if (std::error_code ignored; needs_files_ && !fs::is_regular_file(named, ignored))
      refuse(node.source(), "there is no file {}", named.generic_string());
    return {named, place_of(node), std::bind_front(load_scene_picture, named, place_of(node))};
  }

  /// Its size is under `key`.
  [[nodiscard]] Solid solid(const toml::table& entry, bool sphere, std::string_view key,
                            Vec3 centre, double least = tiny) const {
    const Vec3 half_size = sphere ? Vec3{1, 1, 1} * number(required(entry, key), key, least, far)
                                  : triple(entry, key, least);
    return {{entry.contains("position") ? triple(entry, "position") : centre,
             sphere ? Mat3{} : axes(entry), half_size},
            sphere};
  }

  void read_parallax(const toml::table& entry, Probe& probe) const {
    const std::size_t shape = choice(required(entry, "shape"), Keys{"sphere", "box", "mesh"});
    check_keys(entry, shape == 0   ? Keys{"shape", "radius", "position"}
                      : shape == 1 ? Keys{"shape", "half_size", "position", "rotation"}
                                   : Keys{"shape", "mesh"});
    if (shape == 2) {
      const SceneFile mesh = file(entry, "mesh");
      if (!needs_files_) return;
      at_line(entry.at("mesh").source(), [&] {
        probe.parallax_mesh = std::make_shared<Mesh>(load_mesh(mesh.path, context_));
      });
      return;
    }
    const Solid volume =
        solid(entry, shape == 0, shape == 0 ? "radius" : "half_size", probe.position);
    if (volume.nearest_to(probe.position) != probe.position)
      refuse(entry.source(), "the probe is outside its parallax volume");
    probe.parallax = volume;
  }

  void read_probe(const toml::table& entry) {
    check_keys(entry, {"name", "cubemap", "position", "influence", "parallax"});
    const Vec3 position = triple(entry, "position");
    const toml::table& range = table(required(entry, "influence"));
    const bool sphere = choice(required(range, "shape"), Keys{"sphere", "box"}) == 0;
    check_keys(range, sphere ? Keys{"shape", "inner", "outer", "position"}
                             : Keys{"shape", "inner", "outer", "position", "rotation"});
    const Solid outer = solid(range, sphere, "outer", position);
    const Vec3 inner = solid(range, sphere, "inner", position, 0).box.half_size;
    if (!(least_of(outer.box.half_size - inner) > 0)) {
      refuse(range.at("inner").source(),
             "inner must be less than outer{}, to leave room for a fade",
             sphere ? "" : " on each axis");
    }
    Probe probe{name(entry, scene_.probes, "probe"),
                place_of(entry),
                file(entry, "cubemap"),
                position,
                outer,
                inner};
    if (const toml::node* parallax = entry.get("parallax")) read_parallax(table(*parallax), probe);
    scene_.probes.push_back(std::move(probe));
  }

  void read_ground(const toml::table& entry) {
    check_keys(entry, {"name", "position", "rotation", "half_size"});
    const std::vector<double> half = numbers(entry, "half_size", 2, tiny);
    scene_.grounds.push_back(
        {name(entry, scene_.grounds, "ground"), placed(entry, {half[0], 0, half[1]})});
  }

  void read_proxy(const toml::table& entry) {
    check_keys(entry, {"name", "texture", "position", "rotation", "half_size", "mode", "two_sided",
                       "colour", "opacity"});
    const std::vector<double> half = numbers(entry, "half_size", 2, tiny);
    const auto mode = static_cast<ProxyMode>(
        entry.contains("mode") ? choice(entry.at("mode"), Keys{"fixed", "camera", "axis"}) : 0);
    scene_.proxies.push_back({file(entry, "texture"),
                              {placed(entry, {half[0], half[1], 0}),
                               entry.contains("two_sided") && boolean(entry.at("two_sided"))},
                              mode,
                              colour(entry, 1)});
  }

  const Context& context_;
  bool needs_files_;
  SceneContent scene_;
};

}  // namespace

std::vector<fs::path> files_named_in(const fs::path& root, const fs::path& scene) {
  std::vector<fs::path> files;
  try {
    const TomlFile file(root / scene, Context());
    for (const auto& [kind, key] :
         {std::pair("probe", "cubemap"), {"probe", "parallax.mesh"}, {"proxy", "texture"}}) {
      for (const toml::table* entry : file.tables(kind)) {
        if (const auto text = entry->at_path(key).value<std::string>())
          files.push_back(path_in(scene, *text));
      }
    }
  } catch (const Error&) {
    return {};
  }
  return files;
}

SceneContent read_scene_alone(const fs::path& file, const Context& context) {
  return SceneReader(file, false, context).read();
}

std::string scene_with_boxes(const fs::path& file, const fs::path& copy,
                             std::span<const ParallaxBox> boxes, const Context& context) {
  toml::table scene = TomlFile(file, context).root();
  const auto rebase = [&](toml::table& entry, std::string_view key) {
    const auto text = entry[key].value<std::string>();
    if (!text) return;
    const fs::path named = fs::absolute(path_in(file, *text)).lexically_normal();
    entry.insert_or_assign(
        key, named.lexically_proximate(fs::absolute(copy).lexically_normal().parent_path())
                 .generic_string());
  };
  const auto list = [](const Position& values) {
    return toml::array{values[0], values[1], values[2]};
  };
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    toml::table& probe = *scene["probe"][i].as_table();
    rebase(probe, "cubemap");
    probe.insert_or_assign("parallax", toml::table{{"shape", "box"},
                                                   {"position", list(boxes[i].position)},
                                                   {"half_size", list(boxes[i].half_size)},
                                                   {"rotation", boxes[i].yaw_degrees}});
  }
  for (std::size_t i = 0; scene["proxy"][i].is_table(); ++i)
    rebase(*scene["proxy"][i].as_table(), "texture");
  std::ostringstream text;
  text << scene << '\n';
  return text.str();
}

ProbeScene::ProbeScene(const fs::path& file, const Context& context)
    : content_(std::make_shared<SceneContent>(SceneReader(file, true, context).read())) {}

std::vector<fs::path> ProbeScene::files() const {
  std::vector<fs::path> files = {content_->file};
  for (const Probe& probe : content_->probes) {
    files.push_back(probe.cubemap.path);
    if (probe.parallax_mesh)
      std::ranges::copy(probe.parallax_mesh->files, std::back_inserter(files));
  }
  for (const Proxy& proxy : content_->proxies) files.push_back(proxy.texture.path);
  return files;
}

}  // namespace pbrbake
