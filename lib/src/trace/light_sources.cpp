#include "trace/light_sources.h"

#include "sphere/grid.h"
#include "trace/smooth_edges.h"

namespace pbrbake {
namespace {

/// A sky is sampled if at least this share of its light lies above its mean.
constexpr double least_uneven_share = 0.05;

constexpr std::size_t row_steps = 4096;
constexpr std::size_t column_steps = 128;

void add_guide(std::span<const float> sums, std::size_t steps, std::vector<std::uint16_t>& guide) {
  for (std::size_t step = 0; step <= steps; ++step) {
    float random = std::min(static_cast<float>(step) / static_cast<float>(steps), 0.99999994F);
    guide.push_back(static_cast<std::uint16_t>(pick(sums, random)));
  }
}

/// As `pick`, with a much shorter search.
int guided_pick(std::span<const float> sums, std::span<const std::uint16_t> guide, float& random) {
  int index = guide[static_cast<std::size_t>(random * static_cast<float>(guide.size() - 1))];
  while (sums[index] <= random) ++index;
  random = std::min((random - sum_before(sums, index)) / chance_of(sums, index), 0.99999994F);
  return index;
}

/// A lamp that is this near to a surface, in the model's units, is taken to lie in it.
constexpr float mount_tolerance = 2e-4F;

/// Which side of a surface a lamp that lies in it is meant to light.
LevelGeometry::Hit lit_side(const LevelGeometry::Point& point, const Lamp& lamp,
                            const LevelGeometry& geometry) {
  const LevelGeometry::Hit front = geometry.hit_at(point, false);
  const LevelGeometry::Hit back = geometry.hit_at(point, true);
  if (geometry.is_black(back)) return front;
  if (lamp.kind == Lamp::Kind::spot)
    return dot3(to_float4(lamp.direction), front.normal) < 0 ? back : front;
  const auto faces_a_room = [&](const LevelGeometry::Hit& side) {
    const std::optional<LevelGeometry::Hit> across = geometry.trace(side.position, side.normal);
    return across && across->distance > 1;
  };
  return faces_a_room(back) && !geometry.trace(front.position, front.normal) ? back : front;
}

}  // namespace

// Only what lies above the mean is sampled, since rays from the surface find the rest as well:
// Karlík and others, "MIS Compensation" (2019).
SkyLight::SkyLight(const Cubemap& cube) : size_(cube.size()) {
  const int size = size_;
  const Grid grid(Shape::cube, size, size);
  const auto visit = [&](auto use) {
    for (int y = 0; y < size; ++y) {
      const std::vector<double> angles = grid.solid_angles(y);
      for (int face = 0; face < face_count; ++face) {
        for (int x = 0; x < size; ++x) {
          use(static_cast<std::size_t>(face * size + y) * size + x,
              sum3(load4(cube.texel(face, x, y)) / 3), angles[x]);
        }
      }
    }
  };
  double total = 0;
  visit([&](std::size_t, double brightness, double angle) { total += brightness * angle; });
  black_ = !(total > 0);
  if (black_) return;
  columns_.resize(std::size_t{face_count} * size * size);
  visit([&](std::size_t texel, double brightness, double angle) {
    columns_[texel] = static_cast<float>(std::max(brightness / total - 1 / (4 * pi), 0.0) * angle);
  });
  for (std::size_t start = 0; start < columns_.size(); start += size) {
    rows_.push_back(
        static_cast<float>(make_running_sums(std::span(columns_).subspan(start, size))));
    add_guide(columns_of(rows_.size() - 1), column_steps, guides_of_columns_);
  }
  const bool uneven = make_running_sums(rows_) >= least_uneven_share;
  add_guide(rows_, row_steps, guide_of_rows_);
  texels_.resize(columns_.size());
  for (int row = 0; row < face_count * size; ++row) {
    for (int x = 0; x < size; ++x) {
      Float4& texel = texels_[row * size + x] = load4(cube.image().texel(x, row));
      texel[3] = uneven ? chance_of(rows_, row) * chance_of(columns_of(row), x) : 0;
    }
  }
  if (!uneven) rows_.clear();
}

Float4 SkyLight::sample(RandomPair random) const {
  const int row = guided_pick(rows_, guide_of_rows_, random[1]);
  const int x = guided_pick(
      columns_of(row),
      std::span(guides_of_columns_).subspan(row * (column_steps + 1), column_steps + 1), random[0]);
  const int size = size_;
  // `at` must find the same texel again.
  const auto place = [size](int texel, float within) {
    return 2 * (static_cast<float>(texel) + 0.002F + 0.996F * within) / static_cast<float>(size) -
           1;
  };
  return normalized(to_float4(face_frames[row / size] *
                              Vec3{place(x, random[0]), place(row % size, random[1]), 1}));
}

Float4 SkyLight::at(Float4 direction) const {
  if (black_) return Float4{};
  const Vec3 towards{direction[0], direction[1], direction[2]};
  const int face = face_of(towards);
  const Mat3& frame = face_frames[face];
  const double scale = 1 / dot(frame.z, towards);
  const auto u = static_cast<float>(dot(frame.x, towards) * scale);
  const auto v = static_cast<float>(dot(frame.y, towards) * scale);
  const int size = size_;
  const auto texel = [size](float place) {
    return std::min(static_cast<int>(unit(place / 2 + 0.5F) * static_cast<float>(size)), size - 1);
  };
  const float squared = 1 + u * u + v * v;
  return texels_[(face * size + texel(v)) * size + texel(u)] *
         Float4{1, 1, 1, static_cast<float>(size * size) / 4 * squared * std::sqrt(squared)};
}

Emitters::Emitters(const LevelGeometry& geometry) : geometry_(geometry) {
  for (std::uint32_t triangle = 0; triangle < geometry.model().mesh.triangles.size(); ++triangle) {
    const Sampler& map = geometry.material(triangle).glow();
    if (!(max3(map.factor()) > 0)) continue;
    // A picture may be bright where none of these points is, so no triangle's chance is 0.
    const int points = map.varies() ? 16 : 1;
    float brightness = 0.002F * sum3(map.factor());
    for (int i = 0; i < points; ++i) {
      const auto [u, v] = on_triangle(Sequence(triangle, i).next());
      brightness += sum3(geometry.emission({{triangle}, u, v})) / static_cast<float>(points);
    }
    for (Face face{triangle}; face.use < geometry.part(triangle).uses.size(); ++face.use) {
      const double area = area_of(geometry.corners(face));
      if (!(area > 5e-21)) continue;
      faces_.push_back(face);
      areas_.push_back(static_cast<float>(area));
      sums_.push_back(std::min(brightness * areas_.back(), 1e30F));
    }
  }
  make_running_sums(sums_);
}

LightSample Emitters::sample(Float4 position, RandomPair random) const {
  const std::size_t index = pick(sums_, random[0]);
  const auto [u, v] = on_triangle(random);
  LevelGeometry::Hit hit = geometry_.hit_at({faces_[index], u, v}, false);
  if (dot3(hit.normal, position - hit.position) < 0) hit = geometry_.hit_at(hit, true);
  const Float4 step = hit.position - position;
  const float squared = dot3(step, step);
  const float distance = std::sqrt(squared);
  const Float4 direction = step / distance;
  const float cosine = -dot3(hit.normal, direction);
  if (!(cosine > 1e-6F) || geometry_.is_black(hit)) return {};
  const float density = chance_of(sums_, index) * squared / (areas_[index] * cosine);
  return {direction, geometry_.emission(hit) * (geometry_.layer(hit).presence / density),
          short_of(distance, cosine), density};
}

float Emitters::density(const LevelGeometry::Hit& hit, Float4 ray) const {
  const auto found = std::ranges::lower_bound(faces_, hit.face);
  if (found == faces_.end() || *found != hit.face) return 0;
  const auto index = static_cast<std::size_t>(found - faces_.begin());
  return chance_of(sums_, index) * hit.distance * hit.distance /
         (areas_[index] * std::max(-dot3(hit.normal, ray), 1e-6F));
}

// The fades by range and by angle are those that KHR_lights_punctual recommends.
Lamps::Lamps(const std::vector<Lamp>& lamps, const LevelGeometry& geometry) {
  for (const Lamp& lamp : lamps) {
    const bool directional = lamp.kind == Lamp::Kind::directional;
    if (!(most_of(lamp.intensity) > 0) || (directional && lamp.direction == Vec3{})) continue;
    const double outer = maths::cos(lamp.outer_angle);
    const double scale = lamp.kind == Lamp::Kind::spot
                             ? 1 / std::max(maths::cos(lamp.inner_angle) - outer, 0.001)
                             : 0;
    lamps_.push_back(
        {to_float4(lamp.position), to_float4(lamp.direction), to_float4(lamp.intensity),
         directional,
         static_cast<float>(directional ? maths::tan(std::min(lamp.outer_angle, 1.0)) : 0),
         static_cast<float>(std::min(1 / (lamp.range * lamp.range), 1e15)),
         static_cast<float>(scale),
         static_cast<float>(lamp.kind == Lamp::Kind::spot ? -outer * scale : 1)});
    Prepared& last = lamps_.back();
    // In a corner it lies in three.
    while (!directional && last.mounts.size() < 3) {
      const auto surface = geometry.surface_at(last.position, mount_tolerance);
      if (!surface || !geometry.material(surface->face.triangle).is_opaque()) break;
      Float4& mount = last.mounts.emplace_back(lit_side(*surface, lamp, geometry).normal);
      const float lift = 3 * std::max(mount_tolerance, 8 * geometry.clearance(surface->face));
      last.position += mount * lift;
      mount[3] = lift;
    }
  }
}

LightSample Lamps::Prepared::from(Float4 place) const {
  if (directional) return {-direction, intensity};
  const Float4 step = position - place;
  const float squared = dot3(step, step);
  // It does not light the surfaces that it lay in.
  const auto lies_in = [&](Float4 mount) {
    return std::abs(dot3(step, mount) - mount[3]) < mount[3] / 2;
  };
  if (!(squared > 1e-16F) || std::ranges::any_of(mounts, lies_in)) return {};
  const float distance = std::sqrt(squared);
  const float reach = squared * per_range_squared;
  const float cone = unit(cone_offset - cone_scale * dot3(direction, step) / distance);
  return {step / distance, intensity * (unit(1 - reach * reach) * cone * cone / squared), distance};
}

LightSample Lamps::sample(Float4 position, Float4 normal, Sequence& sequence) const {
  const bool faces = dot3(normal, normal) > 0;
  const auto weight_of = [&](const Prepared& lamp) {
    const LightSample one = lamp.from(position);
    // A lamp at the horizon keeps a chance, as part of it may still be seen.
    return sum3(one.light) * (faces ? std::max(dot3(one.direction, normal) + lamp.width, 0.0F) : 1);
  };
  const Prepared* chosen = lamps_.data();
  float chance = 1;
  if (lamps_.size() > 1) {
    float total = 0;
    for (const Prepared& lamp : lamps_) total += weight_of(lamp);
    float rest = sequence.next()[0] * total;
    for (const Prepared& lamp : lamps_) {
      const float weight = weight_of(lamp);
      if (weight > 0) std::tie(chosen, chance) = std::pair(&lamp, weight / total);
      rest -= weight;
      if (rest < 0) break;
    }
  }
  LightSample result = chosen->from(position);
  result.light /= chance;
  const bool wide =
      std::ranges::any_of(lamps_, [](const Prepared& lamp) { return lamp.width > 0; });
  if (wide) {
    const auto [x, y] = on_disc(sequence.next());
    result.direction =
        normalized(about_axis(result.direction, x * chosen->width, y * chosen->width, 1));
  }
  return result;
}

}  // namespace pbrbake
