#pragma once

#include <span>

#include "codec/block_batch.h"
#include "codec/storage.h"

namespace pbrbake {

/// Takes batches of 4×4 blocks from an image to their bytes.
class BlockEncoder {
 public:
  explicit BlockEncoder(const Storage& storage)
      : storage_(storage), packing_(storage.gpu_format().packing) {}

  /// Gathers the blocks as the encoders take them: as codes, if the format ends at 1.
  void load(const Image& image, std::span<const BlockPlace> places);
  /// Writes the first `count` blocks.
  void store(std::size_t count, std::uint8_t* bytes) const;

  [[nodiscard]] Quality quality() const { return storage_.quality; }
  [[nodiscard]] HdrSearch hdr_search() const { return {storage_.quality, storage_.peak_weight}; }
  [[nodiscard]] bool weighted() const { return storage_.alpha_cutoff || storage_.radiance_floor; }

  /// Between `load` and `store`, a caller may change what is to be encoded.
  BlockBatch batch;
  /// Set only for BC1 with a cut-off or with radiance.
  Bc1Weights weights;

  /// The encoders for this processor, chosen once for all batches.
  EncodeBc1* bc1 = choose_bc1();
  EncodeBc4* bc4 = choose_bc4();
  EncodeBc6h* bc6h = choose_bc6h();
  EncodeBc7* bc7 = choose_bc7();
  EncodeUastc* uastc = choose_uastc();

 private:
  void weigh();

  Storage storage_;
  Packing packing_;
  ToCodes* to_codes_ = choose_to_codes();
};

/// Compresses an image of `faces` stacked faces.
void encode_blocks(const Image& image, int faces, const Storage& storage,
                   std::span<std::uint8_t> bytes, const Context& context);

}  // namespace pbrbake
