// The blocks that add most to the error of the sum are encoded again, each with many gains. A new
// encoding is kept if it brings the sum closer, and with it the light's mean direction.

#include "codec/light_balance.h"

#include <cstring>

#include "codec/bc1_radiance.h"
#include "codec/ceiling.h"
#include "core/colour.h"
#include "core/report.h"
#include "sphere/statistics.h"

namespace pbrbake {
namespace {

constexpr int balancing_rounds = 128;
constexpr std::size_t blocks_in_a_round = 12;
/// The first trials correct all channels or one, by these multiples of what is missing. The others
/// also shake each texel, since a block with a sun in it has few and coarse values to choose from.
constexpr std::array trial_strengths = {0.5F, 1.0F, 2.0F, 4.0F};
constexpr int plain_trials = 4 * trial_strengths.size();
constexpr int block_trials = 2 * plain_trials;
constexpr float most_shake = 0.4F;
/// From this round of a block on, each channel is shaken by itself too, and ever harder.
constexpr int first_stubborn_round = 8;
constexpr float stubborn_shake = 0.015F;
/// A channel is judged as if it had at least this share of all light.
constexpr float faintest_channel = 0.01F;
/// In a large level of an HDR format, the errors of ordinary blocks cancel. Only those count that
/// have a texel of this many times the mean.
constexpr long long small_level_texels = 6 * 16 * 16;
constexpr float outstanding_ratio = 16;

/// Weighs a turn of the mean direction, in radians, so that half a degree counts as 1.6 % of light.
constexpr float turn_weight = 1.8F;

/// The light of some texels in each channel, and the sum of their directions times their light.
struct LightSums {
  Float4 light{};
  Float4 moment{};
};

/// By how much each channel is off, as a share of its light, and how the mean direction is turned.
struct LightError {
  Float4 light{};
  Float4 turn{};

  [[nodiscard]] float squared() const { return dot3(light, light) + dot3(turn, turn); }
};

class LightBalance {
 public:
  /// It looks only at the blocks with a value of `least` or more. With `aims`, it also keeps the
  /// direction.
  LightBalance(const Image& image, const TexelSpace& space, int faces, float least, bool aims,
               const Storage& storage, std::span<std::uint8_t> bytes, const Context& context)
      : image_(image),
        storage_(storage),
        packing_(storage.gpu_format().packing),
        context_(context),
        bytes_(bytes),
        width_(packing_.codec->block_width),
        height_(packing_.codec->block_height),
        face_height_(image.height() / faces),
        aims_(aims),
        patches_(space.begin(), space.end()) {
    for (const PatchPlaces& patch : patches_) add_blocks(patch, least);
    if (blocks_.empty()) return;
    std::vector<std::uint8_t> stored;
    for (const Block& block : blocks_)
      stored.insert(stored.end(), bytes_of(block), bytes_of(block) + packing_.bytes);
    const Image decoded = unpack(stored, 1);
    const Float4 light = to_float4(light_in(image, patches_));
    weights_ = 1 / max4(light, splat(faintest_channel * sum3(light) + 1e-30F));
    Float4 moment{};
    for (Block& block : blocks_) {
      block.wanted = sum_over(block, [&](int x, int y) {
        return max4(load_rgba(image, block.x + x, block.y + y), Float4{});
      });
      moment += block.wanted.moment;
    }
    const float size = std::sqrt(dot3(moment, moment)) + 1e-30F;
    direction_ = moment / size;
    turn_scale_ = turn_weight / std::max(size, static_cast<float>(least_mean_length) * sum3(light));
    for (int i = 0; i < std::ssize(blocks_); ++i) {
      Block& block = blocks_[i];
      block.found = found_in(block, decoded, 0, i * height_);
      error_ = error_after(block.wanted, block.found);
    }
  }

  /// The share by which the worst channel is off.
  [[nodiscard]] double error() const { return max3(abs4(error_.light)); }

  void improve(double aim) {
    const auto is_off = [&] { return error() > aim || dot3(error_.turn, error_.turn) > aim * aim; };
    for (int round = 0; round < balancing_rounds && is_off(); ++round) {
      const std::vector<Block*> chosen = worst_blocks();
      const Image strip = trial_strip(chosen);
      std::vector<std::uint8_t> encoded(packing_.face_bytes(strip.width(), strip.height()));
      // Where that has not helped, blocks give up their dark texels for their bright ones.
      Storage storage = storage_;
      if (round >= first_stubborn_round)
        storage.peak_weight = static_cast<float>(1 << (2 * (round % 4) + 2));
      packing_.codec->encode(strip, 1, storage, encoded, context_);
      const Image decoded = unpack(encoded, block_trials);
      for (int at = 0; at < block_trials * std::ssize(chosen) && is_off(); ++at) {
        Block& block = *chosen[at / block_trials];
        const LightSums found =
            found_in(block, decoded, at % block_trials * width_, at / block_trials * height_);
        const LightError error = error_after(block.found, found);
        // A little better is not worth a block that is further from its texels.
        if (!(error.squared() < 0.98F * error_.squared())) continue;
        error_ = error;
        block.found = found;
        std::memcpy(bytes_of(block), &encoded[std::size_t{1} * at * packing_.bytes],
                    packing_.bytes);
      }
    }
  }

 private:
  struct Block {
    const PatchPlaces* patch;
    int x;
    int y;
    LightSums wanted{};
    LightSums found{};
    int rounds = 0;
  };

  [[nodiscard]] Float4 turn_by(Float4 moment) const {
    return (moment - direction_ * dot3(moment, direction_)) * turn_scale_;
  }

  /// If one block's light changes.
  [[nodiscard]] LightError error_after(const LightSums& before, const LightSums& after) const {
    return {error_.light + (after.light - before.light) * weights_,
            error_.turn + turn_by(after.moment - before.moment)};
  }

  /// A block that two tiles of an atlas share is left alone.
  void add_blocks(const PatchPlaces& patch, float least) {
    const int face_top = patch.top - patch.top % face_height_;
    const auto round_up = [](int value, int step) { return (value + step - 1) / step * step; };
    for (int y = face_top + round_up(patch.top - face_top, height_); y < patch.top + patch.height;
         y += height_) {
      for (int x = round_up(patch.left, width_); x < patch.left + patch.width; x += width_) {
        const Block block{&patch, x, y};
        Float4 peak{};
        visit(block, [&](int i, int j) { peak = max4(load_rgba(image_, x + i, y + j), peak); });
        if (max3(peak) >= least) blocks_.push_back(block);
      }
    }
  }

  /// Calls `use` with each texel's place within the block.
  template <typename Use>
  void visit(const Block& block, Use use) const {
    const PatchPlaces& patch = *block.patch;
    for (int y = 0; y < std::min(height_, patch.top + patch.height - block.y); ++y) {
      for (int x = 0; x < std::min(width_, patch.left + patch.width - block.x); ++x) use(x, y);
    }
  }

  template <typename Radiance>
  [[nodiscard]] LightSums sum_over(const Block& block, Radiance radiance) const {
    LightSums sums;
    visit(block, [&](int x, int y) {
      const Float4 light =
          radiance(x, y) * static_cast<float>(block.patch->area(block.x + x, block.y + y));
      sums.light += light;
      if (aims_)
        sums.moment += to_float4(block.patch->position(block.x + x, block.y + y)) * sum3(light);
    });
    return sums;
  }

  [[nodiscard]] LightSums found_in(const Block& block, const Image& decoded, int left,
                                   int top) const {
    return sum_over(block, [&](int x, int y) {
      const Float4 texel = load_rgba(decoded, left + x, top + y);
      // BC1's table has the codes of the other formats of eight bits too.
      return storage_.range_scale * (storage_.srgb ? bc1_light(texel) : texel);
    });
  }

  [[nodiscard]] std::uint8_t* bytes_of(const Block& block) const {
    const std::size_t row =
        block.y / face_height_ * packing_.rows(face_height_) + block.y % face_height_ / height_;
    return &bytes_[row * packing_.face_bytes(image_.width(), 1) +
                   std::size_t{1} * block.x / width_ * packing_.bytes];
  }

  [[nodiscard]] Image unpack(std::span<const std::uint8_t> stored, int across) const {
    const auto down = static_cast<int>(stored.size() / packing_.bytes / across);
    return packing_.unpacked(stored, across * width_, down * height_, 1, context_);
  }

  /// At first by their own errors, and then by their light, which can make up for others. Each
  /// round that a block has had counts against it.
  std::vector<Block*> worst_blocks() {
    std::vector<std::pair<float, Block*>> ranked;
    for (Block& block : blocks_) {
      const auto& [wanted, found] = std::tie(block.wanted, block.found);
      const float own = dot3((found.light - wanted.light) * weights_, error_.light) +
                        dot3(turn_by(found.moment - wanted.moment), error_.turn);
      const float light = dot3(wanted.light * weights_, abs4(error_.light)) +
                          std::abs(dot3(turn_by(wanted.moment), error_.turn));
      ranked.emplace_back(-(own + 0.02F * light) / static_cast<float>(1 + block.rounds), &block);
    }
    std::vector<Block*> chosen(std::min(ranked.size(), blocks_in_a_round));
    std::ranges::partial_sort(ranked, ranked.begin() + std::ssize(chosen));
    for (std::size_t i = 0; i < chosen.size(); ++i) ++(chosen[i] = ranked[i].second)->rounds;
    return chosen;
  }

  /// A row of trials for each block.
  [[nodiscard]] Image trial_strip(const std::vector<Block*>& chosen) const {
    Image strip(block_trials * width_, static_cast<int>(chosen.size()) * height_, 4);
    for (int y = 0; y < strip.height(); ++y) {
      const Block& block = *chosen[y / height_];
      const PatchPlaces& patch = *block.patch;
      const Float4 missing =
          block.rounds == 1 ? block.wanted.light - block.found.light : -error_.light / weights_;
      const Float4 turn = turn_by(block.found.moment);
      const float turning =
          block.rounds == 1 ? 0 : -dot3(turn, error_.turn) / (dot3(turn, turn) + 1e-30F);
      const Float4 lack =
          min4(max4(missing / (block.found.light + 1e-30F) + turning, splat(-0.15F)), splat(0.15F));
      for (int x = 0; x < strip.width(); ++x) {
        const int trial = x / width_;
        const bool plain = trial < plain_trials || block.rounds == 1;
        const std::uint32_t noise =
            (x * 3242174889U + (y + 97 * block.rounds) * 2447445414U) * (x + 2 * y + 12345U);
        const float shake =
            plain ? 0 : most_shake * (static_cast<float>(noise >> 8) * 0x1p-23F - 1);
        Float4 texel =
            load_rgba(image_, std::min(block.x + x % width_, patch.left + patch.width - 1),
                      std::min(block.y + y % height_, patch.top + patch.height - 1));
        for (int c = 0; c < 3; ++c) {
          const std::uint32_t own = (noise >> 7) * (2654435761U + 81006U * c);
          const auto stubborn =
              static_cast<float>(plain ? 0 : std::max(block.rounds - first_stubborn_round, 0));
          texel[c] *= 1 + std::min(stubborn_shake * stubborn, most_shake) *
                              (static_cast<float>(own >> 8) * 0x1p-23F - 1);
          const bool corrects = trial % 4 == 3 || trial % 4 == c;
          texel[c] *= (1 + shake * sum3(abs4(lack)) / 0.45F) *
                      (corrects ? 1 + lack[c] * trial_strengths.at(trial / 4 % 4) : 1);
        }
        store_rgba(texel, strip.texel(x, y), 4);
      }
    }
    return strip;
  }

  const Image& image_;
  const Storage& storage_;
  const Packing& packing_;
  const Context& context_;
  std::span<std::uint8_t> bytes_;
  /// Of a block.
  int width_;
  int height_;
  int face_height_;
  bool aims_;
  std::vector<PatchPlaces> patches_;
  std::vector<Block> blocks_;
  /// One over each channel's light.
  Float4 weights_{};
  /// The light's mean direction, and what makes a weighed angle of a change in its moment.
  Float4 direction_{};
  float turn_scale_ = 0;
  LightError error_;
};

}  // namespace

void balance_light(const TextureView& texture, int level, const Storage& storage, double tolerance,
                   std::span<std::uint8_t> bytes, const Context& context) {
  const Image& image = *texture.levels[level];
  const std::vector<TexelSpace> spaces = spaces_of(texture, level);
  Context quiet = context;
  quiet.on_progress = {};
  float least = 0;
  if (!storage.codec().ends_at_one() &&
      1LL * image.width() * image.height() > small_level_texels * std::ssize(spaces)) {
    const Statistics light = measure(texture.shape, image, quiet);
    least = outstanding_ratio * static_cast<float>(std::ranges::max(light.mean));
    if (std::ranges::max(light.max) < least) return;
  }
  for (const TexelSpace& space : spaces) {
    // The direction is promised only where light was moved, and that narrows the tolerance.
    const bool aims =
        tolerance <= light_tolerance && least == 0 && space[0].kind != TexelPatch::Kind::flat;
    LightBalance balance(image, space, texture.extent().pictures(level), least, aims, storage,
                         bytes, quiet);
    // That leaves room for the blocks that it does not look at.
    balance.improve(0.8 * std::min(tolerance, light_tolerance));
    if (balance.error() <= tolerance) continue;
    fail(Fault::does_not_fit,
         "{} changes the light of level {} by {:.3g} %.\nTake a sun out with <extract-lights=N> of "
         "prefilter and convert, choose a finer format or one of floats, or pass <clip> to accept "
         "it.",
         name_of(storage.format), level, 100 * balance.error());
  }
}

}  // namespace pbrbake
