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

#if RTC_VERSION_MAJOR == 3
using EmbreeContext = RTCIntersectContext;
#else
using EmbreeContext = RTCRayQueryContext;
#endif

/// Embree hands its context to the filter, which finds the rest behind it.
struct RayQuery {
  EmbreeContext context;
  Tracer::Filter filter;
  /// For each instance, the first face of its part.
  const Face* instances;

  /// Calls rtcIntersect1 or rtcOccluded1, whose arguments differ between Embree 3 and 4.
  template <typename Ray, typename... Last>
  void cast(void (*function)(RTCScene, Last...), RTCScene scene, Ray& ray) {
#if RTC_VERSION_MAJOR == 3
    rtcInitIntersectContext(&context);
    function(scene, &context, &ray);
#else
    rtcInitRayQueryContext(&context);
    if constexpr (std::is_same_v<Ray, RTCRay>) {
      RTCOccludedArguments arguments;
      rtcInitOccludedArguments(&arguments);
      arguments.context = &context;
      function(scene, &ray, &arguments);
    } else {
      RTCIntersectArguments arguments;
      rtcInitIntersectArguments(&arguments);
      arguments.context = &context;
      function(scene, &ray, &arguments);
    }
#endif
  }
};

/// Embree gives the normal in the space of the triangle's own scene, and `ray` must be in that too.
Tracer::Crossing crossing_of(const RTCHit& hit, float distance, Float4 ray, const Face* instances) {
  const Face first = hit.instID[0] == RTC_INVALID_GEOMETRY_ID ? Face{} : instances[hit.instID[0]];
  return {distance,
          hit.u,
          hit.v,
          {first.triangle + hit.primID, first.use},
          dot3(Float4{hit.Ng_x, hit.Ng_y, hit.Ng_z, 0}, ray) > 0};
}

void apply_filter(const RTCFilterFunctionNArguments* arguments) {
  const auto& query = *reinterpret_cast<const RayQuery*>(arguments->context);
  if (query.filter.counts == nullptr) return;
  const auto& ray = *reinterpret_cast<const RTCRay*>(arguments->ray);
  const Tracer::Crossing found =
      crossing_of(*reinterpret_cast<const RTCHit*>(arguments->hit), ray.tfar,
                  Float4{ray.dir_x, ray.dir_y, ray.dir_z, 0}, query.instances);
  if (!query.filter.counts(query.filter.user, found)) arguments->valid[0] = 0;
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
  std::shared_ptr<RTCSceneTy> scene;
  std::vector<Disc> discs;
  /// By the number of each instance in the scene, which starts at 1: the first face of its part,
  /// and what takes a direction to the space of that part.
  std::vector<Face> instances{1};
  std::vector<Mat3> to_parts{1};

  static void attach(RTCGeometry geometry, RTCScene to) {
    PBRBAKE_EMBREE(rtcCommitGeometry)(geometry);
    PBRBAKE_EMBREE(rtcAttachGeometry)(to, geometry);
    PBRBAKE_EMBREE(rtcReleaseGeometry)(geometry);
  }

  [[nodiscard]] std::shared_ptr<RTCSceneTy> scene_of(const Mesh& mesh) const {
    RTCGeometry geometry = PBRBAKE_EMBREE(rtcNewGeometry)(device.get(), RTC_GEOMETRY_TYPE_TRIANGLE);
    const auto fill = [&](RTCBufferType type, RTCFormat format, const auto& items) {
      void* buffer = PBRBAKE_EMBREE(rtcSetNewGeometryBuffer)(geometry, type, 0, format,
                                                             sizeof items[0], items.size());
      if (buffer != nullptr) std::memcpy(buffer, items.data(), items.size() * sizeof items[0]);
    };
    fill(RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, mesh.vertices);
    fill(RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, mesh.triangles);
    PBRBAKE_EMBREE(rtcSetGeometryIntersectFilterFunction)(geometry, apply_filter);
    PBRBAKE_EMBREE(rtcSetGeometryOccludedFilterFunction)(geometry, apply_filter);
    std::shared_ptr<RTCSceneTy> made(PBRBAKE_EMBREE(rtcNewScene)(device.get()),
                                     PBRBAKE_EMBREE(rtcReleaseScene));
    attach(geometry, made.get());
    PBRBAKE_EMBREE(rtcSetSceneFlags)(made.get(), RTC_SCENE_FLAG_ROBUST);
    return made;
  }

  void commit(RTCScene own) const {
    PBRBAKE_EMBREE(rtcCommitScene)(own);
    const RTCError error = PBRBAKE_EMBREE(rtcGetDeviceError)(device.get());
    if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (error != RTC_ERROR_NONE)
      fail(Fault::failed, "Embree failed with its error {}", static_cast<int>(error));
  }

  /// Adds all uses of a part but the first.
  void add_instances(const Model& model, std::size_t index) {
    const ModelPart& part = model.parts[index];
    Mesh alone;
    for (std::size_t i = part.first_vertex; i < model.end_of_vertices(index); ++i)
      alone.vertices.push_back(model.mesh.vertices[i]);
    for (std::size_t i = part.first_triangle; i < model.end_of_triangles(index); ++i) {
      for (std::uint32_t& corner : alone.triangles.emplace_back(model.mesh.triangles[i]))
        corner -= static_cast<std::uint32_t>(part.first_vertex);
    }
    if (alone.triangles.empty()) return;
    const std::shared_ptr<RTCSceneTy> shared = scene_of(alone);
    commit(shared.get());
    for (std::uint32_t use = 1; use < part.uses.size(); ++use) {
      const Transform& place = part.uses[use].place;
      const std::array columns = {to_float4(place.linear.x), to_float4(place.linear.y),
                                  to_float4(place.linear.z), to_float4(place.shift)};
      RTCGeometry geometry =
          PBRBAKE_EMBREE(rtcNewGeometry)(device.get(), RTC_GEOMETRY_TYPE_INSTANCE);
      PBRBAKE_EMBREE(rtcSetGeometryInstancedScene)(geometry, shared.get());
      PBRBAKE_EMBREE(rtcSetGeometryTransform)(geometry, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR,
                                              columns.data());
      attach(geometry, scene.get());
      instances.push_back({static_cast<std::uint32_t>(part.first_triangle), use});
      to_parts.push_back(place.inverse().linear);
    }
  }
};

Tracer::Tracer(const Mesh& mesh) : mesh_(mesh), index_(std::make_shared<Index>()) {
  index_->discs.reserve(mesh.triangles.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
    index_->discs.emplace_back(corners_of(mesh, i));
  index_->scene = index_->scene_of(mesh);
  index_->commit(index_->scene.get());
}

Tracer::Tracer(const Model& model) : mesh_(model.mesh), index_(std::make_shared<Index>()) {
  index_->scene = index_->scene_of(model.mesh);
  for (std::size_t part = 0; part < model.parts.size(); ++part) {
    if (model.parts[part].uses.size() > 1) index_->add_instances(model, part);
  }
  index_->commit(index_->scene.get());
}

std::optional<Tracer::Crossing> Tracer::crossing(Float4 position, Float4 ray, float from, float to,
                                                 Filter filter) const {
  RTCRayHit found{
      {position[0], position[1], position[2], from, ray[0], ray[1], ray[2], 0, to, ~0U, 0, 0}, {}};
  found.hit.geomID = found.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
  RayQuery query{{}, filter, index_->instances.data()};
  query.cast(index_->intersect, index_->scene.get(), found);
  if (found.hit.geomID == RTC_INVALID_GEOMETRY_ID) return std::nullopt;
  if (const unsigned instance = found.hit.instID[0]; instance != RTC_INVALID_GEOMETRY_ID)
    ray = to_float4(index_->to_parts[instance] * Vec3{ray[0], ray[1], ray[2]});
  return crossing_of(found.hit, found.ray.tfar, ray, query.instances);
}

bool Tracer::is_blocked(Float4 position, Float4 ray, float to, Filter filter) const {
  RTCRay found{position[0], position[1], position[2], 0, ray[0], ray[1], ray[2], 0, to, ~0U, 0, 0};
  RayQuery{{}, filter, index_->instances.data()}.cast(index_->occluded, index_->scene.get(), found);
  return found.tfar < 0;
}

std::optional<Tracer::Found> Tracer::first_hit(Vec3 position, Vec3 ray) const {
  if (!(length(position) < 1e15)) return std::nullopt;
  const std::optional<Crossing> hit =
      crossing(to_float4(position), to_float4(ray), 0, INFINITY, {});
  if (!hit) return std::nullopt;
  const auto [a, b, c] = corners_of(mesh_, hit->face.triangle);
  const Vec3 normal = cross(b - a, c - a);
  const double distance = dot(a - position, normal) / dot(ray, normal);
  return Found{std::isfinite(distance) ? distance : hit->distance, hit->face.triangle};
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
