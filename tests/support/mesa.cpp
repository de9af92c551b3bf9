#include "support/mesa.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "support/workspace.h"

namespace pbrbake::test {
namespace {

struct KtxHeader {
  std::array<char, 16> signature;
  GLenum type;
  GLuint type_size;
  GLenum format;
  GLint internal_format;
  GLenum base_format;
  GLsizei width;
  GLsizei height;
  GLsizei depth;
  GLsizei array_size;
  GLsizei faces;
  GLsizei levels;
  GLuint key_bytes;
};

}  // namespace

void start_opengl() {
  if (eglGetCurrentContext() != EGL_NO_CONTEXT) return;
  const ScopedVariable software("LIBGL_ALWAYS_SOFTWARE", "1");
  EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  if (eglInitialize(display, nullptr, nullptr) == 0 || eglBindAPI(EGL_OPENGL_API) == 0 ||
      eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                     eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, nullptr)) == 0 ||
      eglGetCurrentContext() == EGL_NO_CONTEXT) {
    throw std::runtime_error("Mesa's OpenGL does not start. On Debian, install libgl1-mesa-dri.");
  }
}

std::vector<Image> decode_with_mesa(const std::string& ktx) {
  start_opengl();
  KtxHeader header{};
  std::memcpy(&header, ktx.data(), sizeof header);
  const bool cube = header.faces == 6;
  const GLenum first_face = cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : GL_TEXTURE_2D;
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(cube ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_2D, name);

  std::vector<Image> levels;
  std::size_t at = sizeof header + header.key_bytes;
  for (int level = 0; level < header.levels; ++level) {
    const int width = std::max(1, header.width >> level);
    const int height = std::max(1, header.height >> level);
    GLsizei bytes = 0;
    std::memcpy(&bytes, &ktx.at(at), sizeof bytes);
    at += sizeof bytes;
    for (int face = 0; face < header.faces; ++face, at += bytes) {
      if (header.type == 0) {
        glCompressedTexImage2D(first_face + face, level, header.internal_format, width, height, 0,
                               bytes, &ktx.at(at));
      } else {
        glTexImage2D(first_face + face, level, header.internal_format, width, height, 0,
                     header.format, header.type, &ktx.at(at));
      }
    }
    Image& image = levels.emplace_back(width, header.faces * height, 4);
    for (int face = 0; face < header.faces; ++face) {
      glGetTexImage(first_face + face, level, GL_RGBA, GL_FLOAT, image.texel(0, face * height));
    }
  }
  glDeleteTextures(1, &name);
  if (glGetError() != GL_NO_ERROR || at != ktx.size())
    throw std::runtime_error("Mesa refuses the texture");
  return levels;
}

}  // namespace pbrbake::test
