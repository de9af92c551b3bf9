#include "codec/rdo_rate.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace pbrbake {
namespace {

constexpr int shortest_copy = 3;
/// Of a copy's length and of the bytes before it. The distance costs its logarithm more.
constexpr float copy_bits = 7;
constexpr float repeated_copy_bits = 7;
constexpr float prolonged_copy_bits = 2;
constexpr float longest_byte_code = 11;
constexpr std::size_t pieces_between_lessons = 32;
/// Of the counts of bytes, at each lesson.
constexpr float kept_share = 0.99F;

/// Within 0.01, and the same on every system.
float rough_log2(float value) {
  const auto bits = std::bit_cast<std::int32_t>(value);
  const float fraction = static_cast<float>(bits & 0x7FFFFF) * 0x1p-23F;
  return static_cast<float>((bits >> 23) - 127) + fraction * (1.346F - 0.346F * fraction);
}

int byte_in(BlockBits bits, int place) {
  return static_cast<int>(bits >> (8 * place)) & 255;
}

}  // namespace

RateModel::RateModel(std::span<std::uint8_t> run, int block_bytes, int piece_bytes)
    : run_(run), block_bytes_(block_bytes), piece_bytes_(piece_bytes) {
  counts_.fill(1);
  learn();
}

BlockBits RateModel::earlier(int blocks) const {
  const std::uint8_t* bytes = &run_[written_ - std::size_t{1} * blocks * block_bytes_];
  return piece_bytes_ == 8 ? load_word(bytes) : load_word<BlockBits>(bytes);
}

float RateModel::bits_of_copy(int blocks) const {
  return std::ranges::count(recent_, blocks) > 0
             ? repeated_copy_bits
             : copy_bits + rough_log2(static_cast<float>(blocks * block_bytes_));
}

RateModel::Parse RateModel::parse(const Piece& piece) const {
  Parse result{0, 0, piece_bytes_};
  if (piece.head_from > 0) {
    const BlockBits changed = piece.bits ^ earlier(piece.head_from);
    int same = 0;
    while (same < piece_bytes_ && byte_in(changed, same) == 0) ++same;
    const bool prolongs = copying_ && piece.head_from == recent_[0];
    if (same >= (prolongs ? 1 : shortest_copy))
      result = {prolongs ? prolonged_copy_bits : bits_of_copy(piece.head_from), same, piece_bytes_};
  }
  if (piece.tail_from > 0) {
    const BlockBits changed = piece.bits ^ earlier(piece.tail_from);
    int start = piece_bytes_;
    while (start > result.head_end && byte_in(changed, start - 1) == 0) --start;
    if (piece_bytes_ - start >= shortest_copy)
      result = {result.bits + bits_of_copy(piece.tail_from), result.head_end, start};
  }
  const auto bytes = std::bit_cast<std::array<std::uint8_t, 16>>(piece.bits);
  for (int at = result.head_end; at < result.tail_start; ++at) result.bits += byte_bits_[bytes[at]];
  return result;
}

void RateModel::note_copy(int blocks) {
  auto* place = std::find(recent_.begin(), recent_.end() - 1, blocks);
  std::rotate(recent_.begin(), place, place + 1);
  recent_[0] = blocks;
}

void RateModel::append(const Piece& piece) {
  const auto [bits, head_end, tail_start] = parse(piece);
  if (head_end > 0) note_copy(piece.head_from);
  if (tail_start < piece_bytes_) note_copy(piece.tail_from);
  copying_ = head_end == piece_bytes_ || tail_start < piece_bytes_;
  for (int at = head_end; at < tail_start; ++at) ++counts_[byte_in(piece.bits, at)];
  std::memcpy(&run_[written_], &piece.bits, piece_bytes_);
  written_ += piece_bytes_;
  if (written_ / piece_bytes_ % pieces_between_lessons == 0) learn();
}

void RateModel::learn() {
  const float total = std::accumulate(counts_.begin(), counts_.end(), 0.0F);
  for (std::size_t byte = 0; byte < counts_.size(); ++byte) {
    byte_bits_[byte] = std::clamp(rough_log2(total / counts_[byte]), 1.0F, longest_byte_code);
    counts_[byte] = std::max(counts_[byte] * kept_share, 0.1F);
  }
}

}  // namespace pbrbake
