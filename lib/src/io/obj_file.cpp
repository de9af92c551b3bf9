// tinyobjloader reads "0,5" as 0, fills in concave faces, and gives no line for a mistake.

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"
#include "io/mesh_file.h"
#include "shading/box.h"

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
      fail("it has more than {} triangles", most_triangles);
    const std::size_t tip = (at + 1) % face.size();
    mesh.triangles.push_back({face[at], face[tip], face[(at + 2) % face.size()]});
    face.erase(face.begin() + static_cast<std::ptrdiff_t>(tip));
  }
}

void read_statement(std::string_view line, Mesh& mesh) {
  const std::string_view kind = take_word(line);
  if (kind == "v") {
    for (float& value : mesh.vertices.emplace_back()) {
      const std::string_view word = take_word(line);
      const double number = parse_number<double>(word).value_or(NAN);
      if (!(std::abs(number) < 1e14)) {
        fail("a vertex needs three numbers such as 0.5, but has '{}'",
             printable(word.substr(0, 40)));
      }
      value = static_cast<float>(number);
    }
  }
  if (kind != "f") return;
  std::vector<std::uint32_t> face;
  const auto count = std::ssize(mesh.vertices);
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    const long long index = parse_number<int>(word.substr(0, word.find('/'))).value_or(0);
    if (index == 0 || std::abs(index) > count)
      fail("a face has the vertex '{}', which does not exist", printable(word.substr(0, 40)));
    if (face.size() == most_corners) fail("a face has more than {} corners", most_corners);
    face.push_back(static_cast<std::uint32_t>(index < 0 ? count + index : index - 1));
  }
  if (face.size() < 3) fail("a face has fewer than three corners");
  add_face(std::move(face), mesh);
}

}  // namespace

void read_obj(std::string_view text, Mesh& mesh) {
  std::string statement;
  for (int number = 1; !text.empty(); ++number) {
    statement += take_text_line(text);
    const std::size_t last = statement.find_last_not_of(" \t");
    if (last != std::string::npos && statement[last] == '\\' && !text.empty() &&
        (statement[0] == 'f' || statement[0] == 'v')) {
      statement[last] = ' ';
      continue;
    }
    try {
      read_statement(statement, mesh);
    } catch (const Error& error) {
      fail("line {}: {}", number, error.what());
    }
    statement.clear();
  }
}

}  // namespace pbrbake
