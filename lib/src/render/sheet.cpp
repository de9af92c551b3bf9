#include "render/sheet.h"

#include "render/cpu_renderer.h"
#include "render/lettering.h"

namespace pbrbake {

Sheet::Sheet(int count, int columns, int size, bool captions)
    : columns_(columns),
      size_(size),
      caption_height_(captions ? std::max(size / 8, 24) : 0),
      canvas_(columns * size, (count + columns - 1) / columns * (size + caption_height_),
              plain_backdrop) {}

void Sheet::add(const Canvas& square, std::string_view caption) {
  const int x = added_ % columns_ * size_;
  const int y = added_ / columns_ * (size_ + caption_height_);
  ++added_;
  canvas_.paste(square, x, y);
  if (caption_height_ == 0) return;
  write_text(canvas_, {x + size_ / 2.0, y + size_ + 0.5 * caption_height_}, caption,
             {0.48 * caption_height_, grey(205), false, Align::centre}, 0.94 * size_);
}

}  // namespace pbrbake
