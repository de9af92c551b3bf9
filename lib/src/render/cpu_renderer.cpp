#include "render/cpu_renderer.h"

#include "core/maths.h"
#include "core/parallel.h"
#include "effects/ripples.h"
#include "pbrbake/rain.h"
#include "render/model_view.h"
#include "render/views.h"
#include "shading/water.h"

namespace pbrbake {
namespace {

using enum Role;

// viewer/viewer.frag has these too.
constexpr float camera_distance = 4.6F;
constexpr float half_field = 0.25F;  // As a tangent.
constexpr float light_distance = 4;
// The environment is seen through a wider lens, out of focus and dimmed.
constexpr float backdrop_field = 0.8F;
constexpr float backdrop_smoothness = 0.7F;
constexpr float backdrop_light = 0.12F;

/// Cells of a 4×4 grid over a pixel. The first four are a rotated grid. The rest are sampled only
/// if those differ by `most_contrast`.
constexpr std::array sample_cells = {1, 7, 8, 14, 0, 2, 3, 4, 5, 6, 9, 10, 11, 12, 13, 15};
constexpr float most_contrast = 0.1F;
/// At most this many translucent surfaces show behind each other.
constexpr int most_layers = 16;

/// A mesh's UV, before the maps are tiled within it.
float wrapped_uv(float place, Wrap wrap) {
  return wrap == Wrap::repeat ? place : std::clamp(wrapped_place(place, wrap), 0.001F, 0.999F);
}

}  // namespace

class CpuRenderer::Frame {
 public:
  Frame(const CpuRenderer& owner, std::vector<PreviewObject> objects, int size,
        bool show_environment)
      : owner_(owner),
        options_(owner.options_),
        chain_(owner.lighting_.scale()),
        show_environment_(show_environment && shows_light(options_.view)),
        pixel_(2 / static_cast<float>(size)),
        exposure_(static_cast<float>(maths::exp2(options_.exposure_stops))),
        light_size_(static_cast<float>(maths::exp2(-5 * options_.light_size))),
        light_at_(direction_of(options_.light_angle) * light_distance),
        objects_(std::move(objects)) {
    const Bearing camera = options_.camera_angle.value_or(usual_camera(shape_of(options_)));
    forward_ = -direction_of(camera);
    right_ = direction_of({camera.yaw_degrees + 90, 0});
    up_ = cross(forward_, right_);
    if (options_.shape != PreviewShape::model) return;
    std::vector<const PreviewMesh*> meshes;
    for (PreviewObject& object : objects_) {
      object.repeats = {1, 1};
      meshes.push_back(&object.mesh);
    }
    model_.emplace(meshes, PreviewCamera{forward_, right_, up_, camera_distance, half_field}, size);
  }

  [[nodiscard]] Float4 pixel(int x, int y) const {
    Float4 sum{};
    Float4 least = splat(1);
    Float4 most{};
    for (std::size_t i = 0; i < sample_cells.size(); ++i) {
      if (i == 4 && max3(most - least) < most_contrast) return sum / 4;
      const auto place = [&](int whole, int cell) {
        return (static_cast<float>(4 * whole + cell) + 0.5F) / 4 * pixel_ - 1;
      };
      const Float4 colour =
          sample(place(x, sample_cells.at(i) % 4), -place(y, sample_cells.at(i) / 4));
      sum += colour;
      least = min4(least, colour);
      most = max4(most, colour);
    }
    return sum / static_cast<float>(sample_cells.size());
  }

 private:
  [[nodiscard]] Float4 environment(Float4 direction, float gloss) const {
    const float lod = std::clamp(chain_.lod(gloss), 0.0F, static_cast<float>(chain_.levels - 1));
    if (chain_.recipe.edge == Edge::stretch)
      direction = stretch_direction(direction, chain_.size, lod);
    return owner_.specular_.at(direction, lod) * exposure_;
  }

  [[nodiscard]] ShadedLight shade(const SurfacePoint& surface, Float4 at, Float4 v,
                                  float open) const {
    const Float4 n = surface.normal;
    const Float4 reflected =
        chain_.is_ggx()
            ? split_sum(owner_.lighting_.table, surface.f0, 1 - surface.smoothness, dot3(n, v))
            : glossy_fresnel(surface.f0, unit(surface.smoothness), dot3(n, v));
    ShadedLight light{owner_.diffuse_.at(n, 0) * (exposure_ * open),
                      environment(mirrored(v, n), surface.smoothness) * reflected * open};
    const auto add = [&](Float4 arriving, Float4 l, float power) {
      light.diffuse += direct_diffuse(arriving, n, l);
      light.specular +=
          arriving * (chain_.is_ggx() ? direct_ggx(surface.f0, std::sqrt(2 / (power + 2)), n, v, l)
                                      : direct_blinn(surface.f0, power, n, v, l));
    };
    const float power = chain_.power(surface.smoothness);
    for (const Lighting::Sun& sun : owner_.lighting_.suns)
      add(sun.light * exposure_, sun.direction, 2 / (2 / (power + 2) + sun.blur) - 2);
    const auto intensity = static_cast<float>(options_.light.value_or(0));
    if (intensity == 0) return light;
    const float attenuation =
        light_distance * light_distance / dot3(light_at_ - at, light_at_ - at);
    add(splat(intensity * attenuation * exposure_), normalized(light_at_ - at),
        area_light_power(power, light_size_, attenuation));
    return light;
  }

  [[nodiscard]] Float4 water_normal(const Hit& hit, float standing) const {
    if (!owner_.ripples_.varies() || standing == 0) return Float4{0, 0, 1};
    return ripple_normal(owner_.ripples_, hit.u * options_.tiles, hit.v * options_.tiles, 0,
                         options_.rain);
  }

  [[nodiscard]] Float4 backdrop(Float4 across) const {
    if (!show_environment_) return splat(plain_backdrop[0] / 255.0F);
    return tone_map(environment(forward_ + across * backdrop_field, backdrop_smoothness) *
                    backdrop_light);
  }

  /// x and y run from −1 to 1, to the right and up.
  [[nodiscard]] Float4 sample(float x, float y) const {
    const Float4 across = right_ * x + up_ * y;
    const Float4 ray = normalized(forward_ + across * half_field);
    if (!model_) {
      const std::optional<Hit> hit = trace(shape_of(options_), -forward_ * camera_distance, ray);
      if (!hit) return backdrop(across);
      const Float4 colour = shown(objects_.front(), *hit, ray);
      return colour[3] < 1 ? mix(backdrop(across), colour, colour[3]) : colour;
    }
    Float4 sum{};
    float clear = 1;
    float distance = 0;
    for (int layer = 0; layer < most_layers && clear > 0; ++layer) {
      const std::optional<ModelView::Found> found = model_->next_hit(x, y, distance);
      if (!found) break;
      const PreviewObject& object = objects_[found->mesh];
      const Float4 colour = shown(object, found->hit, ray);
      const float cover = object.mesh.blends ? colour[3] : std::round(colour[3]);
      sum += colour * (clear * cover);
      clear *= 1 - cover;
      distance = found->hit.distance + 1e-5F;
    }
    return clear > 0 ? sum + backdrop(across) * clear : sum;
  }

  /// The display value, and the opacity.
  [[nodiscard]] Float4 shown(const PreviewObject& object, const Hit& hit, Float4 ray) const {
    // The range views show dry texels, as lint sees them.
    const bool judging = shows_range(options_.view);
    const auto tiles = static_cast<float>(options_.tiles);
    const float footprint = pixel_ / 2 * half_field * hit.distance * hit.density * tiles /
                            std::sqrt(std::max(-dot3(ray, hit.normal), 0.02F));
    const auto read = [&](const PreviewMap& one, Role role) {
      // Averaged, a fine cut-out would fall below its threshold and vanish.
      const float width = role == opacity && model_ && !object.mesh.blends ? 0 : footprint;
      if (model_ && object.mesh.second_roles.contains(role))
        return one.under_pixel(hit.second_uv[0] * tiles, hit.second_uv[1] * tiles, width);
      const auto [across, down] = model_ ? object.mesh.wrap : std::array<Wrap, 2>{};
      return one.under_pixel(wrapped_uv(hit.u, across) * tiles * object.repeats[0],
                             wrapped_uv(hit.v, down) * tiles * object.repeats[1], width);
    };
    const auto map = [&](Role role) {
      const auto found = object.maps.find(role);
      return found == object.maps.end() ? value_without_map(role) : read(found->second, role);
    };
    float metal = map(metallic)[0];
    SurfacePoint surface =
        metallic_surface(map(albedo) * hit.tint, object.has(specular) ? 0 : metal,
                         map(smoothness)[0], normalized(map(normal) * 2 - 1));
    if (object.has(specular)) {
      surface.f0 = map(specular);
      metal = metalness_of(surface.f0);
    }
    const auto flood = static_cast<float>(options_.wet.flood);
    const float standing = standing_water(flood, flood > 0 ? map(height)[0] : 0, map(puddles)[0]);
    const float level = static_cast<float>(options_.wet.level) * map(wetness)[0];
    if (!judging && level + standing > 0) {
      const float pores = object.has(porosity) ? map(porosity)[0] : porosity_of(surface.smoothness);
      surface = wetted(surface, wetness_of(pores * (1 - metal), level, standing),
                       water_normal(hit, standing));
    }
    const Float4 bump = surface.normal;
    surface.normal = hit.tangent * bump[0] +
                     cross(hit.tangent, hit.normal) * (bump[1] * hit.handedness) +
                     hit.normal * bump[2];

    ShadedLight light;
    if (shows_light(options_.view)) {
      light =
          shade(surface, ray * hit.distance - forward_ * camera_distance, -ray, map(occlusion)[0]);
      light.emitted = map(emissive) * exposure_;
    }
    const bool of_f0 = options_.view == ViewMode::specular_range;
    const Float4 faults = judging ? read(object.faults.at(of_f0 ? 1 : 0),
                                         of_f0 && object.has(specular) ? specular : albedo)
                                  : Float4{};
    Float4 colour = view_colour(options_.view, surface, bump, light, faults);
    colour[3] = map(opacity)[0];
    return colour;
  }

  const CpuRenderer& owner_;
  const PreviewOptions& options_;
  ChainScale chain_;
  bool show_environment_;
  float pixel_;
  float exposure_;
  float light_size_;
  Float4 light_at_;
  Float4 forward_{};
  Float4 right_{};
  Float4 up_{};
  std::vector<PreviewObject> objects_;
  std::optional<ModelView> model_;
};

CpuRenderer::CpuRenderer(const Lighting& lighting, PreviewOptions options)
    : lighting_(lighting),
      options_(std::move(options)),
      specular_(lighting.specular.levels),
      diffuse_(lighting.diffuse.levels),
      ripples_(options_.rain > 0 ? Sampler(ripple_texture({}).levels) : Sampler()) {}

Canvas CpuRenderer::render(std::vector<PreviewObject> objects, int size, bool show_environment,
                           const Context& context) const {
  const Frame frame(*this, std::move(objects), size, show_environment);
  Canvas canvas(size, size, {});
  parallel_for(context, size, [&](int y, int /*worker*/) {
    for (int x = 0; x < size; ++x) {
      const Int4 codes = round_to_ints(saturate(frame.pixel(x, y)) * 255);
      for (int c = 0; c < 3; ++c) canvas.pixel(x, y)[c] = static_cast<std::uint8_t>(codes[c]);
    }
  });
  return canvas;
}

}  // namespace pbrbake
