#include "codec/bc1_radiance.h"

#include <algorithm>
#include <cstring>

#include "codec/block_decode.h"
#include "codec/block_encode.h"
#include "codec/packed_texels.h"
#include "core/colour.h"
#include "sphere/cube.h"

namespace pbrbake {
namespace {

/// A change of tint costs 1 + this times as much as an equal change of brightness.
const float tint_cost = getenv("T") ? strtof(getenv("T"), 0) : 4;
/// A step across an edge costs this times as much as an error of the same size.
const float seam_cost = getenv("S") ? strtof(getenv("S"), 0) : 4;
/// A channel's error is relative to its own value plus this share of its texel's sum, so that the
/// dim channel of a saturated colour does not outweigh the others.
constexpr float share_of_texel = 1.0F / 12;

struct Curve {
  std::array<float, 256> linear{};
  std::array<float, 256> slope{};
};

const Curve& srgb_curve() {
  static const Curve curve = [] {
    Curve made;
    for (int code = 0; code < 256; ++code) {
      made.linear[code] = static_cast<float>(srgb_decode((code + 0.5) / 255));
      made.slope[code] =
          static_cast<float>(srgb_decode((code + 1.0) / 255) - srgb_decode(code / 255.0));
    }
    return made;
  }();
  return curve;
}

/// Knows how each texel on an edge of a cube has been encoded so far.
class Seams {
 public:
  Seams(const Image& faces, const Storage& storage, std::span<std::uint8_t> bytes)
      : faces_(faces), grid_(faces, face_count), storage_(storage), bytes_(bytes) {}

  /// The blocks on the rim of two opposite faces, which do not touch each other.
  void encode_rims(int first_face) {
    const int last = faces_.width() - 1;
    std::vector<int> rim;
    for (int block = first_face * grid_.per_face(); block < (first_face + 2) * grid_.per_face();
         ++block) {
      const BlockPlace at = grid_.place(block);
      const int y = at.y % faces_.width();
      if (at.x == 0 || y == 0 || at.x + block_side > last || y + block_side > last)
        rim.push_back(block);
    }
    for (std::size_t first = 0; first < rim.size(); first += batch_blocks) {
      encode_batch(
          std::span(rim).subspan(first, std::min<std::size_t>(batch_blocks, rim.size() - first)));
    }
  }

 private:
  static constexpr std::size_t block_bytes = 8;

  void encode_batch(std::span<const int> blocks) {
    std::array<BlockPlace, batch_blocks> places;
    std::ranges::transform(blocks, places.begin(), [&](int block) { return grid_.place(block); });
    BlockEncoder encoder(storage_);
    encoder.load(faces_, std::span(places).first(blocks.size()));
    for (std::size_t lane = 0; lane < blocks.size(); ++lane) {
      for (int i = 0; i < block_texels; ++i) {
        // Of w·e² + Σ cost·w·(e − neighbour's e)², the least is at the neighbours' share of e.
        const Float4 pull =
            neighbours_errors(places[lane].x_of(i), places[lane].y_of(i)) * seam_cost;
        encoder.weights.texels[i][lane] *= 1 + pull[3];
        for (int c = 0; c < 3; ++c) encoder.batch[c][i][lane] += pull[c] / (1 + pull[3]);
      }
    }
    std::array<std::uint8_t, batch_blocks * block_bytes> encoded{};
    encoder.store(blocks.size(), encoded.data());
    for (std::size_t lane = 0; lane < blocks.size(); ++lane) {
      std::memcpy(&bytes_[blocks[lane] * block_bytes], &encoded[lane * block_bytes], block_bytes);
    }
  }

  /// The sum of the errors, in codes, of a texel's neighbours on other faces, and then their count.
  [[nodiscard]] Float4 neighbours_errors(int x, int row) const {
    const int size = faces_.width();
    const int y = row % size;
    Float4 sum{};
    for (const auto [dx, dy] : {std::array{-1, 0}, {1, 0}, {0, -1}, {0, 1}}) {
      if (x + dx >= 0 && x + dx < size && y + dy >= 0 && y + dy < size) continue;
      const CubeTexel other = across_edge({row / size, x, y}, dx, dy, size);
      sum += error_at(other);
    }
    return sum;
  }

  [[nodiscard]] Float4 error_at(const CubeTexel& at) const {
    const int size = faces_.width();
    const std::size_t block =
        at.face * grid_.per_face() + at.y / block_side * blocks_across(size) + at.x / block_side;
    Float4 error = decode_bc1(
        &bytes_[block * block_bytes])[at.y % block_side * block_side + at.x % block_side];
    const Float4 source =
        saturate(load_rgba(faces_, at.x, at.face * size + at.y) / storage_.range_scale);
    for (int c = 0; c < 3; ++c)
      error[c] = 255 * (error[c] - static_cast<float>(srgb_encode(source[c])));
    error[3] = 1;
    return error;
  }

  const Image& faces_;
  BlockGrid grid_;
  const Storage& storage_;
  std::span<std::uint8_t> bytes_;
};

}  // namespace

void weigh_radiance(const BlockBatch& codes, float floor, Bc1Weights& weights) {
  const Curve& curve = srgb_curve();
  floor = std::min(floor, 1.0F);
  weights.tint = tint_cost;
  for (int lane = 0; lane < batch_blocks; ++lane) {
    // The relative error per code differs by texel and channel. It is taken as a product of the
    // two.
    std::array<Float4, block_texels> squares{};
    Float4 total{};
    for (int i = 0; i < block_texels; ++i) {
      Float4 linear{};
      Float4 slope{};
      for (int c = 0; c < 3; ++c) {
        const auto code = static_cast<int>(codes[c][i][lane]);
        linear[c] = curve.linear[code];
        slope[c] = curve.slope[code];
      }
      const Float4 gain = slope / (linear + (floor + share_of_texel * sum3(linear)));
      squares[i] = gain * gain;
      total += squares[i];
    }
    const float inverse = 1 / sum3(total);
    for (int c = 0; c < 3; ++c) weights.channels[c][lane] = std::sqrt(total[c] * inverse);
    for (int i = 0; i < block_texels; ++i) weights.texels[i][lane] = sum3(squares[i]) * inverse;
  }
}

void match_seams(const Image& faces, const Storage& storage, std::span<std::uint8_t> bytes) {
  Seams seams(faces, storage, bytes);
  for (int round = 0; round < (getenv("R") ? atoi(getenv("R")) : 1); ++round)
    for (int face = 0; face < face_count; face += 2) seams.encode_rims(face);
}

}  // namespace pbrbake
