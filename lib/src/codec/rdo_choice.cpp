#include "codec/rdo_choice.h"

#include <algorithm>

namespace pbrbake {
namespace {

/// Larger windows gain little, as a copy from further back costs more.
constexpr int line_groups = 24;
constexpr int pattern_groups = 24;
/// An error that all texels share shows as the block's outline, and counts this much more.
constexpr float outline_cost = 2;
/// What a copy costs beyond its distance, with the rest of its block.
constexpr float least_other_bits = 12;

float dot4(Float4 a, Float4 b) {
  const Float4 product = a * b;
  return (product[0] + product[1]) + (product[2] + product[3]);
}

template <typename Colour>
float error_of(const RdoQuery& query, Float4 channels, Colour colour_of) {
  Float4 squares{};
  Float4 sum{};
  for (int i = 0; i < block_texels; ++i) {
    const Float4 miss = colour_of(i) - query.mean - query.points[i];
    squares += miss * miss;
    sum += miss;
  }
  return dot4(squares + sum * sum * (outline_cost / block_texels), channels);
}

/// The number of the block that last used the best of them, if there is one.
template <typename Group>
std::optional<int> best_match(const RdoMatches& matches, const std::vector<Group>& groups) {
  const std::size_t lane = std::ranges::min_element(matches.cost) - matches.cost.begin();
  if (std::isinf(matches.cost[lane])) return std::nullopt;
  return static_cast<int>(groups[static_cast<int>(matches.group[lane])].last_use[lane]);
}

/// The next place, round and round, that was not used of late.
template <typename Group>
int free_place(std::vector<Group>& groups, int most, int& next, float now) {
  const int count = most * batch_blocks;
  for (;; next = (next + 1) % count) {
    if (next / batch_blocks == std::ssize(groups)) groups.emplace_back().last_use.fill(never_used);
    if (now - groups[next / batch_blocks].last_use[next % batch_blocks] >
        0.9F * static_cast<float>(count))
      return next;
  }
}

}  // namespace

PartChooser::PartChooser(const BlockPart& part,
                         std::function<BlockTexels(const std::uint8_t*)> decode, int blocks_across,
                         RateModel& rate)
    : part_(part), decode_(std::move(decode)), blocks_across_(blocks_across), rate_(rate) {}

PartChooser::Head PartChooser::head_with_palette(BlockBits bits) const {
  std::uint64_t ramp = 0;
  for (int i = part_.levels() - 1; i > 0; --i) ramp = (ramp | i) << part_.index_bits;
  const auto block =
      std::bit_cast<std::array<std::uint8_t, 16>>(part_.joined(bits, ramp) << (8 * part_.offset));
  Head head{bits, decode_(block.data())};
  for (Float4& colour : head.palette) colour *= part_.channels;
  return head;
}

std::optional<PartChooser::Head> PartChooser::head_fitted_to(std::uint64_t indices) const {
  float sum = 0;
  float squares = 0;
  Float4 moment{};
  for (int i = 0; i < block_texels; ++i) {
    const float place = part_.places[part_.index_in(indices, i)];
    sum += place;
    squares += place * place;
    moment += place * query_.points[i];
  }
  const float middle = sum / block_texels;
  const Float4 extent = moment / std::max(squares - sum * middle, 1e-3F);
  const std::optional<BlockBits> bits =
      part_.head_for({query_.mean - middle * extent, query_.mean + (1 - middle) * extent,
                      std::min((sum - squares) / std::max(squares, 1e-3F), 0.9F)});
  if (!bits) return std::nullopt;
  return head_with_palette(*bits);
}

std::optional<PartChooser::Head> PartChooser::first_head(BlockBits plain) const {
  if (part_.levels_of(plain) > 0) return head_with_palette(part_.head_of(plain));
  auto [from, to] = std::ranges::minmax(query_.along);
  if (2 * query_.along[0] > from + to) std::swap(from, to);
  const std::optional<BlockBits> bits =
      part_.head_for({query_.mean + from * axis_, query_.mean + to * axis_, 0.5F});
  if (!bits) return std::nullopt;
  return head_with_palette(*bits);
}

PartChooser::Misses PartChooser::misses_of(const Head& head) const {
  Misses misses;
  for (int first = 0; first < part_.levels(); first += 4) {
    const Float4* four = &head.palette[first];
    const auto [red, green, blue, alpha] = transpose(four[0], four[1], four[2], four[3]);
    for (int i = 0; i < block_texels; ++i) {
      const Float4 texel = query_.mean + query_.points[i];
      const std::array miss = {red - texel[0], green - texel[1], blue - texel[2], alpha - texel[3]};
      const Float4 sum =
          miss[0] * miss[0] + miss[1] * miss[1] + miss[2] * miss[2] + miss[3] * miss[3];
      std::memcpy(&misses[i][first], &sum, sizeof sum);
    }
  }
  if (part_.has_anchor()) std::fill(misses[0].begin() + 8, misses[0].end(), HUGE_VALF);
  return misses;
}

std::uint64_t PartChooser::cheapest_indices(const Head& head, const Misses& misses) const {
  const int levels = part_.levels();
  std::uint64_t indices = 0;
  for (int i = block_texels - 1; i >= 0; --i) {
    indices = indices << part_.index_bits |
              (std::min_element(misses[i].begin(), misses[i].begin() + levels) - misses[i].begin());
  }
  // Each texel in turn takes the index that costs least, with the bytes that hold it.
  auto tail =
      static_cast<std::uint64_t>(part_.joined(head.bits, indices) >> (part_.head_bits & ~7));
  const std::array<float, 256>& byte_bits = rate_.bits_of_bytes();
  for (int i = 0; i < block_texels; ++i) {
    const int count = i == 0 && part_.has_anchor() ? levels / 2 : levels;
    const int place = i * part_.index_bits + (count < levels ? 1 : 0);
    const int shift = place % 8;
    const bool straddles = count << shift > 256;
    tail &= ~(static_cast<std::uint64_t>(count - 1) << place);
    const auto others = static_cast<std::uint32_t>(tail >> (place - shift));
    float least = HUGE_VALF;
    std::uint64_t best = 0;
    for (int index = 0; index < count; ++index) {
      const std::uint32_t both = others | index << shift;
      const float bits = byte_bits[both & 255] + (straddles ? byte_bits[both >> 8 & 255] : 0);
      const float cost = misses[i][index] + query_.bit_cost * bits;
      best = cost < least ? index : best;
      least = std::min(cost, least);
    }
    tail |= best << place;
  }
  return part_.indices_of(BlockBits{tail} << (part_.head_bits & ~7));
}

void PartChooser::offer(const Head& head, int head_from, const Tail& tail) {
  const auto colour_of = [&](int i) { return head.palette[part_.index_in(tail.indices, i)]; };
  const float error = error_of(query_, part_.channels, colour_of);
  if (error >= least_cost_) return;
  const RateModel::Piece piece{part_.joined(head.bits, tail.indices), head_from, tail.from};
  const float cost = error + query_.bit_cost * rate_.bits_of(piece);
  if (cost >= least_cost_) return;
  BlockTexels texels = target_->plain;
  for (int i = 0; i < block_texels; ++i) texels[i] = part_.channels > 0 ? colour_of(i) : texels[i];
  if (!target_->allows(texels)) return;
  least_cost_ = cost;
  best_ = piece;
  best_head_ = head;
}

std::uint64_t PartChooser::try_head(const Head& head, int from) {
  const std::uint64_t indices = cheapest_indices(head, misses_of(head));
  offer(head, from, {indices, 0});
  if (from == 0) return indices;
  offer(head, from, {part_.indices_of(rate_.earlier(from)), from});
  if (tail_) offer(head, from, *tail_);
  return indices;
}

void PartChooser::prepare_query() {
  query_.mean = Float4{};
  for (const Float4 texel : target_->wanted) query_.mean += texel * part_.channels / block_texels;
  query_.scatter = 0;
  axis_ = Float4{};
  for (int i = 0; i < block_texels; ++i) {
    const Float4 point = query_.points[i] = target_->wanted[i] * part_.channels - query_.mean;
    query_.scatter += dot4(point, point);
    if (dot4(point, point) > dot4(axis_, axis_)) axis_ = point;
  }
  for (int round = 0; round < 2; ++round) {
    Float4 next{};
    for (const Float4 point : query_.points) next += point * dot4(point, axis_);
    axis_ = next / std::sqrt(dot4(next, next) + 1e-20F);
  }
  if (dot4(axis_, Float4{4, 1, 0, 1}) > 0) axis_ = -axis_;
  for (int i = 0; i < block_texels; ++i) query_.along[i] = dot4(query_.points[i], axis_);
  query_.first_most = part_.has_anchor() ? 7 : 15;
  query_.either_way = !part_.descends;
}

void PartChooser::try_recent_tail() {
  query_.bound = least_cost_ - least_other_bits * query_.bit_cost;
  tail_.reset();
  const std::optional<int> use = best_match(find_patterns_(patterns_, query_), patterns_);
  if (!use) return;
  const int from = static_cast<int>(heads_.size()) - *use;
  const Tail& tail = tail_.emplace(Tail{part_.indices_of(rate_.earlier(from)), from});
  if (const std::optional<Head> head = head_fitted_to(tail.indices)) offer(*head, 0, tail);
}

void PartChooser::try_recent_heads() {
  const auto now = static_cast<int>(heads_.size());
  std::array<int, 6> tried{};
  std::size_t count = 0;
  const auto try_from = [&](int from) {
    if (from > now || std::ranges::count(tried, from) > 0 || places_[now - from][0] < 0) return;
    tried.at(count++) = from;
    // A line that misses the mean is not worth the choice of indices.
    const Head& head = heads_[now - from];
    const auto [low, high] = std::pair(head.palette[0], head.palette[part_.descends ? 1 : 15]);
    const float along = std::clamp(
        dot4(query_.mean - low, high - low) / (dot4(high - low, high - low) + 1e-6F), 0.0F, 1.0F);
    const Float4 aside = low + along * (high - low) - query_.mean;
    if (block_texels * (1 + outline_cost) * dot4(aside, aside) < least_cost_) try_head(head, from);
  };
  for (const int from : rate_.recent_distances()) try_from(from);
  try_from(1);
  try_from(blocks_across_);
  // No packer copies two bytes.
  if (part_.head_bits < 24) return;
  query_.bound = least_cost_ - least_other_bits * query_.bit_cost;
  if (const std::optional<int> use = best_match(find_lines_(lines_, query_), lines_))
    try_from(now - *use);
}

void PartChooser::choose(const RdoTarget& target) {
  target_ = &target;
  query_.number = static_cast<float>(heads_.size());
  query_.bit_cost = target.bit_cost;
  const BlockBits plain = rate_.earlier(0);
  best_ = {plain};
  prepare_query();
  least_cost_ = error_of(query_, part_.channels, [&](int i) { return target.plain[i]; }) +
                target.bit_cost * rate_.bits_of(best_);
  const std::optional<Head> first = first_head(plain);
  best_head_ = first.value_or(Head());
  if (target.bit_cost > 0) {
    if (first) {
      if (const std::optional<Head> second = head_fitted_to(try_head(*first, 0)))
        try_head(*second, 0);
    }
    try_recent_tail();
    try_recent_heads();
  }
  remember();
  rate_.append(best_);
}

void PartChooser::remember() {
  const auto now = static_cast<int>(heads_.size());
  const int levels = part_.levels_of(best_.bits);
  // A copy takes over the place of what it copied, unless that has gone to another.
  const auto place_in = [&](auto& groups, int kind, int from, int most) {
    int place = from > 0 ? places_[now - from][kind] : -1;
    if (place < 0 || groups[place / batch_blocks].last_use[place % batch_blocks] !=
                         static_cast<float>(now - from))
      place = free_place(groups, most, next_places_[kind], query_.number);
    groups[place / batch_blocks].last_use[place % batch_blocks] = query_.number;
    return place;
  };
  std::array places = {-1, -1};
  if (levels > 0) {
    places[0] = place_in(lines_, 0, best_.head_from, line_groups);
    LineGroup& group = lines_[places[0] / batch_blocks];
    const int lane = places[0] % batch_blocks;
    const Float4 from = best_head_.palette[0];
    const auto steps = static_cast<float>(levels - 1);
    const Float4 step = (best_head_.palette[part_.descends ? 1 : 15] - from) / steps;
    group.steps[lane] = steps;
    group.squared_step[lane] = dot4(step, step) + 1e-6F;
    for (int c = 0; c < 4; ++c) {
      group.from[c][lane] = from[c];
      group.gradient[c][lane] = step[c] / group.squared_step[lane];
    }
  }
  if (levels == part_.levels()) {
    places[1] = place_in(patterns_, 1, best_.tail_from, pattern_groups);
    std::array<float, block_texels> shape{};
    float sum = 0;
    float squares = 0;
    for (int i = 0; i < block_texels; ++i) {
      shape[i] = part_.places[part_.index_in(part_.indices_of(best_.bits), i)];
      sum += shape[i];
      squares += shape[i] * shape[i];
    }
    const float scale = 1 / std::sqrt(std::max(squares - sum * sum / block_texels, 1e-3F));
    for (int i = 0; i < block_texels; ++i) {
      patterns_[places[1] / batch_blocks].shape[i][places[1] % batch_blocks] =
          (shape[i] - sum / block_texels) * scale;
    }
  }
  heads_.push_back(best_head_);
  places_.push_back(places);
}

}  // namespace pbrbake
