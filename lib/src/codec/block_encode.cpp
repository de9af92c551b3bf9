#include "codec/block_encode.h"

#include <algorithm>
#include <cstring>

#include "codec/bc1_radiance.h"
#include "core/parallel.h"

namespace pbrbake {

void BlockEncoder::load(const Image& image, std::span<const BlockPlace> places) {
  gather(image, places, batch);
  const Codec& codec = *packing_.codec;
  if (!codec.ends_at_one()) return;
  for (int c = 0; c < codec.colours; ++c)
    to_codes_(batch[c], 1 / storage_.range_scale, storage_.srgb);
  if (codec.keeps_alpha && !codec.cuts_out) to_codes_(batch[3], 1, false);
  if (weighted()) weigh();
}

void BlockEncoder::weigh() {
  if (storage_.radiance_floor) {
    weigh_radiance(batch, *storage_.radiance_floor, weights);
  } else {
    for (BatchRow& row : weights.texels) row.fill(1);
    for (BatchRow& row : weights.channels) row.fill(1);
  }
  if (!storage_.alpha_cutoff) return;
  for (int i = 0; i < block_texels; ++i) {
    for (int lane = 0; lane < batch_blocks; ++lane) {
      if (batch[3][i][lane] < *storage_.alpha_cutoff) weights.texels[i][lane] = 0;
    }
  }
}

void BlockEncoder::store(std::size_t count, std::uint8_t* bytes) const {
  std::array<BatchWords, 2> words{};
  packing_.codec->compress(*this, words);
  for (std::size_t i = 0; i < count; ++i) {
    const std::array block = {words[0][i], words[1][i]};
    std::memcpy(bytes + i * packing_.bytes, block.data(), packing_.bytes);
  }
}

void encode_blocks(const Image& image, int faces, const Storage& storage,
                   std::span<std::uint8_t> bytes, const Context& context) {
  constexpr int blocks_per_task = 16 * batch_blocks;
  const BlockGrid grid(image, faces);
  const std::size_t block_bytes = packing_of(storage.format).bytes;
  const auto run = [&](int task, int /*worker*/) {
    BlockEncoder encoder(storage);
    const int end = std::min(grid.count(), (task + 1) * blocks_per_task);
    for (int first = task * blocks_per_task; first < end; first += batch_blocks) {
      const int count = std::min(batch_blocks, end - first);
      std::array<BlockPlace, batch_blocks> places;
      for (int i = 0; i < count; ++i) places[i] = grid.place(first + i);
      encoder.load(image, std::span(places).first(count));
      encoder.store(count, &bytes[first * block_bytes]);
    }
  };
  parallel_for(context, (grid.count() + blocks_per_task - 1) / blocks_per_task, run, "compressing");
}

}  // namespace pbrbake
