#pragma once

#include "io/container.h"

namespace pbrbake {

/// Writes a texture whose texels come a part at a time, so that only its encoded form is ever whole
/// in memory. A part is some layers, or a band of whole rows of blocks.
class PartWriter {
 public:
  /// Whether parts can go into this file as the options want it.
  [[nodiscard]] static bool takes(const std::filesystem::path& file, const SaveOptions& options);

  /// The whole has this extent, and is to be stored as `model` would be.
  PartWriter(std::filesystem::path file, const TextureView& model, const Extent& extent,
             const EncodeOptions& encoding, const Context& context);

  /// Whether this is stored as the model is, and as it would be within the whole.
  [[nodiscard]] bool suits(const TextureView& part) const;
  /// Its levels go after what the levels from `first_level` on have so far.
  void add(const TextureView& part, int first_level = 0);
  /// Warns of what the format drops of this part.
  void report_losses_of(const TextureView& part) const;
  /// Writes the file, once every level is full.
  [[nodiscard]] Saved commit(const SaveOptions& options);

 private:
  std::filesystem::path file_;
  EncodeOptions encoding_;
  Context context_;
  Storage storage_;
  FileRecord record_;
  PackedLevels packed_;
  /// The bytes that each level has so far.
  std::vector<std::size_t> filled_;
  Saved saved_;
};

}  // namespace pbrbake
