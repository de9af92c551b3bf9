#include "support/scenes.h"

#include <algorithm>
#include <random>

namespace pbrbake::test {
namespace {

void set(Image& image, int x, int y, Vec3 rgb) {
  store3(to_float4(rgb), image.texel(x, y));
}

Image blank(Shape shape, int width) {
  return {width, shape == Shape::cube ? 6 * width : width / 2};
}

}  // namespace

Vec3 cube_direction(int face, double u, double v) {
  const std::array<Vec3, 6> faces = {
      {{1, -v, -u}, {-1, -v, u}, {u, 1, v}, {u, -1, -v}, {u, -v, 1}, {-u, -v, -1}}};
  return normalized(faces.at(face));
}

Vec3 direction_at(Shape shape, const Image& image, double x, double y) {
  const double width = image.width();
  if (shape == Shape::cube) {
    return cube_direction(static_cast<int>(y / width), 2 * x / width - 1,
                          2 * std::fmod(y, width) / width - 1);
  }
  const double longitude = (x / width - 0.5) * 2 * pi;
  const double latitude = y / image.height() * pi;
  return {std::sin(latitude) * std::sin(longitude), std::cos(latitude),
          std::sin(latitude) * std::cos(longitude)};
}

std::pair<int, int> texel_at(Shape shape, const Image& image, Vec3 direction) {
  const auto index = [](double share, int count) {
    return std::clamp(static_cast<int>(share * count), 0, count - 1);
  };
  const auto [x, y, z] = normalized(direction);
  if (shape == Shape::panorama) {
    return {index(0.5 + std::atan2(x, z) / (2 * pi), image.width()),
            index(std::acos(y) / pi, image.height())};
  }
  const std::array<Vec3, 6> local = {
      {{-z, -y, x}, {z, -y, -x}, {x, z, y}, {x, -z, -y}, {x, -y, z}, {-x, -y, -z}}};
  const auto* best =
      std::max_element(local.begin(), local.end(), [](Vec3 a, Vec3 b) { return a.z < b.z; });
  const int size = image.width();
  return {index((best->x / best->z + 1) / 2, size),
          static_cast<int>(best - local.begin()) * size + index((best->y / best->z + 1) / 2, size)};
}

double solid_angle(Shape shape, const Image& image, double x, double y, double side) {
  const double width = image.width();
  if (shape == Shape::panorama) {
    return 2 * pi * side / width *
           (std::cos(y / image.height() * pi) - std::cos((y + side) / image.height() * pi));
  }
  y = std::fmod(y, width);
  const auto corner = [&](double i, double j) {
    const double u = 2 * i / width - 1;
    const double v = 2 * j / width - 1;
    return std::atan2(u * v, std::sqrt(u * u + v * v + 1));
  };
  return corner(x + side, y + side) - corner(x, y + side) - corner(x + side, y) + corner(x, y);
}

double total_light(Shape shape, const Image& image, int channel) {
  double sum = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      sum += image.texel(x, y)[channel] * solid_angle(shape, image, x, y);
    }
  }
  return sum;
}

Image paint(Shape shape, int width, const std::function<Vec3(Vec3)>& colour) {
  Image image = blank(shape, width);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < width; ++x)
      set(image, x, y, colour(direction_at(shape, image, x + 0.5, y + 0.5)));
  }
  return image;
}

Image noise(int width, int height, int channels, unsigned seed) {
  std::mt19937 random(seed);
  Image image(width, height, channels);
  for (float& value : image.values()) value = static_cast<float>(random() % 65536) / 65535;
  return image;
}

Image one_sun(Shape shape, int width, Vec3 direction, double sky) {
  Image image = paint(shape, width, [&](Vec3) { return Vec3{sky, sky, sky}; });
  const auto [x, y] = texel_at(shape, image, direction);
  set(image, x, y, {1e6, 6e5, 1e4});
  return image;
}

std::vector<Scene> sun_scenes(int width) {
  const std::array<std::pair<std::string, Vec3>, 3> places = {
      {{"pole", {1e-9, 1, 2e-9}}, {"edge", {1, 0, 1}}, {"corner", {-1, -1, 1}}}};
  std::vector<Scene> scenes;
  for (const auto& [name, place] : places) {
    scenes.push_back(
        {"sun at " + name, {Shape::panorama, one_sun(Shape::panorama, width, place, 0)}});
    scenes.push_back(
        {"sun and sky, " + name, {Shape::panorama, one_sun(Shape::panorama, width, place, 0.1)}});
    scenes.push_back(
        {"cube with sun at " + name, {Shape::cube, one_sun(Shape::cube, width / 4, place, 0)}});
  }
  return scenes;
}

std::vector<Scene> awkward_scenes() {
  std::mt19937 random(7);
  const auto pick = [&](int count) { return static_cast<int>(random() % count); };
  Image stars(250, 125);
  for (int i = 0; i < 300; ++i) {
    const int x = pick(250);
    const int y = pick(125);
    const int channel = pick(3);
    stars.texel(x, y)[channel] = std::exp(static_cast<float>(pick(1000)) / 150);
  }
  // Two unequal points have the largest third moment for their spread.
  Image pairs(1024, 512);
  for (int gap = 1; gap < 200; gap += 1 + gap / 3) {
    const int x = pick(800);
    const int y = 100 + pick(200);
    set(pairs, x, y, {100, 100, 100});
    set(pairs, x + gap, y + gap / 2, gap % 2 == 0 ? Vec3{27, 27, 27} : Vec3{0, 10, 90});
  }
  Image stripes(256, 128);
  for (int y = 0; y < 128; ++y) {
    for (int x = 0; x < 256; ++x) stripes.texel(x, y)[(x / 3 + y / 4) % 3] = y % 8 == 1 ? 50 : 1;
  }
  // One odd texel keeps the filter from knowing the answer by the source's range alone.
  Image even = paint(Shape::panorama, 128, [](Vec3) { return Vec3{1, 1, 1}; });
  set(even, 0, 0, {0, 0, 0});
  set(even, 1, 0, {2, 2, 2});
  Image slit = paint(Shape::cube, 48, [](Vec3 d) {
    return std::abs(d.x - 0.3) < 0.13 ? Vec3{0, 0, 0} : Vec3{500, 400, 300};
  });
  return {{"stars", {Shape::panorama, std::move(stars)}},
          {"pairs", {Shape::panorama, std::move(pairs)}},
          {"stripes", {Shape::panorama, std::move(stripes)}},
          {"even", {Shape::panorama, std::move(even)}},
          {"dark slit", {Shape::cube, std::move(slit)}},
          {"tiny panorama", {Shape::panorama, noise(6, 3)}},
          {"tiny cube", {Shape::cube, noise(1, 6)}}};
}

Image picture(int width, int height) {
  Image image = noise(width, height, 4);
  const Image patches = noise(width / 11 + 2, height / 7 + 2, 4, 2);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const float* patch = patches.texel((x + y % 7) / 11, (y + x % 3) / 7);
      const double grain = 0.4 * std::pow(1.0 * y / height, 4);
      for (int c = 0; c < 4; ++c) {
        const double wave = 0.5 + 0.5 * std::sin(x / (9.0 + 4 * c) + y / (17.0 - 3 * c));
        float& value = image.texel(x, y)[c];
        value = static_cast<float>(std::lerp(x < width / 2 ? wave : wave * patch[c], value, grain));
      }
    }
  }
  return image;
}

Texture as_data(Image image) {
  return {.levels = {std::move(image)}, .usage = Usage::data};
}

Image channels_of(const Image& image, int count) {
  Image result(image.width(), image.height(), count);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x)
      std::copy_n(image.texel(x, y), count, result.texel(x, y));
  }
  return result;
}

Texture as_texture(Shape shape, Image image) {
  Texture texture{.shape = shape};
  texture.levels.push_back(std::move(image));
  return texture;
}

double difference(const Image& a, const Image& b, double floor) {
  if (a.width() != b.width() || a.height() != b.height() || a.channels() != b.channels()) {
    return HUGE_VAL;
  }
  double worst = 0;
  for (std::size_t i = 0; i < a.values().size(); ++i) {
    const double error =
        std::abs(1.0 * a.values()[i] - b.values()[i]) / (std::abs(b.values()[i]) + floor);
    if (std::isnan(error)) return HUGE_VAL;
    worst = std::max(worst, error);
  }
  return worst;
}

}  // namespace pbrbake::test
