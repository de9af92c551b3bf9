#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>

namespace pbrbake {

using Bytes = std::span<const std::uint8_t>;

/// A file mapped into memory.
class InputFile {
 public:
  /// Throws Error with the cause alone: the caller adds the name.
  explicit InputFile(const std::filesystem::path& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] Bytes bytes() const { return {data_, size_}; }

  /// Says that `part` is not needed for now, so that a huge file and its texels are not in memory
  /// together. It can still be read.
  void release(Bytes part) const;

 private:
  std::filesystem::path path_;
  std::uint8_t* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace pbrbake
