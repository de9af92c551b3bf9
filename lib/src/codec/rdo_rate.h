#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/bc6h_block.h"

namespace pbrbake {

/// Estimates the bits that zstd, or a packer like it, spends on a run of blocks. It either copies
/// bytes from earlier on, or spells them out in a code that is shorter for common ones.
class RateModel {
 public:
  /// Some bytes of the run. Their start and their end may each repeat those of an earlier block.
  struct Piece {
    BlockBits bits = 0;
    /// How many blocks back, or 0.
    int head_from = 0;
    int tail_from = 0;
  };

  /// A piece has `piece_bytes`. It refers to `run`.
  RateModel(std::span<std::uint8_t> run, int block_bytes, int piece_bytes);

  /// Of a piece that would come next.
  [[nodiscard]] float bits_of(const Piece& piece) const { return parse(piece).bits; }
  [[nodiscard]] const std::array<float, 256>& bits_of_bytes() const { return byte_bits_; }
  /// The piece that lies so many blocks before the next.
  [[nodiscard]] BlockBits earlier(int blocks) const;
  /// Copying again from as far back as one of these is cheap. The latest is first.
  [[nodiscard]] const std::array<int, 3>& recent_distances() const { return recent_; }

  /// Writes the next piece.
  void append(const Piece& piece);

 private:
  struct Parse {
    float bits;
    /// The bytes between these are spelled out.
    int head_end;
    int tail_start;
  };

  [[nodiscard]] Parse parse(const Piece& piece) const;
  [[nodiscard]] float bits_of_copy(int blocks) const;
  void note_copy(int blocks);
  void learn();

  std::span<std::uint8_t> run_;
  int block_bytes_;
  int piece_bytes_;
  std::size_t written_ = 0;
  std::array<int, 3> recent_{};
  /// The last piece ended in a copy, which the next may prolong.
  bool copying_ = false;
  std::array<float, 256> counts_{};
  std::array<float, 256> byte_bits_{};
};

}  // namespace pbrbake
