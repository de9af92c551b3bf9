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

  /// The page tells its reader this.
  void add_notice(std::string text) { notices_.push_back(std::move(text)); }

  /// With `row`, all objects are shown at once, in two rows. The options' light is set. The
  /// reader's own pictures go by `settings`.
  [[nodiscard]] std::string html(std::string_view title, const PreviewOptions& options,
                                 const Settings& settings, bool row) const;

 private:
  /// Returns the place of each one's picture among `pictures_`. The flag says that it is sRGB.
  std::vector<std::optional<std::size_t>> store(
      const std::vector<std::pair<const PreviewMap*, bool>>& maps, const Context& context);

  /// Each is JSON.
  std::vector<std::string> environments_;
  std::vector<std::string> objects_;
  std::vector<std::string> pictures_;
  /// By the maps' keys.
  std::map<std::string, std::size_t> picture_places_;
  std::vector<std::string> notices_;
  /// The lobe of the first environment, for those that the reader drops.
  std::optional<Lobe> lobe_;
};

}  // namespace pbrbake
