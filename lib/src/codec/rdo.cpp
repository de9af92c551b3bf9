#include "codec/rdo.h"

#include "codec/bc1_radiance.h"
#include "codec/rdo_choice.h"
#include "core/colour.h"
#include "core/parallel.h"

namespace pbrbake {
namespace {

/// A run has one thread, and its blocks copy only from each other.
constexpr int most_in_a_run = 16384;
/// Detail hides errors. In a block with this variance a bit is worth half of the most, and in a
/// flat one this share.
constexpr float hiding_variance = 40;
constexpr float flat_share = 0.04F;
/// How much of a block's light may go or come, unless its plain encoding is further off.
constexpr float block_light_share = 0.02F;

/// Says what each block should look like, and what it must keep.
class RdoJudge {
 public:
  RdoJudge(const Image& image, const Storage& storage)
      : image_(image),
        storage_(storage),
        format_(*rdo_format(storage.format)),
        floats_(!storage.codec().ends_at_one()) {
    // The plain encoding has put right the light, the seams and the coverage. It also lifts values
    // that are next to nothing, whose logarithms would outweigh all else.
    reach_ = splat(storage.radiance_floor ? 0.0F : floats_ ? 32.0F : 255.0F);
    reach_[3] =
        storage.codec().keeps_alpha && !storage.keep_coverage && !storage.alpha_cutoff ? 255 : 0;
  }

  [[nodiscard]] BlockTexels decode(const std::uint8_t* block) const {
    BlockTexels texels = format_.decode(block);
    for (Float4& texel : texels) texel = floats_ ? to_half_scale(texel) : texel * 255;
    return texels;
  }

  /// The result holds until the next call.
  RdoTarget& target_of(const BlockPlace& place, const std::uint8_t* block) {
    target_.plain = decode(block);
    Float4 sum{};
    Float4 squares{};
    std::array<Float4, 2> slopes{};
    for (int i = 0; i < block_texels; ++i) {
      const Float4 plain = target_.plain[i];
      const Float4 source = on_scale(load_rgba(image_, place.x_of(i), place.y_of(i)));
      target_.wanted[i] = min4(max4(source, plain - reach_), plain + reach_);
      const Float4 change = target_.wanted[i] - target_.wanted[0];
      sum += change;
      squares += change * change;
      const int row = i / block_side;
      slopes[0] += change * (static_cast<float>(i % block_side) - 1.5F);
      slopes[1] += change * (static_cast<float>(row) - 1.5F);
    }
    // An even slope hides nothing.
    const Float4 sloping = (slopes[0] * slopes[0] + slopes[1] * slopes[1]) / 20;
    const Float4 variances = (squares - sum * sum / block_texels - sloping) / block_texels;
    const float variance = std::max({max3(variances), variances[3], 0.0F});
    target_.bit_cost = format_.worth * storage_.rdo * (variance + flat_share * hiding_variance) /
                       (variance + hiding_variance);
    if (storage_.radiance_floor) {
      // The error that counts is a relative one.
      const float level = std::min(max3(target_.wanted[0] + sum / block_texels) / 160 + 0.1F, 1.0F);
      target_.bit_cost *= level * level;
    }
    target_.allows = [this](const BlockTexels& texels) {
      return keeps_alpha(texels) && keeps_light(texels);
    };
    return target_;
  }

 private:
  [[nodiscard]] Float4 on_scale(Float4 texel) const {
    if (floats_)
      return to_half_scale(storage_.format == TexelFormat::bc6h ? max4(texel, Float4{}) : texel);
    const Float4 value = saturate(storage_.scaled(texel));
    Float4 codes = storage_.srgb ? srgb_codes(value) : value * 255;
    codes[3] = value[3] * 255;
    return codes;
  }

  /// What was rightly opaque or clear stays so, and each texel stays on its side of an alpha test.
  /// BC4's one channel may be a mask, and counts as alpha.
  [[nodiscard]] bool keeps_alpha(const BlockTexels& texels) const {
    const int channel = storage_.format == TexelFormat::bc4 ? 0 : 3;
    const float cutoff = 255 * storage_.keep_coverage.value_or(0);
    for (int i = 0; i < block_texels; ++i) {
      const float before = target_.plain[i][channel];
      const float after = texels[i][channel];
      const bool exact = (before == 0 || before == 255) && before == target_.wanted[i][channel];
      if (before == after) continue;
      // Decoders differ by up to a code.
      if (exact || (cutoff > 0 && (before >= cutoff ? after < cutoff + 1 : after > cutoff - 1)))
        return false;
    }
    return true;
  }

  [[nodiscard]] Float4 light_of(const BlockTexels& texels) const {
    Float4 sum{};
    for (const Float4 texel : texels)
      sum += floats_ ? from_half_scale(texel) : bc1_light(texel / 255);
    return sum;
  }

  [[nodiscard]] bool keeps_light(const BlockTexels& texels) const {
    if (!floats_ && !storage_.radiance_floor) return true;
    const Float4 wanted = light_of(target_.wanted);
    return sum3(abs4(light_of(texels) - wanted)) <=
           std::max(block_light_share * sum3(abs4(wanted)),
                    sum3(abs4(light_of(target_.plain) - wanted)));
  }

  const Image& image_;
  const Storage& storage_;
  const RdoFormat& format_;
  bool floats_;
  /// How far a wanted texel may be from the plain one.
  Float4 reach_{};
  RdoTarget target_{};
};

}  // namespace

void optimise_rate(const Image& image, int faces, bool keep_rims, const Storage& storage,
                   std::span<std::uint8_t> bytes, const Context& context) {
  const BlockGrid grid(image, faces);
  const std::span parts = rdo_format(storage.format)->parts;
  const std::size_t block_bytes = packing_of(storage.format).bytes;
  const int runs = (grid.count() + most_in_a_run - 1) / most_in_a_run;
  const auto on_rim = [&, height = image.height() / faces](const BlockPlace& place) {
    const int y = place.y % height;
    return place.x == 0 || y == 0 || place.x + block_side >= image.width() ||
           y + block_side >= height;
  };
  const auto optimise = [&](int run, int /*worker*/) {
    const auto start_of = [&](int which) {
      return static_cast<int>(1LL * grid.count() * which / runs);
    };
    RdoJudge judge(image, storage);
    RateModel rate(bytes.subspan(start_of(run) * block_bytes), static_cast<int>(block_bytes),
                   parts[0].bytes);
    std::vector<PartChooser> choosers;
    for (const BlockPart& part : parts) {
      choosers.emplace_back(
          part, [&](const std::uint8_t* block) { return judge.decode(block); },
          blocks_across(image.width()), rate);
    }
    for (int block = start_of(run); block < start_of(run + 1); ++block) {
      RdoTarget& target = judge.target_of(grid.place(block), &bytes[block * block_bytes]);
      if (keep_rims && on_rim(grid.place(block))) target.bit_cost = 0;
      for (PartChooser& chooser : choosers) chooser.choose(target);
    }
  };
  parallel_for(context, runs, optimise, "optimising");
}

}  // namespace pbrbake
