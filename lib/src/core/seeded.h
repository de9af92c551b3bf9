#pragma once

#include <cstdint>

namespace pbrbake {

/// Numbers from 0 up to 1 that are the same everywhere: SplitMix64 (Steele, Lea and Flood, 2014).
class Seeded {
 public:
  explicit Seeded(int seed) : state_(static_cast<std::uint64_t>(seed)) {}

  double operator()() {
    std::uint64_t z = state_ += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return static_cast<double>((z ^ z >> 31) >> 11) * 0x1p-53;
  }

 private:
  std::uint64_t state_;
};

}  // namespace pbrbake
