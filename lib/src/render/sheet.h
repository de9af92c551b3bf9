#pragma once

#include "render/canvas.h"

namespace pbrbake {

/// Squares of one size in rows, each of which may have a caption below it.
class Sheet {
 public:
  Sheet(int count, int columns, int size, bool captions);

  void add(const Canvas& square, std::string_view caption);
  [[nodiscard]] Encoded encoded(std::string container) const {
    return canvas_.encoded(std::move(container));
  }

  /// Linear.
  [[nodiscard]] Image image(const Context& context) const { return canvas_.image(context); }

 private:
  int columns_;
  int size_;
  int caption_height_;
  int added_ = 0;
  Canvas canvas_;
};

}  // namespace pbrbake
