#include "support/mesa.h"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "example/gl.h"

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

std::vector<Image> decode_with_mesa(const std::string& ktx) {
  gl::start();
  KtxHeader header{};
  std::memcpy(&header, ktx.data(), sizeof header);
  const bool cube = header.faces == 6;
  const bool stacked = header.depth > 0 || header.array_size > 0;
  const GLenum target = header.depth > 0 ? GL_TEXTURE_3D
                        : stacked        ? (cube ? GL_TEXTURE_CUBE_MAP_ARRAY : GL_TEXTURE_2D_ARRAY)
                                         : (cube ? GL_TEXTURE_CUBE_MAP : GL_TEXTURE_2D);
  // Only a single cube is handed over face by face.
  const int parts = target == GL_TEXTURE_CUBE_MAP ? 6 : 1;
  const GLenum first_part = parts > 1 ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(target, name);

  std::vector<Image> levels;
  std::size_t at = sizeof header + header.key_bytes;
  for (int level = 0; level < header.levels; ++level) {
    const int width = std::max(1, header.width >> level);
    const int height = std::max(1, header.height >> level);
    const int pictures = std::max({1, header.depth >> level, header.array_size}) * header.faces;
    GLsizei bytes = 0;
    std::memcpy(&bytes, &ktx.at(at), sizeof bytes);
    at += sizeof bytes;
    const GLint format = header.internal_format;
    for (int part = 0; part < parts; ++part, at += bytes) {
      const char* texels = &ktx.at(at);
      if (stacked && header.type == 0) {
        glCompressedTexImage3D(target, level, format, width, height, pictures, 0, bytes, texels);
      } else if (stacked) {
        glTexImage3D(target, level, format, width, height, pictures, 0, header.format, header.type,
                     texels);
      } else if (header.type == 0) {
        glCompressedTexImage2D(first_part + part, level, format, width, height, 0, bytes, texels);
      } else {
        glTexImage2D(first_part + part, level, format, width, height, 0, header.format, header.type,
                     texels);
      }
    }
    Image& image = levels.emplace_back(width, pictures * height, 4);
    for (int part = 0; part < parts; ++part)
      glGetTexImage(first_part + part, level, GL_RGBA, GL_FLOAT, image.texel(0, part * height));
  }
  glDeleteTextures(1, &name);
  if (glGetError() != GL_NO_ERROR || at != ktx.size())
    throw std::runtime_error("Mesa refuses the texture");
  return levels;
}

}  // namespace pbrbake::test
