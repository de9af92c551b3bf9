#include "pbrbake/environment.h"

#include <limits>
#include <utility>

#include "core/report.h"
#include "sphere/cube.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

Image black_faces(int size) {
  if (size < 1 || size > std::numeric_limits<int>::max() / face_count) {
    fail(Fault::unsuitable_input, "a cube of size {} is not possible", size);
  }
  return {size, face_count * size};
}

void check_radiance(Shape shape, const Image& image) {
  if (!image.values().empty() && image.channels() != 3) {
    fail(Fault::unsuitable_input, "a {} needs 3 channels, but the image has {}", name_of(shape),
         image.channels());
  }
  check_level(shape, image);
}

}  // namespace

Cubemap::Cubemap(int size) : faces_(black_faces(size)) {}

Cubemap::Cubemap(Image faces) : faces_(std::move(faces)) {
  check_radiance(Shape::cube, faces_);
}

Environment::Environment(Shape shape, Image image, bool model_axes)
    : shape_(shape), image_(std::move(image)), model_axes_(model_axes) {
  if (shape == Shape::flat)
    fail(Fault::unsuitable_input, "an environment is a panorama or a cube, not a flat picture");
  check_radiance(shape, image_);
}

Environment::Environment(Cubemap cube) : Environment(Shape::cube, std::move(cube).image()) {}

}  // namespace pbrbake
