#pragma once

#include <memory>
#include <span>
#include <string>

#include "core/input_file.h"
#include "core/output_files.h"
#include "pbrbake/context.h"

namespace pbrbake {

/// A picture in the depth of its file: a quarter of an Image's memory for most textures, and no
/// value changes on its way to another file. Nothing is repaired or made linear.
struct Raster {
  enum class Depth { bytes, words, floats };

  int width = 0;
  int height = 0;
  int channels = 0;
  Depth depth = Depth::bytes;
  /// The floats came from halves.
  bool halves = false;
  std::string container{};
  std::shared_ptr<void> memory{};

  [[nodiscard]] std::size_t row_values() const {
    return static_cast<std::size_t>(width) * channels;
  }

  /// Calls `action` with all values, as a span of their own type.
  template <typename Action>
  void visit(Action action) const {
    const std::size_t count = row_values() * height;
    if (depth == Depth::bytes) action(std::span(static_cast<std::uint8_t*>(memory.get()), count));
    if (depth == Depth::words) action(std::span(static_cast<std::uint16_t*>(memory.get()), count));
    if (depth == Depth::floats) action(std::span(static_cast<float*>(memory.get()), count));
  }
};

/// The stored value that stands for 1.
template <typename Value>
inline constexpr float full_scale = sizeof(Value) == 1   ? 255
                                    : sizeof(Value) == 2 ? 65535
                                                         : 1;

[[nodiscard]] Raster blank_raster(int width, int height, int channels,
                                  Raster::Depth depth = Raster::Depth::bytes);
/// With texels of its own.
[[nodiscard]] Raster copy_of(const Raster& raster);

/// Level 0 of a file of any format. Throws Error with the cause alone.
[[nodiscard]] Raster read_raster(const std::filesystem::path& file, const Context& context);
/// The same for the content of a PNG or JPEG file.
[[nodiscard]] Raster read_raster(Bytes content);

/// Whether `stage` can write a raster in the container that it came from.
[[nodiscard]] bool keeps_container(const Raster& raster);
/// Writes a raster in its container, or else as PNG, or EXR for floats, with that extension.
void stage(OutputFiles& files, std::filesystem::path file, const Raster& raster);

}  // namespace pbrbake
