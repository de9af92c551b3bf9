#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

namespace pbrbake {

using Bytes = std::span<const std::uint8_t>;

/// A file mapped into memory.
class InputFile {
 public:
  /// Throws Error with the cause alone: the caller adds the name.
  explicit InputFile(const std::filesystem::path& path);
  /// Stands for a file with this content, and refers to it.
  explicit InputFile(Bytes content) : bytes_(content) {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] Bytes bytes() const { return bytes_; }

  /// Says that `part` is not needed for now, so that a huge file and its texels are not in memory
  /// together. It can still be read.
  void release(Bytes part) const;

 private:
  std::filesystem::path path_;
  std::shared_ptr<std::uint8_t> mapping_;
  Bytes bytes_;
};

}  // namespace pbrbake
