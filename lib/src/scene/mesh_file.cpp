#include "scene/mesh_file.h"

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"
#include "scene/gltf_file.h"
#include "scene/model.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

bool is_gltf(const fs::path& file, const Context& context) {
  const InputFile input(file, context);
  const std::string start = to_utf8(as_text(input.bytes()).substr(0, 256));
  std::string_view rest = start;
  return start.starts_with("glTF") || take_word(rest).starts_with('{');
}

Model load_any(const fs::path& file, bool with_attributes, Sharing sharing,
               const Context& context) {
  return reading_file(file, [&] {
    const bool gltf = is_gltf(file, context);
    Model model =
        gltf ? reading_gltf([&] { return read_gltf(file, with_attributes, context, sharing); })
             : read_obj(read_text(file, context), with_attributes);
    if (!gltf && model.mesh.vertices.empty())
      fail(Fault::damaged, "it has no triangles, or is neither OBJ nor glTF");
    model.mesh.files.insert(model.mesh.files.begin(), file);
    static_cast<void>(bounds_of(model));
    return model;
  });
}

}  // namespace

Bounds bounds_of(const Mesh& mesh) {
  if (mesh.triangles.empty()) fail(Fault::no_triangles, "the mesh has no triangles");
  Bounds bounds;
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t index : triangle) {
      if (index >= mesh.vertices.size())
        fail(Fault::damaged, "a face has a vertex that does not exist");
      if (!(length(to_vec3(mesh.vertices[index])) < 1e15))
        fail(Fault::damaged, "a vertex is not a finite number below 1e15");
      bounds.add(to_vec3(mesh.vertices[index]));
    }
  }
  return bounds;
}

Mesh load_mesh(const fs::path& file, const Context& context) {
  return load_any(file, false, Sharing::to_save_memory, context).mesh;
}

Model load_model(const fs::path& file, const Context& context, Sharing sharing) {
  return load_any(file, true, sharing, context);
}

}  // namespace pbrbake
