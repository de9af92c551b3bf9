#pragma once

#include <string>
#include <vector>

#include "pbrbake/prefilter.h"

namespace pbrbake::test {

inline constexpr double rms_limit = 0.002;
inline constexpr double worst_limit = 0.02;

struct Bake {
  std::string name;
  PrefilterOptions options;
};

/// Every lobe, both cosine chains and every ramp.
[[nodiscard]] std::vector<Bake> every_bake(int size);

/// One of them, at a size from 16 to 128.
[[nodiscard]] Bake random_bake(unsigned seed);

/// The brute-force sum at some or all texels of each filtered level of a bake.
class Reference {
 public:
  /// The worst of all levels and channels.
  struct Errors {
    double rms = 0;
    double worst = 0;
    double darkest = 0;  ///< The least value in the chain, if it is negative.
  };

  /// A level with more than `samples` texels is sampled at random, and at as many again where the
  /// filter has most trouble: in the glow of the brightest texel and at the poles. Those count for
  /// the worst error only.
  Reference(const Environment& source, const PrefilterOptions& options, int samples);

  /// The floor of the error measure is 1 % of the channel's mean or of the mean of all three,
  /// whichever is less.
  [[nodiscard]] Errors judge(const MipChain& chain) const;

 private:
  struct Level {
    std::size_t index;
    std::size_t random_count;
    std::vector<int> texels;
    std::vector<double> values;
  };
  std::vector<Level> levels_;
  std::array<double, 3> floor_{};
};

}  // namespace pbrbake::test
