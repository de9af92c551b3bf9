#include "gl.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace gl {
namespace {

namespace fs = std::filesystem;

/// An object that `make` creates, and `destroy` deletes when the last copy goes.
std::shared_ptr<GLuint> object(void (*make)(GLsizei, GLuint*),
                               void (*destroy)(GLsizei, const GLuint*)) {
  start();
  const std::shared_ptr<GLuint> name(new GLuint, [destroy](const GLuint* old) {
    destroy(1, old);
    delete old;
  });
  make(1, name.get());
  return name;
}

Texture bound_texture(GLenum kind, glm::ivec2 size) {
  const Texture texture = {object(glGenTextures, glDeleteTextures), kind, size};
  glBindTexture(kind, *texture.name);
  return texture;
}

void set_sampling(GLenum kind, int levels, GLint wrap) {
  glTexParameteri(kind, GL_TEXTURE_MAX_LEVEL, levels - 1);
  glTexParameteri(kind, GL_TEXTURE_MIN_FILTER, levels > 1 ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
  for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R})
    glTexParameteri(kind, axis, wrap);
}

std::shared_ptr<GLuint> bound_frame(const std::vector<Texture>& targets, const Texture& depth) {
  const auto frame = object(glGenFramebuffers, glDeleteFramebuffers);
  glBindFramebuffer(GL_FRAMEBUFFER, *frame);
  std::vector<GLenum> slots;
  for (const Texture& target : targets) {
    slots.push_back(GL_COLOR_ATTACHMENT0 + static_cast<GLenum>(slots.size()));
    glFramebufferTexture(GL_FRAMEBUFFER, slots.back(), *target.name, 0);
  }
  glDrawBuffers(static_cast<GLsizei>(slots.size()), slots.data());
  if (depth.name) glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, *depth.name, 0);
  return frame;
}

std::string with_includes(std::istream&& lines, const fs::path& folder) {
  std::string text;
  for (std::string line; std::getline(lines, line); text += line + '\n') {
    if (!line.starts_with("#include \"")) continue;
    const fs::path path = folder / line.substr(10, line.size() - 11);
    if (!fs::exists(path)) throw std::runtime_error(path.string() + " is missing");
    line = with_includes(std::ifstream(path), path.parent_path());
  }
  return text;
}

struct Program {
  GLuint name = glCreateProgram();
  bool tessellates = false;
};

Program compile(const Pass& pass) {
  const fs::path folder = fs::path(EXAMPLE_FOLDER) / "passes";
  std::string text = with_includes(std::istringstream(pass.shader), folder);
  if (text.find("#ifdef VERTEX") == std::string::npos) {
    text =
        "#ifdef VERTEX\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, "
        "gl_VertexID == 2 ? 3 : -1, 0, 1); }\n#endif\n#ifdef FRAGMENT\n" +
        text + "#endif\n";
  }
  const std::string library = with_includes(std::istringstream(file("../../all.glsl")), folder);
  const Program program = {.tessellates = text.find("#ifdef CONTROL") != std::string::npos};
  std::array<char, 4000> log{};
  for (const auto& [kind, stage] :
       std::map<GLenum, std::string>{{GL_VERTEX_SHADER, "VERTEX"},
                                     {GL_TESS_CONTROL_SHADER, "CONTROL"},
                                     {GL_TESS_EVALUATION_SHADER, "EVALUATION"},
                                     {GL_FRAGMENT_SHADER, "FRAGMENT"}}) {
    if (text.find("#ifdef " + stage) == std::string::npos) continue;
    const std::array parts = {"#version ", pass.version.c_str(), "\n#define ", stage.c_str(),
                              "\n",        library.c_str(),      "#line 1\n",  text.c_str()};
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, parts.size(), parts.data(), nullptr);
    glCompileShader(shader);
    glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    if (log[0] != 0) throw std::runtime_error(pass.shader + stage + ": " + log.data());
    glAttachShader(program.name, shader);
  }
  glLinkProgram(program.name);
  glGetProgramInfoLog(program.name, log.size(), nullptr, log.data());
  if (log[0] != 0) throw std::runtime_error(pass.shader + log.data());
  return program;
}

void set_uniforms(GLuint program, const Pass& pass) {
  const std::map<GLenum, void (*)(GLint, GLsizei, const float*)> setters = {
      {GL_FLOAT, glUniform1fv},
      {GL_FLOAT_VEC2, glUniform2fv},
      {GL_FLOAT_VEC3, glUniform3fv},
      {GL_FLOAT_VEC4, glUniform4fv}};
  GLint count = 0;
  glGetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
  for (GLint i = 0, unit = 0; i < count; ++i) {
    std::array<char, 100> letters{};
    GLint length = 0;
    GLenum type = 0;
    glGetActiveUniform(program, i, letters.size(), nullptr, &length, &type, letters.data());
    const std::string name = letters.data();
    if (name.starts_with("gl_")) continue;
    const auto found = pass.uniforms.find(name.substr(0, name.find('[')));
    if (found == pass.uniforms.end()) throw std::runtime_error(pass.shader + "needs " + name);
    const GLint place = glGetUniformLocation(program, name.c_str());
    if (setters.contains(type)) setters.at(type)(place, length, found->second.numbers.data());
    for (GLint element = 0; element < length && !setters.contains(type); ++element) {
      const Texture& texture = found->second.textures.at(element);
      glActiveTexture(GL_TEXTURE0 + unit);
      glBindTexture(texture.kind, *texture.name);
      glUniform1i(place + element, unit++);
    }
  }
}

void draw_mesh(const Program& program, const Mesh& mesh) {
  std::vector<std::shared_ptr<GLuint>> buffers;
  const auto fill = [&](GLenum kind, const auto& values) {
    glBindBuffer(kind, *buffers.emplace_back(object(glGenBuffers, glDeleteBuffers)));
    glBufferData(kind, std::span(values).size_bytes(), values.data(), GL_STATIC_DRAW);
  };
  for (const auto& [name, values] : mesh.attributes) {
    const GLint place = glGetAttribLocation(program.name, name.c_str());
    if (place < 0) continue;
    fill(GL_ARRAY_BUFFER, values);
    glVertexAttribPointer(place, 4, GL_FLOAT, GL_FALSE, 0, nullptr);
    glEnableVertexAttribArray(place);
  }
  fill(GL_ELEMENT_ARRAY_BUFFER, mesh.indices);
  glDrawElements(program.tessellates ? GL_PATCHES : GL_TRIANGLES,
                 static_cast<GLsizei>(mesh.indices.size()), GL_UNSIGNED_INT, nullptr);
}

}  // namespace

void start() {
  if (eglGetCurrentContext() != EGL_NO_CONTEXT) return;
  setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  if (eglInitialize(display, nullptr, nullptr) == 0 || eglBindAPI(EGL_OPENGL_API) == 0 ||
      eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                     eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, nullptr)) == 0 ||
      eglGetCurrentContext() == EGL_NO_CONTEXT) {
    throw std::runtime_error("Mesa's OpenGL does not start. On Debian, install libgl1-mesa-dri.");
  }
}

Texture upload(const pbrbake::Texture& texture, GLint wrap) {
  const bool cube = texture.shape == pbrbake::Shape::cube;
  const GLenum kind = cube                ? GL_TEXTURE_CUBE_MAP
                      : texture.depth > 0 ? GL_TEXTURE_3D
                                          : GL_TEXTURE_2D;
  const Texture made = bound_texture(kind, {texture.levels[0].width(), texture.levels[0].height()});
  set_sampling(kind, static_cast<int>(texture.levels.size()), wrap);
  glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
  for (GLint level = 0; const pbrbake::Image& image : texture.levels) {
    const auto layout = std::array<GLenum, 4>{GL_RED, GL_RG, GL_RGB, GL_RGBA}[image.channels() - 1];
    const int height = image.height() / (cube ? 6 : std::max(texture.depth, 1));
    if (texture.depth > 0) {
      glTexImage3D(kind, level, GL_RGBA32F, image.width(), height, texture.depth, 0, layout,
                   GL_FLOAT, image.texel(0, 0));
    } else {
      for (int face = 0; face < (cube ? 6 : 1); ++face) {
        glTexImage2D(cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : kind, level, GL_RGBA32F,
                     image.width(), height, 0, layout, GL_FLOAT, image.texel(0, face * height));
      }
    }
    ++level;
  }
  return made;
}

Texture blank(glm::ivec2 size, GLenum format, int samples) {
  const Texture made = bound_texture(samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D, size);
  if (samples > 1) {
    glTexStorage2DMultisample(made.kind, samples, format, size.x, size.y, GL_TRUE);
  } else {
    glTexStorage2D(made.kind, 1, format, size.x, size.y);
    set_sampling(made.kind, 1, GL_CLAMP_TO_EDGE);
  }
  const auto frame =
      format == GL_DEPTH32F_STENCIL8 ? bound_frame({}, made) : bound_frame({made}, {});
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
  return made;
}

pbrbake::Image read(const Texture& texture) {
  pbrbake::Image image(texture.size.x, texture.size.y, 4);
  glBindTexture(GL_TEXTURE_2D, *texture.name);
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, image.texel(0, 0));
  return image;
}

Uniforms operator+(const Uniforms& first, Uniforms second) {
  second.insert(first.begin(), first.end());
  return second;
}

std::string file(const std::string& name) {
  return "#include \"" + name + "\"\n";
}

GLuint draw(const Pass& pass) {
  const auto frame = bound_frame(pass.targets, pass.depth);
  static std::map<std::string, Program> programs;
  const std::string key = pass.version + pass.shader;
  const Program program = programs.contains(key) ? programs[key] : programs[key] = compile(pass);
  glUseProgram(program.name);
  set_uniforms(program.name, pass);

  const bool sets = pass.mode == Mode::set_stencil;
  (pass.mesh != nullptr ? glEnable : glDisable)(GL_DEPTH_TEST);
  (pass.mode == Mode::add ? glEnable : glDisable)(GL_BLEND);
  (sets || pass.mode == Mode::where_stencil_is_not_set ? glEnable : glDisable)(GL_STENCIL_TEST);
  glStencilFunc(sets ? GL_ALWAYS : GL_NOTEQUAL, 1, 1);
  glStencilOp(GL_KEEP, GL_KEEP, sets ? GL_REPLACE : GL_KEEP);
  glBlendFunc(GL_ONE, GL_ONE);
  glEnable(GL_FRAMEBUFFER_SRGB);
  glViewport(0, 0, pass.targets[0].size.x, pass.targets[0].size.y);

  const auto layout = object(glGenVertexArrays, glDeleteVertexArrays);
  const auto query = object(glGenQueries, glDeleteQueries);
  glBindVertexArray(*layout);
  glBeginQuery(GL_SAMPLES_PASSED, *query);
  if (pass.mesh != nullptr) {
    draw_mesh(program, *pass.mesh);
  } else {
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, pass.quads > 0 ? 4 : 3, std::max(pass.quads, 1));
  }
  glEndQuery(GL_SAMPLES_PASSED);
  GLuint drawn = 0;
  glGetQueryObjectuiv(*query, GL_QUERY_RESULT, &drawn);
  if (glGetError() != GL_NO_ERROR) throw std::runtime_error(pass.shader + "is refused by OpenGL");
  return drawn;
}

}  // namespace gl
