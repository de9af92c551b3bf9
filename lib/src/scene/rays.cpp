#include "scene/rays.h"

#include <tbb/task_arena.h>
#include PBRBAKE_EMBREE_HEADER

#include "core/late_library.h"
#include "core/maths.h"
#include "core/report.h"

namespace pbrbake {
namespace {

#define PBRBAKE_EMBREE(name) \
  reinterpret_cast<decltype(&(name))>(late_function(PBRBAKE_EMBREE_LIBRARY, #name, "a mesh"))

/// Calls rtcIntersect1 or rtcOccluded1, whose arguments differ between Embree 3 and 4.
template <typename Function, typename Ray>
void cast_ray(Function function, RTCScene scene, Ray& ray) {
#if RTC_VERSION_MAJOR == 3
  RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  function(scene, &context, &ray);
#else
  function(scene, &ray, nullptr);
#endif
}

/// It keeps to one instruction set and one thread, so that every CPU builds the same tree. Embree
/// takes the size of the arena that it is made in. Its own setting `threads` would limit all of
/// oneTBB.
RTCDevice new_device() {
  const auto make = PBRBAKE_EMBREE(rtcNewDevice);
  return tbb::task_arena(1).execute([make] { return make("max_isa=sse4.2"); });
}

double squared_to_segment(Vec3 from, Vec3 edge) {
  const double along = dot(from, edge);
  const double whole = dot(edge, edge);
  const Vec3 rest = along <= 0       ? from
                    : along >= whole ? from - edge
                                     : from - edge * (along / whole);
  return dot(rest, rest);
}

double squared_to_triangle(Vec3 point, const std::array<Vec3, 3>& corners) {
  const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
  double least = INFINITY;
  for (int i = 0; i < 3; ++i) {
    const Vec3 from = point - corners.at(i);
    const Vec3 edge = corners.at((i + 1) % 3) - corners.at(i);
    if (dot(cross(edge, from), normal) <= 0)
      least = std::min(least, squared_to_segment(from, edge));
  }
  return std::isinf(least) ? maths::pow(dot(point - corners[0], normal), 2) / dot(normal, normal)
                           : least;
}

}  // namespace

/// A disc round a triangle, which is much quicker to rule out than the triangle itself.
struct Tracer::Disc {
  /// With the radius last.
  Float4 centre;
  Float4 normal;

  explicit Disc(const std::array<Vec3, 3>& corners) {
    const auto [a, b, c] = corners;
    const Vec3 middle = (a + b + c) * (1.0 / 3);
    const Vec3 across = cross(b - a, c - a);
    centre = to_float4(middle);
    centre[3] =
        static_cast<float>(std::max({length(a - middle), length(b - middle), length(c - middle)}));
    normal = length(across) > 0 ? to_float4(normalized(across)) : Float4{};
  }

  [[nodiscard]] bool is_within(float distance, Float4 point) const {
    const Float4 from = point - centre;
    const float height = dot3(from, normal);
    const Float4 along = from - normal * height;
    const float aside = std::max(std::sqrt(dot3(along, along)) - centre[3], 0.0F);
    return height * height + aside * aside < distance * distance;
  }
};

struct Tracer::Index {
  decltype(&rtcIntersect1) intersect = PBRBAKE_EMBREE(rtcIntersect1);
  decltype(&rtcOccluded1) occluded = PBRBAKE_EMBREE(rtcOccluded1);
  decltype(&rtcPointQuery) query = PBRBAKE_EMBREE(rtcPointQuery);
  std::shared_ptr<RTCDeviceTy> device{new_device(), PBRBAKE_EMBREE(rtcReleaseDevice)};
  std::shared_ptr<RTCSceneTy> scene{PBRBAKE_EMBREE(rtcNewScene)(device.get()),
                                    PBRBAKE_EMBREE(rtcReleaseScene)};
  std::vector<Disc> discs;
};

Tracer::Tracer(const Mesh& mesh) : mesh_(mesh), index_(std::make_shared<Index>()) {
  index_->discs.reserve(mesh.triangles.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
    index_->discs.emplace_back(corners_of(mesh, i));
  RTCGeometry geometry =
      PBRBAKE_EMBREE(rtcNewGeometry)(index_->device.get(), RTC_GEOMETRY_TYPE_TRIANGLE);
  const auto fill = [&](RTCBufferType type, RTCFormat format, const auto& items) {
    void* buffer = PBRBAKE_EMBREE(rtcSetNewGeometryBuffer)(geometry, type, 0, format,
                                                           sizeof items[0], items.size());
    if (buffer != nullptr) std::memcpy(buffer, items.data(), items.size() * sizeof items[0]);
  };
  fill(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, mesh.vertices);
  fill(RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, mesh.triangles);
  PBRBAKE_EMBREE(rtcCommitGeometry)(geometry);
  PBRBAKE_EMBREE(rtcAttachGeometry)(index_->scene.get(), geometry);
  PBRBAKE_EMBREE(rtcReleaseGeometry)(geometry);
  PBRBAKE_EMBREE(rtcSetSceneFlags)(index_->scene.get(), RTC_SCENE_FLAG_ROBUST);
  PBRBAKE_EMBREE(rtcCommitScene)(index_->scene.get());
  const RTCError error = PBRBAKE_EMBREE(rtcGetDeviceError)(index_->device.get());
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE)
    fail(Fault::failed, "Embree failed with its error {}", static_cast<int>(error));
}

std::optional<Tracer::Crossing> Tracer::crossing(Float4 position, Float4 ray, float from,
                                                 float to) const {
  RTCRayHit query{
      {position[0], position[1], position[2], from, ray[0], ray[1], ray[2], 0, to, ~0U, 0, 0}, {}};
  query.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  cast_ray(index_->intersect, index_->scene.get(), query);
  const RTCHit& hit = query.hit;
  if (hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
  return Crossing{Float4{hit.Ng_x, hit.Ng_y, hit.Ng_z, 0}, query.ray.tfar, hit.u, hit.v,
                  hit.primID};
}

bool Tracer::is_blocked(Float4 position, Float4 ray, float to) const {
  RTCRay query{position[0], position[1], position[2], 0, ray[0], ray[1], ray[2], 0, to, ~0U, 0, 0};
  cast_ray(index_->occluded, index_->scene.get(), query);
  return query.tfar < 0;
}

std::optional<Tracer::Found> Tracer::first_hit(Vec3 position, Vec3 ray) const {
  if (!(length(position) < 1e15)) return std::nullopt;
  const std::optional<Crossing> hit = crossing(to_float4(position), to_float4(ray), 0, INFINITY);
  if (!hit) return std::nullopt;
  const auto [a, b, c] = corners_of(mesh_, hit->triangle);
  const Vec3 normal = cross(b - a, c - a);
  const double distance = dot(a - position, normal) / dot(ray, normal);
  return Found{std::isfinite(distance) ? distance : hit->distance, hit->triangle};
}

Tracer::Found Tracer::nearest(Vec3 position, std::uint32_t guess, double slack) const {
  Found found{std::sqrt(squared_to_triangle(position, corners_of(mesh_, guess))), guess};
  const auto radius = [&] { return static_cast<float>(std::max(found.distance - slack, 0.0)); };
  const Float4 at = to_float4(position);
  RTCPointQuery query{at[0], at[1], at[2], 0, radius()};
  // Embree calls this for each triangle within the query's radius. True says that the radius
  // shrank.
  auto visit = [&, discs = index_->discs.data()](std::uint32_t triangle, RTCPointQuery& live) {
    if (!discs[triangle].is_within(live.radius, load4(&live.x))) return false;
    const double squared = squared_to_triangle(position, corners_of(mesh_, triangle));
    if (squared >= found.distance * found.distance) return false;
    found = {std::sqrt(squared), triangle};
    live.radius = radius();
    return true;
  };
  const auto call_visit = [](RTCPointQueryFunctionArguments* arguments) {
    return (*static_cast<decltype(visit)*>(arguments->userPtr))(arguments->primID,
                                                                *arguments->query);
  };
  RTCPointQueryContext context;
  rtcInitPointQueryContext(&context);
  index_->query(index_->scene.get(), &query, &context, call_visit, &visit);
  return found;
}

}  // namespace pbrbake
