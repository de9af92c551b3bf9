#pragma once

#include "support/accuracy.h"
#include "support/catch.h"

namespace pbrbake::test {

inline void check_accuracy(const Reference& reference, const MipChain& chain) {
  const Reference::Errors errors = reference.judge(chain);
  CHECK(errors.rms <= rms_limit);
  CHECK(errors.worst <= worst_limit);
  CHECK(errors.darkest == 0);
}

inline void check_accuracy(const Environment& source, const PrefilterOptions& options,
                           int samples) {
  check_accuracy(Reference(source, options, samples), prefilter(source, options));
}

}  // namespace pbrbake::test
