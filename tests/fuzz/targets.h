#pragma once

#include <functional>
#include <string>
#include <vector>
#include "core/input_file.h"

namespace pbrbake::test {

struct FuzzTarget {
  std::string name;
  /// Throws Error for what it refuses. Anything else that ends it is a fault.
  std::function<void(Bytes)> run;
  /// Sound inputs, from our own writers where we have them.
  std::function<std::vector<std::string>()> seeds;
};

[[nodiscard]] const std::vector<FuzzTarget>& fuzz_targets();

[[nodiscard]] inline Bytes bytes_in(const std::string& text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

}  // namespace pbrbake::test
