#pragma once

#include <memory>
#include <string>
#include <utility>

#include "core/input_file.h"

namespace pbrbake {

/// The content of a file to be written, in whatever memory its encoder made.
struct Encoded {
  std::shared_ptr<const void> owner;
  Bytes bytes;
};

inline Encoded encoded_from(std::string content) {
  auto owner = std::make_shared<std::string>(std::move(content));
  return {owner, {reinterpret_cast<const std::uint8_t*>(owner->data()), owner->size()}};
}

}  // namespace pbrbake
