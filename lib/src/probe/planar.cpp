#include "probe/planar.h"
#include "core/colour.h"
#include "core/maths.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "probe/probe_view.h"
#include "probe/weights.h"
#include "shading/tint_sphere.h"

namespace pbrbake {
namespace {

constexpr int samples_across = 3;
/// Above the horizon, rays are bent down to this slope, so that mips mix in nothing strange.
constexpr double least_slope = 1e-3;

/// Its z is `ahead`, and its y as near to `up` as that allows.
Mat3 frame_towards(Vec3 ahead, Vec3 up) {
  const Vec3 z = normalized(ahead);
  for (const Vec3 other : {Vec3{0, 0, 1}, Vec3{1, 0, 0}}) {
    if (length(cross(up, z)) < 1e-6) up = other;
  }
  const Vec3 x = normalized(cross(up, z));
  return {x, cross(z, x), z};
}

struct Billboard {
  Quad quad;
  Sampler picture{};
  int width = 0;
};

Billboard billboard_of(const Proxy& proxy, Vec3 eye, bool right_handed, const Context& context) {
  Quad quad = proxy.quad;
  const Vec3 up = quad.box.axes.y;
  Vec3 ahead = quad.box.centre - eye;
  if (proxy.mode == ProxyMode::axis) ahead = ahead - up * dot(ahead, up);
  if (proxy.mode != ProxyMode::fixed && length(ahead) > 1e-9)
    quad.box.axes = frame_towards(ahead, up);
  if (right_handed) quad.box.axes.x = quad.box.axes.x * -1;

  const Image stored = std::move(proxy.texture.load(false, context).texture.levels.front());
  Texture texture{.usage = Usage::data};
  Image& image = texture.levels.emplace_back(stored.width(), stored.height(), 4);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const Float4 colour = load_rgba(stored, x, y) * proxy.colour;
      store3(colour * unit(colour[3]), image.texel(x, y));
      image.texel(x, y)[3] = unit(colour[3]);
    }
  }
  Billboard billboard{.quad = quad, .width = stored.width()};
  billboard.picture = Sampler(with_mips(std::move(texture), {}, context).levels, Wrap::clamp);
  return billboard;
}

/// What the camera's mirror image sees through a ground.
class Mirror {
 public:
  Mirror(const SceneContent& scene, const PlanarOptions& options, const Context& context)
      : scene_(scene),
        normal_(scene.ground(options.ground).box.axes.y),
        camera_(to_vec3(options.camera)),
        height_(scene.ground(options.ground).box.local(camera_).y),
        weights_(required_weights_at(scene, to_vec3(options.at.value_or(options.camera)))) {
    if (!(height_ > 0)) {
      fail(Fault::unsuitable_input, "the camera is not above the ground '{}'",
           scene.ground(options.ground).name);
    }
    for (const Weighted& one : weights_) views_.emplace_back(*one.probe, context);
    for (const Proxy& proxy : scene.proxies) {
      billboards_.push_back(
          billboard_of(proxy, camera_ - normal_ * (2 * height_), scene.right_handed, context));
    }
  }

  /// `angle` is the width of the sample.
  [[nodiscard]] Float4 light(Vec3 sight, double angle) const {
    const Vec3 view =
        normalized(sight - normal_ * std::max(dot(sight, normal_) + least_slope, 0.0));
    const double to_ground = -height_ / dot(view, normal_);
    // A little short of the ground, so that a mesh's own floor is not met, nor a wall passed.
    const GlossyRay ray{
        camera_ + view * (0.9998 * to_ground) + normal_ * (4e-7 * std::abs(dot(camera_, normal_))),
        view - normal_ * (2 * dot(view, normal_))};
    Float4 light{};
    for (std::size_t i = 0; i < views_.size(); ++i) {
      std::optional<Vec3> towards = views_[i].corrected(ray.position, ray.direction);
      // Ground that a wall hides shows that wall, so that nothing jumps at its foot.
      if (const auto wall = towards ? std::nullopt : views_[i].corrected(camera_, sight);
          wall && length(*wall + weights_[i].probe->position - camera_) < 0.9999 * to_ground)
        towards = wall;
      light += static_cast<float>(weights_[i].weight) *
               views_[i].light(towards.value_or(ray.direction), 0);
    }

    std::vector<std::pair<double, Float4>> layers;
    for (const auto& [quad, picture, width] : billboards_) {
      const std::optional<double> away = quad_distance(quad, ray);
      if (!away) continue;
      const double lod =
          maths::log2(angle * (to_ground + *away) * width / (2 * quad.box.half_size.x));
      layers.emplace_back(*away, quad_colour(quad, picture, width, ray, lod));
    }
    for (const auto& [box, colour] : scene_.characters) {
      // The ray in the space where the character is a sphere of radius 1.
      const Vec3 from = over(box.local(ray.position), box.half_size);
      const Vec3 along = over(box.along_axes(ray.direction), box.half_size);
      const double nearest = -dot(from, along) / dot(along, along);
      const double squared = 1 - dot(from + along * nearest, from + along * nearest);
      const double far_side = nearest * length(along) + std::sqrt(std::max(squared, 0.0));
      if (squared <= 0 || far_side <= 0) continue;
      const float cover = colour[3] * tint_sphere(static_cast<float>(std::sqrt(squared)),
                                                  static_cast<float>(far_side));
      layers.emplace_back(nearest, Float4{colour[0], colour[1], colour[2], 1} * cover);
    }
    std::ranges::stable_sort(layers, std::greater(), [](const auto& layer) { return layer.first; });
    for (const auto& [away, colour] : layers) light = light * (1 - colour[3]) + colour;
    return light;
  }

 private:
  const SceneContent& scene_;
  Vec3 normal_;
  Vec3 camera_;
  double height_;
  std::vector<Weighted> weights_;
  std::vector<ProbeView> views_;
  std::vector<Billboard> billboards_;
};

}  // namespace

Texture planar_reflection(const ProbeScene& scene, const PlanarOptions& options,
                          const Context& context) {
  check_range("<size>", options.size, picture_sizes);
  check_range("<fov>", options.fov_degrees, fields_of_view);
  check_range("<aspect>", options.aspect, aspect_ratios);
  const Vec3 ahead = to_vec3(options.look_at) - to_vec3(options.camera);
  if (!(length(ahead) > 0 && length(ahead) < 1e15))
    fail(Fault::bad_option, "<look-at> must be another point than <camera>");
  const Mirror mirror(content_of(scene), options, context);
  const Mat3 frame = frame_towards(ahead, {0, 1, 0});
  const double half_height = maths::tan(options.fov_degrees * pi / 360);
  const double half_width =
      half_height * options.aspect * (content_of(scene).right_handed ? -1 : 1);
  const int samples = samples_across * options.size;

  Texture texture;
  Image& image = texture.levels.emplace_back(options.size, options.size);
  const auto fill_texel = [&](int x, int y) {
    Float4 sum{};
    for (int i = 0; i < samples_across * samples_across; ++i) {
      const auto place = [&](int texel, int part) {
        return (2.0 * (samples_across * texel + part) + 1) / samples - 1;
      };
      sum += mirror.light(normalized(frame * Vec3{place(x, i % samples_across) * half_width,
                                                  -place(y, i / samples_across) * half_height, 1}),
                          2 * half_height / samples);
    }
    store3(sum / (samples_across * samples_across), image.texel(x, y));
  };
  parallel_texels(context, options.size, options.size, fill_texel, "reflecting");
  return with_mips(std::move(texture), {}, context);
}

}  // namespace pbrbake
