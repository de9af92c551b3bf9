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

}  // namespace pbrbake
