// tinyobjloader reads "0,5" as 0, fills in concave faces, and gives no line for a mistake.

#include <map>

#include "core/colour.h"
#include "core/report.h"
#include "core/text.h"
#include "core/vector.h"
#include "io/decoded.h"
#include "scene/model.h"
#include "scene/polylines.h"

namespace pbrbake {
namespace {

/// Cutting up a concave face takes up to the cube of this in steps.
constexpr std::size_t most_corners = 4096;

/// Cuts off one corner after the other, each a triangle with no other corner in it.
void add_face(std::vector<std::uint32_t> face, Mesh& mesh) {
  const auto corner = [&](std::size_t i) { return to_vec3(mesh.vertices[face[i % face.size()]]); };
  Vec3 normal;
  for (std::size_t i = 2; i < face.size(); ++i)
    normal = normal + cross(corner(i - 1) - corner(0), corner(i) - corner(0));
  const auto turn = [&](Vec3 a, Vec3 b, Vec3 c) { return dot(cross(b - a, c - a), normal); };
  const auto is_ear = [&](std::size_t at) {
    const Vec3 a = corner(at);
    const Vec3 b = corner(at + 1);
    const Vec3 c = corner(at + 2);
    if (!(turn(a, b, c) > 0)) return false;
    for (std::size_t i = 3; i < face.size(); ++i) {
      const Vec3 p = corner(at + i);
      if (p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 &&
          turn(c, a, p) >= 0)
        return false;
    }
    return true;
  };
  // A face that crosses itself runs out of ears, and the rest of it becomes a fan.
  for (std::size_t at = 0, misses = 0; face.size() >= 3; at %= face.size()) {
    if (face.size() > 3 && misses < face.size() && !is_ear(at)) {
      ++misses;
      ++at;
      continue;
    }
    if (misses < face.size()) misses = 0;
    if (mesh.triangles.size() == most_triangles)
      fail(Fault::over_limit, "it has more than {} triangles", most_triangles);
    const std::size_t tip = (at + 1) % face.size();
    mesh.triangles.push_back({face[at], face[tip], face[(at + 2) % face.size()]});
    face.erase(face.begin() + static_cast<std::ptrdiff_t>(tip));
  }
}

/// The last numbers may be missing, and are then 0.
Vec3 take_triple(std::string_view& line, std::string_view what, int needed) {
  std::array<double, 3> values{};
  for (int i = 0; i < 3; ++i) {
    const std::string_view word = take_word(line);
    if (word.empty() && i >= needed) break;
    const double number = parse_number<double>(word).value_or(NAN);
    if (!(std::abs(number) < 1e14)) {
      fail(Fault::damaged, "{} needs {}numbers such as 0.5, but has '{}'", what,
           needed == 3 ? "three " : "", printable(word.substr(0, 40)));
    }
    values.at(i) = number;
  }
  return to_vec3(values);
}

std::array<float, 3> as_floats(Vec3 v) {
  return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}

/// What follows a vertex's position, if that is a colour.
std::optional<Vec3> colour_in(std::string_view rest) {
  std::array<double, 3> values{};
  for (double& value : values) {
    value = parse_number<double>(take_word(rest)).value_or(NAN);
    if (!(value >= 0 && value <= 255)) return std::nullopt;
  }
  return to_vec3(values);
}

/// The place, from 1, that `number` names in a list of `count`. It is part of the corner `word`.
std::uint32_t place_in_list(std::string_view number, std::ptrdiff_t count, std::string_view owner,
                            std::string_view word) {
  const long long index = parse_number<int>(number).value_or(0);
  if (index == 0 || std::abs(index) > count) {
    fail(Fault::damaged, "{} has the vertex '{}', which does not exist", owner,
         printable(word.substr(0, 40)));
  }
  return static_cast<std::uint32_t>(index < 0 ? count + index + 1 : index);
}

/// Calls `read` with each statement's first word and its rest, and adds the line to any Error.
void read_statements(std::string_view text, const auto& read) {
  std::string statement;
  for (int number = 1; !text.empty(); ++number) {
    statement += take_text_line(text);
    const std::size_t last = statement.find_last_not_of(" \t");
    if (last != std::string::npos && statement[last] == '\\' && !text.empty() &&
        (statement[0] == 'f' || statement[0] == 'v' || statement[0] == 'l')) {
      statement[last] = ' ';
      continue;
    }
    try {
      std::string_view rest = statement;
      const std::string_view kind = take_word(rest);
      if (!kind.starts_with('#') && kind.find("\xC2\xA0") != std::string_view::npos)
        fail(Fault::damaged, "it has a no-break space.\nPut a plain one in its place.");
      read(kind, rest);
    } catch (const Error& error) {
      throw Error(located(error.diagnostic(), at_place(fmt::format("line {}", number))));
    }
    statement.clear();
  }
}

class ObjReader {
 public:
  ObjReader(bool with_attributes, Vec3 origin)
      : with_attributes_(with_attributes), model_{.origin = origin} {}

  void read(std::string_view kind, std::string_view line) {
    if (kind == "v") {
      (with_attributes_ ? lists_[0] : model_.mesh.vertices)
          .push_back(as_floats(take_triple(line, "a vertex", 3) - model_.origin));
    }
    if (kind == "f") read_face(line);
    if (!with_attributes_) return;
    if (const std::optional<Vec3> colour = kind == "v" ? colour_in(line) : std::nullopt) {
      colours_.resize(lists_[0].size(), no_colour);
      colours_.back() = as_floats(*colour);
      if (most_of(*colour) > 1.5) full_colour_ = 255;
    }
    if (kind == "vt") lists_[1].push_back(as_floats(take_triple(line, "a UV", 1)));
    if (kind == "vn") lists_[2].push_back(as_floats(take_triple(line, "a normal", 3)));
    if (kind == "mtllib") model_.material_libraries.emplace_back(trimmed(line));
    if (kind == "usemtl") {
      const auto [entry, fresh] =
          materials_.try_emplace(std::string(trimmed(line)), materials_.size());
      if (fresh) model_.material_names.push_back(entry->first);
      material_ = entry->second;
    }
  }

  [[nodiscard]] Model finish() && {
    // Colours are sRGB, as Blender and three.js read them.
    for (const auto& [vertex, colour] : painted_) {
      for (int c = 0; c < 3; ++c) {
        model_.vertex_attributes[vertex].colour.at(c) =
            static_cast<float>(srgb_decode(std::min(colour.at(c) / full_colour_, 1.0)));
      }
    }
    return std::move(model_);
  }

 private:
  static constexpr std::array<float, 3> no_colour = {-1, -1, -1};

  /// The numbers of a position, a UV and a normal, from 1. A missing one is 0.
  using Corner = std::array<std::uint32_t, 3>;

  [[nodiscard]] Corner corner_in(std::string_view word) const {
    Corner corner{};
    std::string_view rest = word;
    for (int i = 0; i < (with_attributes_ ? 3 : 1); ++i) {
      const std::string_view number = rest.substr(0, rest.find('/'));
      rest.remove_prefix(std::min(number.size() + 1, rest.size()));
      if (i > 0 && number.empty()) continue;
      const auto count = std::ssize(with_attributes_ ? lists_.at(i) : model_.mesh.vertices);
      corner.at(i) = place_in_list(number, count, "a face", word);
    }
    return corner;
  }

  std::uint32_t vertex_of(Corner corner) {
    if (!with_attributes_) return corner[0] - 1;
    const auto [entry, fresh] =
        vertices_.try_emplace(corner, static_cast<std::uint32_t>(model_.vertex_attributes.size()));
    if (!fresh) return entry->second;
    model_.mesh.vertices.push_back(lists_[0][corner[0] - 1]);
    VertexAttributes& vertex_data = model_.vertex_attributes.emplace_back();
    if (corner[0] <= colours_.size() && colours_[corner[0] - 1] != no_colour)
      painted_.emplace_back(entry->second, colours_[corner[0] - 1]);
    if (corner[1] > 0)
      vertex_data.uvs[0] = {lists_[1][corner[1] - 1][0], 1 - lists_[1][corner[1] - 1][1]};
    if (const Vec3 normal = corner[2] > 0 ? to_vec3(lists_[2][corner[2] - 1]) : Vec3{};
        length(normal) > 0)
      store3(to_float4(normalized(normal)), vertex_data.normal.data());
    return entry->second;
  }

  void read_face(std::string_view line) {
    // The format does not say which side is drawn.
    if (with_attributes_ && (model_.parts.empty() || model_.parts.back().material != material_)) {
      model_.parts.push_back(
          {model_.mesh.vertices.size(), model_.mesh.triangles.size(), material_, true});
      vertices_.clear();
    }
    std::vector<std::uint32_t> face;
    for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
      if (face.size() == most_corners)
        fail(Fault::over_limit, "a face has more than {} corners", most_corners);
      face.push_back(vertex_of(corner_in(word)));
    }
    if (face.size() < 3) fail(Fault::damaged, "a face has fewer than three corners");
    add_face(std::move(face), model_.mesh);
  }

  bool with_attributes_;
  Model model_;
  /// Positions, UVs and normals.
  std::array<std::vector<std::array<float, 3>>, 3> lists_;
  /// By position, and by vertex of the model.
  std::vector<std::array<float, 3>> colours_;
  std::vector<std::pair<std::uint32_t, std::array<float, 3>>> painted_;
  /// Some exporters write bytes.
  double full_colour_ = 1;
  /// Those of the last part.
  std::map<Corner, std::uint32_t> vertices_;
  std::map<std::string, std::size_t> materials_;
  std::optional<std::size_t> material_;
};

}  // namespace

Model read_obj(std::string_view text, bool with_attributes) {
  const auto read_from = [&](Vec3 origin) {
    ObjReader reader(with_attributes, origin);
    read_statements(text,
                    [&](std::string_view kind, std::string_view rest) { reader.read(kind, rest); });
    return std::move(reader).finish();
  };
  Model model = read_from({});
  if (const std::optional<Vec3> origin = origin_for(model)) return read_from(*origin);
  return model;
}

ObjLines read_obj_lines(std::string_view text) {
  ObjLines obj;
  read_statements(text, [&](std::string_view kind, std::string_view rest) {
    if (kind == "v") obj.vertices.push_back(to_vec3(as_floats(take_triple(rest, "a vertex", 3))));
    if (kind != "l") return;
    std::vector<std::uint32_t>& line = obj.lines.emplace_back();
    rest = rest.substr(0, rest.find('#'));
    for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
      const std::string_view number = word.substr(0, word.find('/'));
      line.push_back(place_in_list(number, std::ssize(obj.vertices), "a polyline", word) - 1);
    }
    if (line.size() < 2) fail(Fault::damaged, "a polyline has fewer than two points");
  });
  return obj;
}

}  // namespace pbrbake
