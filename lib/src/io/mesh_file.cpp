#include "io/mesh_file.h"

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"
#include "io/gltf_file.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

bool is_gltf(const fs::path& file, const Context& context) {
  const InputFile input(file, context);
  const std::string start = to_utf8(as_text(input.bytes()).substr(0, 256));
  std::string_view rest = start;
  return start.starts_with("glTF") || take_word(rest).starts_with('{');
}

}  // namespace

Bounds bounds_of(const Mesh& mesh) {
  if (mesh.triangles.empty()) fail("the mesh has no triangles");
  Bounds bounds;
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t index : triangle) {
      if (index >= mesh.vertices.size()) fail("a face has a vertex that does not exist");
      if (!(length(to_vec3(mesh.vertices[index])) < 1e15))
        fail("a vertex is not a finite number below 1e15");
      bounds.add(to_vec3(mesh.vertices[index]));
    }
  }
  return bounds;
}

Mesh load_mesh(const fs::path& file, const Context& context) {
  Mesh mesh{.files = {file}};
  reading_file(file, [&] {
    if (is_gltf(file, context)) {
      mesh = reading_gltf([&] { return read_gltf(file, context); });
    } else {
      read_obj(read_text(file, context), mesh);
      if (mesh.vertices.empty()) fail("it has no triangles, or is neither OBJ nor glTF");
    }
    static_cast<void>(bounds_of(mesh));
  });
  return mesh;
}

}  // namespace pbrbake
