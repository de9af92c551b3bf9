#include "codec/block_encode.h"

#include <algorithm>
#include <cstring>

#include "codec/bc1_radiance.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

constexpr int blocks_per_task = 16 * batch_blocks;

}  // namespace

void BlockEncoder::load(const Image& image, std::span<const BlockPlace> places) {
  gather(image, places, batch);
  if (storage_.format == TexelFormat::bc6h) return;
  const int channels = storage_.format == TexelFormat::bc4 ? 1 : 3;
  for (int c = 0; c < channels; ++c) to_codes_(batch[c], 1 / storage_.range_scale, storage_.srgb);
  if (storage_.format == TexelFormat::bc3) to_codes_(batch[3], 1, false);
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
  const Quality quality = storage_.quality;
  BatchWords low{};
  BatchWords high{};
  switch (storage_.format) {
    case TexelFormat::bc1:
      bc1_(batch, {quality, true, weighted() ? &weights : nullptr}, low);
      break;
    case TexelFormat::bc3:
      bc4_(batch[3], quality, low);
      bc1_(batch, {quality, false}, high);
      break;
    case TexelFormat::bc5:
      bc4_(batch[1], quality, high);
      [[fallthrough]];
    case TexelFormat::bc4:
      bc4_(batch[0], quality, low);
      break;
    default:
      bc6h_(batch, quality, low, high);
  }
  if (packing_of(storage_.format).bytes == sizeof low[0]) {
    std::memcpy(bytes, low.data(), count * sizeof low[0]);
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    const std::array block = {low[i], high[i]};
    std::memcpy(bytes + i * sizeof block, block.data(), sizeof block);
  }
}

void encode_blocks(const Image& image, int faces, const Storage& storage,
                   std::span<std::uint8_t> bytes, const Context& context) {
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
