#pragma once

#include <span>

#include "codec/block_batch.h"
#include "codec/storage.h"

namespace pbrbake {

/// Takes batches of blocks from an image to their bytes.
class BlockEncoder {
 public:
  explicit BlockEncoder(const Storage& storage) : storage_(storage) {}

  /// Gathers the blocks as the encoders take them: as codes, for all but BC6H.
  void load(const Image& image, std::span<const BlockPlace> places);
  /// Writes the first `count` blocks.
  void store(std::size_t count, std::uint8_t* bytes) const;

  /// Between the two, a caller may change what is to be encoded.
  BlockBatch batch;
  /// Set only for BC1 with a cut-off or with radiance.
  Bc1Weights weights;

 private:
  [[nodiscard]] bool weighted() const { return storage_.alpha_cutoff || storage_.radiance_floor; }
  void weigh();

  Storage storage_;
  ToCodes* to_codes_ = choose_to_codes();
  EncodeBc1* bc1_ = choose_bc1();
  EncodeBc4* bc4_ = choose_bc4();
  EncodeBc6h* bc6h_ = choose_bc6h();
};

/// Compresses an image of `faces` stacked faces.
void encode_blocks(const Image& image, int faces, const Storage& storage,
                   std::span<std::uint8_t> bytes, const Context& context);

}  // namespace pbrbake
