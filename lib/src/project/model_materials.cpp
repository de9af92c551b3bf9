#include "project/model_materials.h"

#include "core/report.h"
#include "core/text.h"
#include "project/engines/engine_file.h"
#include "scene/gltf_materials.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// A line names one file with spaces in its name, or else several.
std::vector<fs::path> libraries_in(const fs::path& folder, std::string_view line) {
  const fs::path whole = path_from(folder, std::string(line));
  if (std::error_code ignored; fs::exists(whole, ignored)) return {whole};
  std::vector<fs::path> files;
  for (std::string_view word = take_word(line); !word.empty(); word = take_word(line)) {
    files.push_back(path_from(folder, std::string(word)));
    if (std::error_code ignored; !fs::exists(files.back(), ignored)) return {whole};
  }
  return files;
}

std::vector<Material> obj_materials(const Model& model, const Context& context) {
  const fs::path& file = model.mesh.files.front();
  if (model.material_names.empty()) return {};
  std::vector<Material> known;
  for (const std::string& line : model.material_libraries) {
    for (const fs::path& library : libraries_in(file.parent_path(), line)) {
      reading_file(file, [&] { ReferenceGuard(file, context).check(library); });
      std::ranges::copy(
          reading_file(library,
                       [&] { return mtl_materials(library, engine_text(library, context)); })
              .materials,
          std::back_inserter(known));
    }
  }
  std::vector<Material> materials;
  for (const std::string& name : model.material_names) {
    const auto found = std::ranges::find(known, name, &Material::name);
    // Blender has these names for faces without a material.
    if (found == known.end() && !name.empty() && !is_among(name, "(null) None")) {
      fail(Fault::unsuitable_input, "{} uses the material '{}', which is in none of its .mtl files",
           file, printable(name));
    }
    if (found != known.end()) {
      const ReferenceGuard guard(file, context);
      reading_file(found->model_files[0], [&] {
        for (const fs::path& used : files_of(*found)) guard.check(used);
      });
    }
    materials.push_back(found == known.end() ? Material{name} : *found);
  }
  return materials;
}

}  // namespace

std::vector<Material> materials_of(const Model& model, const Context& context) {
  if (!model.gltf) return obj_materials(model, context);
  const fs::path& file = model.mesh.files.front();
  std::vector<Material> all = reading_file(file, [&] { return gltf_materials(model.gltf, true); });
  // Of two workflows, the first is taken.
  const auto spare = std::ranges::unique(all, {}, &Material::index);
  all.erase(spare.begin(), spare.end());
  return all;
}

}  // namespace pbrbake
