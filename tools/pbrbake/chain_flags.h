#pragma once

#include "command.h"
#include "pbrbake/prefilter.h"

namespace pbrbake::cli {

/// The flags that shape a prefiltered chain. Those that are not given leave a preset as it is.
class ChainFlags {
 public:
  [[nodiscard]] std::vector<Flag> flags();
  /// Throws Error for a flag that would have no effect: that mistake would show only in the engine.
  [[nodiscard]] PrefilterOptions applied_to(PrefilterOptions options) const;

 private:
  std::optional<int> size_;
  std::optional<int> levels_;
  std::optional<Lobe> lobe_;
  std::optional<double> gloss_scale_;
  std::optional<double> gloss_bias_;
  std::optional<double> power_;
  std::optional<double> drop_;
  std::optional<Ramp> ramp_;
  std::optional<Edge> edge_;
  std::optional<int> edge_width_;
  bool sharp_base_ = false;
  bool exact_ = false;
};

}  // namespace pbrbake::cli
