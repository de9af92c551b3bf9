#include "probe/occlusion.h"
#include "core/option_ranges.h"
#include "core/parallel.h"
#include "probe/scene.h"

namespace pbrbake {

std::vector<OcclusionBox> occlusion_boxes(const ProbeScene& scene) {
  if (content_of(scene).capsules.empty())
    fail(Fault::bad_settings, "{} has no [[capsule]]", content_of(scene).file);
  std::vector<OcclusionBox> boxes;
  for (const auto& [name, box, fade] : content_of(scene).capsules) {
    boxes.push_back({name,
                     to_array(box.centre),
                     to_array(box.half_size + Vec3{1, 1, 1} * least_of(box.half_size)),
                     {to_array(box.axes.x), to_array(box.axes.y), to_array(box.axes.z)}});
  }
  return boxes;
}

Texture ground_occlusion(const ProbeScene& scene, std::string_view ground, int size,
                         const Context& context) {
  check_range("<size>", size, picture_sizes);
  const OrientedBox& plane = content_of(scene).ground(ground).box;
  const auto texels = [&](double half) {
    return std::max(1, static_cast<int>(std::lround(size * half / most_of(plane.half_size))));
  };
  Texture texture{.usage = Usage::data};
  Image& image =
      texture.levels.emplace_back(texels(plane.half_size.x), texels(plane.half_size.z), 1);
  parallel_texels(context, image.width(), image.height(), [&](int x, int y) {
    const Vec3 at =
        plane.centre + plane.axes * Vec3{((2 * x + 1.0) / image.width() - 1) * plane.half_size.x, 0,
                                         ((2 * y + 1.0) / image.height() - 1) * plane.half_size.z};
    double visibility = 1;
    for (const Capsule& capsule : content_of(scene).capsules)
      visibility *= capsule_visibility(capsule.box, capsule.fade, at, plane.axes.y);
    *image.texel(x, y) = static_cast<float>(visibility);
  });
  return texture;
}

}  // namespace pbrbake
