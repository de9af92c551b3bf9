#pragma once

#include <bit>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/input_file.h"

namespace pbrbake {

/// The content of a file to be written, in pieces that stay in whatever memory their encoders made.
class Encoded {
 public:
  Encoded() = default;
  explicit Encoded(std::string content) { append(std::move(content)); }

  void append(Bytes part, std::shared_ptr<const void> owner) {
    parts_.push_back(part);
    owners_.push_back(std::move(owner));
    size_ += part.size();
  }
  void append(std::string part) {
    const auto owner = std::make_shared<std::string>(std::move(part));
    append(as_bytes(*owner), owner);
  }

  [[nodiscard]] const std::vector<Bytes>& parts() const { return parts_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::vector<Bytes> parts_;
  std::vector<std::shared_ptr<const void>> owners_;
  std::size_t size_ = 0;
};

/// A struct or a number as it lies in memory, which is as the files that we write store it.
template <typename Value>
std::string raw_bytes(const Value& value) {
  static_assert(std::endian::native == std::endian::little);
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

}  // namespace pbrbake
