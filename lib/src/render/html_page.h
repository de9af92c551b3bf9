#pragma once

#include "pbrbake/preview.h"
#include "render/lighting.h"
#include "render/preview_object.h"

namespace pbrbake {

/// The viewer as one HTML file, with all that it shows inside it.
class HtmlPage {
 public:
  void add(const Lighting& lighting, const Context& context);
  void add(const PreviewObject& object, const Context& context);

  /// With `row`, all objects are shown at once, in two rows. The options' light is set.
  [[nodiscard]] std::string html(std::string_view title, const PreviewOptions& options,
                                 bool row) const;

 private:
  /// Each is JSON.
  std::vector<std::string> environments_;
  std::vector<std::string> objects_;
};

}  // namespace pbrbake
