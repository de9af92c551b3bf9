#pragma once

#include "io/container.h"

namespace pbrbake {

/// As in Saved, for a file with this content. 0 without `rdo`.
[[nodiscard]] std::size_t packed_size(const Encoded& content, const Container& container,
                                      const SaveOptions& options, const Context& context);

}  // namespace pbrbake
