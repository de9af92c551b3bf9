#include "support/shader.h"

#include <fmt/core.h>

#include <random>
#include <stdexcept>

#include "example/gl.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

enum Unit { cube_unit, table_unit, volume_unit, probe_unit, result_unit };

/// Each unit has one texture, which is filtered and clamped.
void select(Unit unit, GLenum target, int levels = 1) {
  gl::start();
  glActiveTexture(GL_TEXTURE0 + unit);
  static std::array<GLuint, result_unit + 1> names{};
  glDeleteTextures(1, &names.at(unit));
  glGenTextures(1, &names.at(unit));
  glBindTexture(target, names.at(unit));
  glTexParameteri(target, GL_TEXTURE_MAX_LEVEL, levels - 1);
  glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  for (const GLenum wrap : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R})
    glTexParameteri(target, wrap, GL_CLAMP_TO_EDGE);
}

GLenum layout_of(const Image& image) {
  return image.channels() == 1 ? GL_RED : image.channels() == 3 ? GL_RGB : GL_RGBA;
}

GLuint link(std::string_view version, const std::string& fragment) {
  const std::string vertex =
      "void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, "
      "1); }";
  const GLuint program = glCreateProgram();
  for (const GLenum type : {GL_VERTEX_SHADER, GL_FRAGMENT_SHADER}) {
    const std::string source =
        fmt::format("#version {}\n{}", version, type == GL_VERTEX_SHADER ? vertex : fragment);
    const char* text = source.c_str();
    const GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);
    std::array<char, 2000> log{};
    glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    if (log[0] != 0) throw std::runtime_error(log.data());
    glAttachShader(program, shader);
    glDeleteShader(shader);
  }
  glLinkProgram(program);
  return program;
}

}  // namespace

std::vector<Probe> random_probes(int count) {
  std::mt19937 random(7);
  const auto share = [&] { return static_cast<float>(random() >> 8) * 0x1p-24F; };
  const auto number = [&] { return std::clamp(1.06F * share() - 0.03F, 0.0F, 1.0F); };
  const auto colour = [&] {
    const float scale = number();
    return Float4{number(), number(), number(), 0} *
           (random() % 2 == 0 ? 1 : scale * scale * scale);
  };
  const auto direction = [&] {
    const float height = 2 * share() - 1;
    const float angle = 6.2831853F * share();
    const float ring = std::sqrt(1 - height * height);
    return Float4{ring * std::cos(angle), height, ring * std::sin(angle), 0};
  };
  std::vector<Probe> probes(count);
  for (Probe& p : probes) {
    p = {colour(),    colour(), colour(), direction(), direction(),
         direction(), number(), number(), number(),    number()};
    if (dot3(p.n, p.v) < 0) p.v = -p.v;
    if (random() % 2 == 0) continue;
    // Half of the lights are near the highlight.
    p.l = p.n * (2 * dot3(p.n, p.v)) - p.v + p.l * (0.3F * share());
    p.l /= std::sqrt(dot3(p.l, p.l));
  }
  return probes;
}

void bind_cube(const EncodedTexture& cube, int size) {
  select(cube_unit, GL_TEXTURE_CUBE_MAP, static_cast<int>(cube.levels.size()));
  glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
  const GLenum blocks = cube.format == TexelFormat::bc1 ? GL_COMPRESSED_SRGB_S3TC_DXT1_EXT
                                                        : GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT;
  for (int level = 0; level < std::ssize(cube.levels); ++level, size /= 2) {
    const auto bytes = static_cast<GLsizei>(cube.levels[level].size() / 6);
    for (int face = 0; face < 6; ++face) {
      const GLenum target = GL_TEXTURE_CUBE_MAP_POSITIVE_X + face;
      const std::uint8_t* texels = &cube.levels[level][face * bytes];
      if (cube.format == TexelFormat::rgba32f) {
        glTexImage2D(target, level, GL_RGBA32F, size, size, 0, GL_RGBA, GL_FLOAT, texels);
      } else {
        glCompressedTexImage2D(target, level, blocks, size, size, 0, bytes, texels);
      }
    }
  }
}

void bind_table(const std::vector<Image>& levels, bool repeats) {
  select(table_unit, GL_TEXTURE_2D, static_cast<int>(levels.size()));
  for (const GLenum wrap : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, wrap, repeats ? GL_REPEAT : GL_CLAMP_TO_EDGE);
  for (int i = 0; i < std::ssize(levels); ++i) {
    glTexImage2D(GL_TEXTURE_2D, i, GL_RGBA32F, levels[i].width(), levels[i].height(), 0,
                 layout_of(levels[i]), GL_FLOAT, levels[i].texel(0, 0));
  }
}

void bind_volume(const Image& slices, int depth) {
  select(volume_unit, GL_TEXTURE_3D);
  glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, slices.width(), slices.height() / depth, depth, 0,
               layout_of(slices), GL_FLOAT, slices.texel(0, 0));
}

std::string reference_shaders() {
  static const std::string source = Workspace().must(
      R"sh(cd "$SOURCE/shaders_ref" && cat $(grep -o '[a-z]*[.]glsl' all.glsl))sh");
  return source;
}

std::string probe_function(std::string_view name, std::string_view statements) {
  return fmt::format(
      "float3 {}(float3 a, float3 b, float3 c, float3 n, float3 v, float3 l, float x, float y, "
      "float z, float w, PbrTextureCube cube, PbrTexture2D table, PbrTexture3D volume) {{\n"
      "  PbrSurface s; s.albedo = a; s.f0 = b; s.smoothness = x; s.normal = n; s.metallic = w;\n  "
      "{}\n}}\n",
      name, statements);
}

std::vector<Float4> run_on_mesa(std::string_view version, std::string_view statements,
                                const std::vector<Probe>& probes) {
  const auto count = static_cast<int>(probes.size());
  select(probe_unit, GL_TEXTURE_2D);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, sizeof(Probe) / sizeof(Float4), count, 0, GL_RGBA,
               GL_FLOAT, probes.data());
  // Each probe gets 2×2 pixels, because llvmpipe takes one lod for those.
  select(result_unit, GL_TEXTURE_2D);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 2, 2 * count, 0, GL_RGBA, GL_FLOAT, nullptr);
  GLint target = 0;
  glGetIntegerv(GL_TEXTURE_BINDING_2D, &target);
  GLuint frame = 0;
  glGenFramebuffers(1, &frame);
  glBindFramebuffer(GL_FRAMEBUFFER, frame);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target, 0);

  const GLuint program =
      link(version, reference_shaders() + probe_function("probe", statements) + R"(
    uniform PbrTextureCube cube; uniform PbrTexture2D table, probes; uniform PbrTexture3D volume;
    out vec4 result;
    #define IN(i) texelFetch(probes, ivec2(i, int(gl_FragCoord.y) / 2), 0)
    void main() {
      result = vec4(probe(IN(0).rgb, IN(1).rgb, IN(2).rgb, IN(3).xyz, IN(4).xyz, IN(5).xyz,
                          IN(6).x, IN(6).y, IN(6).z, IN(6).w, cube, table, volume), 0);
    })");
  glUseProgram(program);
  int unit = 0;
  for (const char* name : {"cube", "table", "volume", "probes"})
    glUniform1i(glGetUniformLocation(program, name), unit++);
  glViewport(0, 0, 2, 2 * count);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  std::vector<Float4> pixels(4 * count);
  glReadPixels(0, 0, 2, 2 * count, GL_RGBA, GL_FLOAT, pixels.data());
  glDeleteProgram(program);
  glDeleteFramebuffers(1, &frame);
  if (glGetError() != GL_NO_ERROR) throw std::runtime_error("Mesa refuses the shader or a texture");
  for (int i = 0; i < count; ++i) pixels[i] = pixels[4 * i];
  pixels.resize(count);
  return pixels;
}

}  // namespace pbrbake::test
