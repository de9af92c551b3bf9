// Stands in for scene/rays.cpp in a build without Embree.

#include "core/report.h"
#include "scene/rays.h"

namespace pbrbake {

Tracer::Tracer(const Mesh& mesh) : mesh_(mesh) {
  fail(Fault::missing_library, "meshes need Embree, and this pbrbake was built without that");
}

// No Tracer is ever made, so these are never called.
// NOLINTBEGIN(readability-convert-member-functions-to-static)
std::optional<Tracer::Found> Tracer::first_hit(Vec3 /*position*/, Vec3 /*ray*/) const {
  std::abort();
}

std::optional<Tracer::Crossing> Tracer::crossing(Float4 /*position*/, Float4 /*ray*/,
                                                 float /*from*/, float /*to*/) const {
  std::abort();
}

bool Tracer::is_blocked(Float4 /*position*/, Float4 /*ray*/, float /*to*/) const {
  std::abort();
}

Tracer::Found Tracer::nearest(Vec3 /*position*/, std::uint32_t /*guess*/, double /*slack*/) const {
  std::abort();
}
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace pbrbake
