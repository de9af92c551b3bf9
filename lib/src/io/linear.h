#pragma once

#include "io/meaning.h"

/// From stored values to linear ones with straight alpha.
namespace pbrbake {

/// How many texels had to be changed.
struct Mended {
  long long nans = 0;
  long long negatives = 0;
  long long infinities = 0;
  long long outside_rec709 = 0;
};

struct Linearised {
  Mended mended{};
  /// What the stored values have been multiplied by.
  float range_scale = 1;
};

/// Repairs the values and makes them linear, in place. It leaves the warnings about the repairs to
/// `warn_of`. The picture's tags of colour are taken off if they were followed.
Linearised make_linear(Decoded& decoded, const Meaning& meaning, const Wanted& wanted,
                       const Context& context);

/// `largest` is what infinity became.
void warn_of(const Mended& mended, float largest, const Context& context);

/// These three are steps of `make_linear`.
void drop_alpha(Decoded& decoded);
void undo_multiplication(Decoded& decoded, const Context& context);
void pack_signed_normals(Decoded& decoded, const Context& context);

}  // namespace pbrbake
