#pragma once

#include "pbrbake/context.h"
#include "platform/files.h"

namespace pbrbake {

/// A file mapped into memory.
class InputFile {
 public:
  /// Throws Error with the cause alone: the caller adds the name.
  InputFile(const std::filesystem::path& path, const Context& context);
  /// Stands for a file with this content, and refers to it.
  explicit InputFile(Bytes content) : file_{content} {}

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] Bytes bytes() const { return file_.bytes; }

  /// Says that `part` is not needed for now, so that a huge file and its texels are not in memory
  /// together. It can still be read.
  void release(Bytes part) const;

 private:
  std::filesystem::path path_;
  MappedFile file_;
};

inline std::string_view as_text(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

inline Bytes as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

}  // namespace pbrbake
