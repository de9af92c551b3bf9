#include "codec/astc.h"

#define ASTCENC_DYNAMIC_LIBRARY
#include <astcenc.h>

#include <cmath>
#include <tuple>

#include "codec/packed_texels.h"
#include "codec/texel_formats.h"
#include "core/late_library.h"
#include "core/report.h"

namespace pbrbake {
namespace {

#define PBRBAKE_ASTCENC(name)                                                      \
  decltype(&astcenc_##name) name##_ = reinterpret_cast<decltype(&astcenc_##name)>( \
      late_function(PBRBAKE_ASTCENC_LIBRARY, "astcenc_" #name, "ASTC"))

constexpr astcenc_swizzle rgba_order = {ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};

/// A context of astcenc takes milliseconds to make, so each thread keeps the last two: one to
/// compress with, and one to decode with.
class Astcenc {
 public:
  /// Without a quality, it only decodes.
  static Astcenc& of_this_thread(const Codec& codec, astcenc_profile profile,
                                 std::optional<Quality> quality = {}) {
    thread_local std::array<Astcenc, 2> both;
    Astcenc& own = both.at(quality ? 0 : 1);
    const Settings settings = {codec.block_width, codec.block_height, profile, quality};
    if (!own.context_ || own.settings_ != settings) own.prepare(settings);
    return own;
  }

  void compress(astcenc_image image, std::span<std::uint8_t> blocks) {
    check(compress_image_(context_.get(), &image, &rgba_order, blocks.data(), blocks.size(), 0));
  }
  void decode(std::span<const std::uint8_t> blocks, astcenc_image image) {
    check(decompress_image_(context_.get(), blocks.data(), blocks.size(), &image, &rgba_order, 0));
  }
  bool is_hdr(const std::uint8_t* block) {
    // astcenc does not say so of a block of one colour, whose bit 9 does.
    if ((load_word<std::uint16_t>(block) & 0x3FF) == 0x3FC) return true;
    astcenc_block_info info{};
    check(get_block_info_(context_.get(), block, &info));
    return info.is_hdr_block;
  }

 private:
  using Settings = std::tuple<int, int, astcenc_profile, std::optional<Quality>>;

  void prepare(const Settings& settings) {
    const auto [width, height, profile, quality] = settings;
    const std::array efforts = {ASTCENC_PRE_FAST, ASTCENC_PRE_MEDIUM, ASTCENC_PRE_THOROUGH};
    astcenc_config config{};
    // A context that compresses cannot decode the modes that it leaves out.
    check(config_init_(profile, width, height, 1,
                       efforts.at(static_cast<std::size_t>(quality.value_or(Quality::fast))),
                       quality ? ASTCENC_FLG_SELF_DECOMPRESS_ONLY : ASTCENC_FLG_DECOMPRESS_ONLY,
                       &config));
    astcenc_context* made = nullptr;
    check(context_alloc_(&config, 1, &made));
    context_.reset(made);
    settings_ = settings;
  }

  void check(astcenc_error status) const {
    if (status != ASTCENC_SUCCESS)
      fail(Fault::failed, "astcenc failed: {}", get_error_string_(status));
  }

  PBRBAKE_ASTCENC(config_init);
  PBRBAKE_ASTCENC(context_alloc);
  PBRBAKE_ASTCENC(context_free);
  PBRBAKE_ASTCENC(compress_image);
  PBRBAKE_ASTCENC(decompress_image);
  PBRBAKE_ASTCENC(get_block_info);
  PBRBAKE_ASTCENC(get_error_string);
  std::unique_ptr<astcenc_context, decltype(context_free_)> context_{nullptr, context_free_};
  Settings settings_;
};

astcenc_image image_at(void** texels, astcenc_type type, int width, int height) {
  return {static_cast<unsigned>(width), static_cast<unsigned>(height), 1, type, texels};
}

}  // namespace

void compress_astc(const Codec& codec, bool srgb, Quality quality, Image& rows,
                   std::span<std::uint8_t> blocks) {
  const astcenc_profile profile = !codec.ends_at_one() ? ASTCENC_PRF_HDR_RGB_LDR_A
                                  : srgb               ? ASTCENC_PRF_LDR_SRGB
                                                       : ASTCENC_PRF_LDR;
  void* texels = rows.values().data();
  Astcenc::of_this_thread(codec, profile, quality)
      .compress(image_at(&texels, ASTCENC_TYPE_F32, rows.width(), rows.height()), blocks);
}

void unpack_astc(const Packing& packing, std::span<const std::uint8_t> blocks, Image& image,
                 int top, int rows) {
  const Codec& codec = *packing.codec;
  const std::span values(image.texel(0, top), image.texel(0, top + rows));
  if (!codec.ends_at_one()) {
    void* texels = values.data();
    Astcenc::of_this_thread(codec, ASTCENC_PRF_HDR)
        .decode(blocks, image_at(&texels, ASTCENC_TYPE_F32, image.width(), rows));
    // An invalid block gives NaN, which only colour is later checked for.
    for (std::size_t at = 3; at < values.size(); at += 4) values[at] = std::fmin(values[at], 1.0F);
    return;
  }
  // The sRGB profile rounds in another way, by at most one code.
  std::vector<std::uint8_t> codes(values.size());
  void* texels = codes.data();
  Astcenc::of_this_thread(codec, ASTCENC_PRF_LDR)
      .decode(blocks, image_at(&texels, ASTCENC_TYPE_U8, image.width(), rows));
  for (std::size_t at = 0; at < values.size(); ++at)
    values[at] = static_cast<float>(codes[at]) / 255;
}

bool has_hdr_blocks(const Codec& codec, std::span<const std::uint8_t> blocks) {
  Astcenc& astcenc = Astcenc::of_this_thread(codec, ASTCENC_PRF_HDR);
  for (; blocks.size() >= astc_block_bytes; blocks = blocks.subspan(astc_block_bytes)) {
    if (astcenc.is_hdr(blocks.data())) return true;
  }
  return false;
}

}  // namespace pbrbake
