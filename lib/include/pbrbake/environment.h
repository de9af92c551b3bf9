#pragma once

#include <array>
#include <string_view>

#include "pbrbake/image.h"
#include "pbrbake/names.h"

namespace pbrbake {

/// What the texels of an image stand for.
enum class Shape {
  flat,      ///< A plain picture.
  panorama,  ///< The sphere, with U = ½ + atan2(x, z)/2π and V = acos(y)/π.
  cube,      ///< The sphere, as faces +X −X +Y −Y +Z −Z stacked from top to bottom.
};
template <>
struct Names<Shape> {
  static constexpr auto all = std::to_array<std::string_view>({"flat", "panorama", "cube"});
};

/// Six square RGB faces in the order and orientation of Direct3D, OpenGL and Vulkan.
class Cubemap {
 public:
  /// A black cube.
  explicit Cubemap(int size);
  /// Takes over an RGB image of six stacked faces. Throws Error if it is anything else.
  explicit Cubemap(Image faces);

  [[nodiscard]] int size() const { return faces_.width(); }
  [[nodiscard]] float* texel(int face, int x, int y) { return faces_.texel(x, face * size() + y); }
  [[nodiscard]] const float* texel(int face, int x, int y) const {
    return faces_.texel(x, face * size() + y);
  }
  [[nodiscard]] const Image& image() const& { return faces_; }
  [[nodiscard]] Image image() && { return std::move(faces_); }

 private:
  Image faces_;
};

/// Linear RGB radiance from every direction. Each texel is a patch of constant radiance.
class Environment {
 public:
  /// Takes over an RGB image. Throws Error if `shape` is flat or does not fit the image.
  Environment(Shape shape, Image image, bool model_axes = false);
  explicit Environment(Cubemap cube);

  [[nodiscard]] Shape shape() const { return shape_; }
  /// Its directions are those of a glTF model, as in a capture. A preset turns it for its engine.
  [[nodiscard]] bool has_model_axes() const { return model_axes_; }
  [[nodiscard]] const Image& image() const& { return image_; }
  [[nodiscard]] Image image() && { return std::move(image_); }

 private:
  Shape shape_;
  Image image_;
  bool model_axes_;
};

/// Changes to an environment, applied from first to last as part of the step that reads it, so that
/// they cost no extra resampling.
struct Adjustment {
  bool mirror = false;        ///< Swaps +X and −X.
  double roll_degrees = 0;    ///< Moves what is at +X towards +Y.
  double pitch_degrees = 0;   ///< Moves what is at +Z towards +Y.
  double yaw_degrees = 0;     ///< Moves what is at +Z towards +X: a panorama slides to the right.
  double exposure_stops = 0;  ///< Each stop doubles the light.

  bool operator==(const Adjustment&) const = default;
};

}  // namespace pbrbake
