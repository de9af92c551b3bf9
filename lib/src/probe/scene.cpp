#include "probe/scene.h"

#include "core/maths.h"
#include "core/report.h"

namespace pbrbake {

double Probe::size() const {
  const Vec3 half = influence.box.half_size;
  return maths::cbrt(half.x * half.y * half.z * (influence.is_sphere ? 4 * pi / 3 : 8));
}

const Ground& SceneContent::ground(std::string_view name) const {
  const auto found =
      name.empty() ? grounds.begin() : std::ranges::find(grounds, name, &Ground::name);
  if (found == grounds.end()) {
    fail(Fault::bad_settings, "{} has no [[ground]]{}", file,
         name.empty() ? "" : fmt::format(" named '{}'", name));
  }
  return *found;
}

void SceneContent::require_probes() const {
  if (probes.empty()) fail(Fault::bad_settings, "{} has no [[probe]]", file);
}

}  // namespace pbrbake
