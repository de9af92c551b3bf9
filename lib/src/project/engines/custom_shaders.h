#pragma once

#include "project/engines/engine_file.h"
#include "project/engines/project_tree.h"
#include "project/engines/shader_graph_file.h"
#include "project/file_names.h"

namespace pbrbake {

/// The shaders that a project has of its own. It reads each file once, when it is first needed.
class CustomShaders {
 public:
  CustomShaders(const ProjectTree& tree, const Context& context) : tree_(tree), context_(context) {}

  /// Turns a file's `custom` materials into materials and uses of pictures. The settings go first,
  /// then a shader's graph, and then the names of its slots. A shader that cannot be read becomes
  /// the file's problem.
  void resolve(EngineFile& file, const Naming& naming);

 private:
  struct Shader {
    /// What the settings may call it, in lower case.
    std::vector<std::string> names{};
    std::optional<ShaderGraph> graph{};
    std::optional<Diagnostic> problem{};
    bool lit = true;
  };

  const Shader& unity_shader(const std::string& guid);
  const Shader& godot_shader(const CustomMaterial& material);

  const ProjectTree& tree_;
  const Context& context_;
  /// Unity's, by guid.
  std::optional<std::map<std::string, std::filesystem::path>> files_;
  /// By guid or by path.
  std::map<std::string, Shader> shaders_;
};

}  // namespace pbrbake
