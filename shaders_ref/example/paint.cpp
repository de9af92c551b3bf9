// The pictures that an artist would paint.

#include <pbrbake/io.h>

#include <fstream>
#include <functional>
#include <glm/gtc/noise.hpp>

#include "scene.h"

namespace street {
namespace {

using pbrbake::Usage;
using Painter = std::function<vec3(vec2 uv)>;

pbrbake::Texture painted(glm::ivec2 size, Usage usage, const Painter& painter) {
  pbrbake::Image image(size.x, size.y);
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < size.x; ++x) {
      const vec3 colour = painter((vec2(x, y) + 0.5F) / vec2(size));
      std::copy_n(&colour[0], 3, image.texel(x, y));
    }
  }
  return {.levels = {image}, .usage = usage};
}

/// From about -1 to 1. It repeats, with so many bumps across and down.
float noise(vec2 uv, vec2 bumps) {
  return glm::perlin(uv * bumps, bumps);
}

/// `surface` gives albedo, roughness, and height from 0 to 1.
void paint_material(const fs::path& folder, int size, float steepness, const Painter& surface) {
  const pbrbake::Image texels = painted({size, size}, Usage::data, surface).levels[0];
  const auto at = [&](vec2 uv, int right = 0, int down = 0) {
    const glm::ivec2 texel =
        (glm::ivec2(uv * static_cast<float>(size)) + glm::ivec2(right, down) + size) % size;
    return texels.texel(texel.x, texel.y);
  };
  const auto write = [&](const std::string& role, Usage usage, const Painter& painter) {
    save(folder / (folder.filename().string() + '_' + role + ".png"),
         painted({size, size}, usage, painter));
  };
  write("albedo", Usage::colour, [&](vec2 uv) { return vec3(at(uv)[0]); });
  write("roughness", Usage::data, [&](vec2 uv) { return vec3(at(uv)[1]); });
  write("height", Usage::data, [&](vec2 uv) { return vec3(glm::clamp(at(uv)[2], 0.0F, 1.0F)); });
  write("normal", Usage::normal, [&](vec2 uv) {
    const vec2 slope = {at(uv, -1, 0)[2] - at(uv, 1, 0)[2], at(uv, 0, 1)[2] - at(uv, 0, -1)[2]};
    return 0.5F + 0.5F * glm::normalize(vec3(steepness * slope, 1));
  });
}

vec3 asphalt(vec2 uv) {
  const float grit = noise(uv, {280, 280});
  return {0.2 + 0.1 * grit, 0.7 + 0.15 * grit, 0.5 + 0.3 * grit + 0.25 * noise(uv, {70, 70})};
}

vec3 brick(vec2 uv) {
  const vec2 place = uv * vec2(6, 16) + vec2(std::floor(16 * uv.y) / 2, 0);
  const vec2 inside = (0.5F - glm::abs(glm::fract(place) - 0.5F)) * vec2(2.7, 1);
  const float face = glm::smoothstep(0.04F, 0.14F, std::min(inside.x, inside.y));
  const float own = noise(glm::floor(place) / vec2(6, 16) + 0.013F, {50, 50});
  const float stain = noise(uv, {5, 2}) + 0.5F * noise(uv, {90, 90});
  return {glm::mix(0.25, 0.6 + 0.3 * own + 0.15 * stain, face), 0.6 + 0.15 * stain,
          face * (0.7 + 0.15 * stain + 0.2 * own)};
}

/// Shelves of bottles behind glass, which are lit from above.
vec3 room(vec2 uv) {
  const float shelf = glm::fract(8 * uv.y);
  const float across = std::abs(glm::fract(28 * uv.x) - 0.5F);
  const float tall =
      0.6F + 0.8F * noise(glm::floor(uv * vec2(28, 8)) / vec2(28, 8) + 0.013F, {45, 45});
  const float goods =
      tall < 0.5F || across > 0.33F ? 0 : std::min(tall, 0.8F) * (across < 0.12F ? 1 : 0.65F);
  const float lit = shelf > 0.9F ? 0.04F : shelf > 1 - goods ? 0.15F : 0.75F - 0.6F * shelf;
  return {lit * (0.7 + 0.6 * noise(uv, {3, 3})), 0.3, 0.5};
}

/// Each is a curve for red, green and blue.
void write_grading(const fs::path& file, vec3 black, vec3 power) {
  std::ofstream cube(file);
  cube << "LUT_1D_SIZE 17\n";
  for (int i = 0; i <= 16; ++i) {
    const float plain = static_cast<float>(i) / 16;
    const vec3 graded =
        glm::mix(black, vec3(1),
                 glm::pow(vec3(glm::mix(plain, glm::smoothstep(0.0F, 1.0F, plain), 0.3F)), power));
    cube << graded.r << ' ' << graded.g << ' ' << graded.b << '\n';
  }
}

/// The strokes of a letter. Each pair of digits is a point, from 00 at the top left to 46.
const char* strokes_of(char letter) {
  static const std::map<char, const char*> font = {
      {'A', "0602204246 0444"},  {'B', "0600304142334445360603 0333"},
      {'C', "4130100105163645"}, {'E', "40000646 0333"},
      {'H', "0006 4046 0343"},   {'L', "000646"},
      {'N', "06004640"},         {'O', "103041453616050110"},
      {'P', "06003041423303"},   {'R', "06003041423303 2346"},
      {'T', "0040 2026"},        {'U', "000516364540"}};
  return font.at(letter);
}

float distance_to_letter(char letter, vec2 place) {
  float least = 9;
  for (std::string_view rest = strokes_of(letter); rest.size() >= 4;
       rest.remove_prefix(rest[2] == ' ' ? 3 : 2)) {
    if (rest[2] == ' ') continue;
    const vec2 from = vec2(rest[0] - '0', rest[1] - '0');
    const vec2 step = vec2(rest[2] - '0', rest[3] - '0') - from;
    const float along = glm::clamp(glm::dot(place - from, step) / glm::dot(step, step), 0.0F, 1.0F);
    least = std::min(least, glm::distance(place, from + along * step));
  }
  return least;
}

}  // namespace

void paint_sources(const fs::path& folder) {
  paint_material(folder / "dry/asphalt", 1024, 0.6F, asphalt);
  paint_material(folder / "dry/brick", 512, 1.6F, brick);
  paint_material(folder / "dry/room", 512, 0, room);
  paint_material(folder / "dry/plain", 4, 0, [](vec2) { return vec3(1, 0.3, 0.5); });
  save(folder / "puddles.png", painted({256, 256}, Usage::data, [](vec2 uv) {
         const float low =
             noise(uv, {4, 4}) + 0.45F * noise(uv, {11, 11}) + 0.2F * noise(uv, {37, 37});
         return vec3(0.5F + 0.5F * glm::smoothstep(-0.15F, 0.25F, low));
       }));
  save(folder / "folds.png", painted({256, 256}, Usage::data, [](vec2 uv) {
         // They deepen from the waist down to the hem.
         const float depth = 0.1F + 0.55F * glm::smoothstep(0.45F, 0.7F, uv.y);
         return vec3(glm::clamp(0.5F + noise(uv, {19, 2}) * depth, 0.0F, 1.0F));
       }));
  save(folder / "sky.hdr",
       painted({32, 16}, Usage::colour, [](vec2) { return vec3(0.025, 0.045, 0.09); }));
  write_grading(folder / "near.cube", {0.005, 0.008, 0.018}, {0.86, 0.9, 0.93});
  write_grading(folder / "far.cube", {0.005, 0.03, 0.05}, {1, 0.9, 0.84});
}

pbrbake::Texture paint_sign(const Sign& sign) {
  // In the font's units, of which a letter's cell has 6 by 8.
  const int axis = sign.half_size.y > sign.half_size.x ? 1 : 0;
  vec2 cells(1);
  cells[axis] = static_cast<float>(sign.word.size());
  const vec2 whole = cells * vec2(6, 8) + 4.0F;
  return painted(glm::ivec2(sign.half_size / std::min(sign.half_size.x, sign.half_size.y) * 128.0F),
                 Usage::colour, [&](vec2 uv) {
                   const vec2 inset = whole * (0.5F - glm::abs(uv - 0.5F));
                   float tube = 1.6F * std::abs(std::min(inset.x, inset.y) - 0.8F);
                   for (vec2 corner(3); const char letter : sign.word) {
                     tube = std::min(tube, distance_to_letter(letter, uv * whole - corner));
                     corner[axis] += axis == 0 ? 6 : 8;
                   }
                   return (sign.colour + 0.02F) * 20.0F * glm::smoothstep(0.3F, 0.2F, tube) +
                          sign.colour * 0.5F * std::exp(-1.6F * tube);
                 });
}

}  // namespace street
