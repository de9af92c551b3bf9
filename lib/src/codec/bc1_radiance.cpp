#include "codec/bc1_radiance.h"

#include <algorithm>
#include <cfloat>
#include <cstring>
#include <numeric>

#include "codec/block_decode.h"
#include "codec/block_encode.h"
#include "codec/packed_texels.h"
#include "core/colour.h"
#include "core/parallel.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

/// A step across an edge costs this times as much as an error of the same size.
constexpr float seam_cost = 4;

/// A block is encoded up to this many times, until its light is right within the tolerance...
constexpr int light_rounds = 8;
constexpr float block_light_tolerance = 0.02F;
/// ...of its own plus this many times the floor's. Dark blocks have too few codes to do better.
constexpr float dark_block = 16;

/// A block is smooth if the variance of its light is at most this share of its squared mean.
constexpr float smooth_variance = 0.03F;

/// Encodes blocks again, with texels moved so as to make up for what the first encoding did.
class Refinement {
 public:
  Refinement(const Image& image, int faces, const Storage& storage, std::span<std::uint8_t> bytes)
      : image_(image), cube_(faces > 1), grid_(image, faces), storage_(storage), bytes_(bytes) {}

  /// Encodes again the blocks that lie on a cube's edge or whose light is off. Their neighbours on
  /// other faces are read, so no other thread may be changing those.
  void refine(int first, int end) {
    std::vector<int> chosen;
    for (int block = first; block < end; ++block) {
      const BlockPlace place = grid_.place(block);
      if (on_rim(place) ||
          std::abs(shortfall(&bytes_[block * block_bytes], place)) > block_light_tolerance) {
        chosen.push_back(block);
      }
    }
    for (std::size_t at = 0; at < chosen.size(); at += batch_blocks) {
      encode_batch(
          std::span(chosen).subspan(at, std::min<std::size_t>(batch_blocks, chosen.size() - at)));
    }
  }

 private:
  static constexpr std::size_t block_bytes = 8;

  void encode_batch(std::span<const int> blocks) {
    std::array<BlockPlace, batch_blocks> places;
    std::ranges::transform(blocks, places.begin(), [&](int block) { return grid_.place(block); });
    BlockEncoder encoder(storage_);
    encoder.load(image_, std::span(places).first(blocks.size()));
    for (std::size_t lane = 0; cube_ && lane < blocks.size(); ++lane)
      pull_to_neighbours(encoder, lane, places[lane]);

    std::array<float, batch_blocks> least;
    least.fill(FLT_MAX);
    bool settled = false;
    for (int round = 0; round < light_rounds && !settled; ++round) {
      std::array<std::uint8_t, batch_blocks * block_bytes> encoded{};
      encoder.store(blocks.size(), encoded.data());
      settled = true;
      for (std::size_t lane = 0; lane < blocks.size(); ++lane) {
        if (least[lane] <= block_light_tolerance) continue;
        const float missing = shortfall(&encoded[lane * block_bytes], places[lane]);
        if (std::abs(missing) < least[lane]) {
          least[lane] = std::abs(missing);
          std::memcpy(&bytes_[blocks[lane] * block_bytes], &encoded[lane * block_bytes],
                      block_bytes);
        }
        brighten(encoder.batch, lane, places[lane], missing);
        settled &= least[lane] <= block_light_tolerance;
      }
    }
  }

  [[nodiscard]] Float4 source_at(int x, int row) const {
    return saturate(load_rgba(image_, x, row) / storage_.range_scale);
  }

  /// The sum of each texel's channels.
  [[nodiscard]] std::array<float, block_texels> light_of(const BlockPlace& place) const {
    std::array<float, block_texels> light{};
    for (int i = 0; i < block_texels; ++i) light[i] = sum3(source_at(place.x_of(i), place.y_of(i)));
    return light;
  }

  /// The share of a block's light that its encoding lacks. 0 for a smooth block, whose error is as
  /// often up as down, and better spent on its tint and its seams.
  [[nodiscard]] float shortfall(const std::uint8_t* block, const BlockPlace& place) const {
    std::array<float, block_texels> light = light_of(place);
    const auto is_smooth = [&] {
      const float sum = std::accumulate(light.begin(), light.end(), 0.0F);
      return std::inner_product(light.begin(), light.end(), light.begin(), 0.0F) * block_texels <=
             (1 + smooth_variance) * sum * sum;
    };
    if (!storage_.alpha_cutoff && is_smooth()) return 0;
    const BlockTexels decoded = decode_bc1(block);
    float found = 0;
    for (int i = 0; i < block_texels; ++i) {
      if (decoded[i][3] == 0) light[i] = 0;
      found += decoded[i][3] == 0 ? 0 : sum3(bc1_light(decoded[i]));
    }
    if (storage_.alpha_cutoff && is_smooth()) return 0;
    const float wanted = std::accumulate(light.begin(), light.end(), 0.0F);
    return (wanted - found) /
           (wanted + dark_block * block_texels * 3 * storage_.radiance_floor.value_or(1));
  }

  /// Adds a share of a block's light at the least relative error: each texel gains in proportion to
  /// the square of its light.
  void brighten(BlockBatch& codes, std::size_t lane, const BlockPlace& place, float share) const {
    const std::array<float, block_texels> light = light_of(place);
    const float sum = std::accumulate(light.begin(), light.end(), 0.0F);
    const float squares = std::inner_product(light.begin(), light.end(), light.begin(), FLT_MIN);
    constexpr float gamma = 2.2F;
    for (int i = 0; i < block_texels; ++i) {
      const float gain = 1 + light[i] * (share * sum / squares / gamma);
      for (int c = 0; c < 3; ++c) codes[c][i][lane] *= gain;
    }
  }

  [[nodiscard]] bool on_rim(const BlockPlace& place) const {
    const int size = image_.width();
    const int y = place.y % size;
    return cube_ &&
           (place.x == 0 || y == 0 || place.x + block_side >= size || y + block_side >= size);
  }

  /// For a texel with the error e and neighbours with the errors n, w·e² + Σ cost·w·(e − n)² is
  /// least at e = cost·Σn / (1 + cost·count). So the texel's target is moved by that much.
  void pull_to_neighbours(BlockEncoder& encoder, std::size_t lane, const BlockPlace& place) const {
    for (int i = 0; i < block_texels && on_rim(place); ++i) {
      const Float4 pull = neighbours_errors(place.x_of(i), place.y_of(i)) * seam_cost;
      if (pull[3] == 0) continue;
      encoder.weights.texels[i][lane] *= 1 + pull[3];
      for (int c = 0; c < 3; ++c) encoder.batch[c][i][lane] += pull[c] / (1 + pull[3]);
    }
  }

  /// The sum of the errors, in codes, of a texel's neighbours on other faces, and then their count.
  [[nodiscard]] Float4 neighbours_errors(int x, int row) const {
    const int size = image_.width();
    const int y = row % size;
    Float4 sum{};
    for (const auto [dx, dy] : {std::array{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      if (x + dx >= 0 && x + dx < size && y + dy >= 0 && y + dy < size) continue;
      sum += error_at(across_edge({row / size, x, y}, dx, dy, size));
    }
    return sum;
  }

  [[nodiscard]] Float4 error_at(const CubeTexel& at) const {
    const int size = image_.width();
    const std::size_t block =
        at.face * grid_.per_face() + at.y / block_side * blocks_across(size) + at.x / block_side;
    Float4 error = decode_bc1(
        &bytes_[block * block_bytes])[at.y % block_side * block_side + at.x % block_side];
    const Float4 source = source_at(at.x, at.face * size + at.y);
    error = 255 * error - srgb_codes(source);
    error[3] = 1;
    return error;
  }

  const Image& image_;
  bool cube_;
  BlockGrid grid_;
  const Storage& storage_;
  std::span<std::uint8_t> bytes_;
};

}  // namespace

Float4 bc1_light(Float4 decoded) {
  static const std::vector<float> table = srgb_decode_table(bc1_integer_range);
  const Int4 codes = round_to_ints(decoded * static_cast<float>(bc1_integer_range));
  return Float4{table[codes[0]], table[codes[1]], table[codes[2]], 0};
}

void refine_radiance(const Image& image, int faces, const Storage& storage,
                     std::span<std::uint8_t> bytes, const Context& context) {
  Refinement refinement(image, faces, storage, bytes);
  // Two opposite faces at a time, which do not touch each other.
  const BlockGrid grid(image, faces);
  const int count = grid.per_face() * std::min(faces, 2);
  for (int first = 0; first < grid.count(); first += count) {
    // Each block counts as one row of its 16 texels.
    parallel_rows(context, block_texels, count,
                  [&](int from, int end) { refinement.refine(first + from, first + end); });
  }
}

}  // namespace pbrbake
