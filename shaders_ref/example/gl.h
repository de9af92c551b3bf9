#pragma once

#include <GL/gl.h>
#include <pbrbake/texture.h>

#include <glm/glm.hpp>
#include <map>
#include <memory>
#include <string>
#include <vector>

/// Just enough OpenGL to draw passes without a window. Row 0 of every texture is its top.
namespace gl {

/// Makes a context of Mesa's software OpenGL current. Throws if there is none.
void start();

struct Texture {
  std::shared_ptr<GLuint> name{};
  GLenum kind = GL_TEXTURE_2D;
  glm::ivec2 size{};
};

/// A picture, a cube or a volume, with the levels that it has.
[[nodiscard]] Texture upload(const pbrbake::Texture& texture, GLint wrap = GL_CLAMP_TO_EDGE);
/// Filled with 0. As GL_DEPTH32F_STENCIL8, it is infinitely far.
[[nodiscard]] Texture blank(glm::ivec2 size, GLenum format = GL_RGBA32F, int samples = 1);
[[nodiscard]] pbrbake::Image read(const Texture& texture);

struct Mesh {
  /// By their names in glTF, which are also those in the shaders.
  std::map<std::string, std::vector<glm::vec4>> attributes{};
  std::vector<GLuint> indices{};
};

/// Floats or textures, one or an array.
struct Uniform {
  std::vector<float> numbers{};
  std::vector<Texture> textures{};

  Uniform(double number) : numbers{static_cast<float>(number)} {}
  template <int Count>
  Uniform(glm::vec<Count, float> vector) : numbers(&vector[0], &vector[0] + Count) {}
  Uniform(const std::vector<glm::vec4>& all) {
    for (const glm::vec4 one : all) numbers.insert(numbers.end(), {one.x, one.y, one.z, one.w});
  }
  Uniform(const Texture& texture) : textures{texture} {}
  Uniform(std::vector<Texture> all) : textures(std::move(all)) {}
};
using Uniforms = std::map<std::string, Uniform>;
/// Where both have a name, the second counts.
[[nodiscard]] Uniforms operator+(const Uniforms& first, Uniforms second);

enum class Mode { replace, add, set_stencil, where_stencil_is_not_set };

struct Pass {
  /// It follows all.glsl, and may include files of passes/. Its stages stand under `#ifdef VERTEX`,
  /// CONTROL, EVALUATION and FRAGMENT. Without any of these, it is drawn once for each pixel.
  std::string shader;
  std::vector<Texture> targets{};
  Uniforms uniforms{};
  /// With a mesh, it is tested.
  Texture depth{};
  const Mesh* mesh = nullptr;
  /// In place of a mesh: so many instances of a strip of four vertices.
  int quads = 0;
  Mode mode = Mode::replace;
  std::string version = "400 core";
};

/// The shader that is this file of passes/.
[[nodiscard]] std::string file(const std::string& name);

/// Returns the number of samples that were drawn. Throws if the shader does not compile, or lacks
/// a uniform.
GLuint draw(const Pass& pass);

}  // namespace gl
