#include "core/colour.h"
#include "pbrbake/edit.h"
#include "pbrbake/version.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

double share_passing(const Image& image, float cutoff) {
  double passing = 0;
  for (std::size_t i = 3; i < image.values().size(); i += 4)
    passing += image.values()[i] >= cutoff ? 1 : 0;
  return passing / image.width() / image.height();
}

/// Green blades that lean and get denser to the right, or a fence whose mips have one alpha all
/// over.
Image cut_out(bool fence) {
  Image image(128, 128, 4);
  for (int i = 0; i < 128 * 128; ++i) {
    const int x = i % 128;
    const int y = i / 128;
    const bool solid = fence ? x % 4 != 0 : (x + y / 5) % 7 < 1 + x / 48;
    store_rgba(solid ? Float4{0.1F, 0.5F, 0.1F, 1} : Float4{1, 0, 1, 0}, image.texel(x, y), 4);
  }
  return image;
}

TEST_CASE("a cut-out keeps its coverage down to 8 px, after compression") {
  const Workspace here;
  std::vector formats = {TexelFormat::rgba8, TexelFormat::bc1, TexelFormat::bc3, TexelFormat::bc7};
  if (std::ranges::count(libraries(), "astcenc") > 0) formats.push_back(TexelFormat::astc6x6);
  for (const bool fence : {false, true}) {
    const Texture mips =
        with_mips(as_texture(Shape::flat, cut_out(fence)), {.weigh_by_alpha = true});
    for (const float cutoff : {0.5F, 0.7F}) {
      const double wanted = share_passing(mips.levels[0], cutoff);
      REQUIRE(std::abs(share_passing(mips.levels[4], cutoff) - wanted) > 0.2);
      for (const TexelFormat format : formats) {
        const Texture stored =
            here.round_trip(mips, {.format = format, .keep_coverage = cutoff}, "a.ktx").texture;
        for (int level = 0; level <= 4; ++level) {
          CAPTURE(fence, cutoff, name_of(format), level);
          CHECK_THAT(share_passing(stored.levels[level], cutoff), near(wanted, 0.02));
        }
      }
    }
  }
}

TEST_CASE("each layer of an array keeps its own coverage, also when it is scaled down") {
  const Workspace here;
  const Texture array =
      stack({as_texture(Shape::flat, cut_out(false)), as_texture(Shape::flat, cut_out(true))});
  save(here / "a.dds", with_mips(resize(array, {.max_size = 32, .keep_coverage = 0.5})),
       {.encoding = {.format = TexelFormat::bc7, .keep_coverage = 0.5}});
  for (const bool fence : {false, true}) {
    const Texture layer = load_texture({here / "a.dds"}, {.layer = fence ? "1" : "0"}).texture;
    CHECK_THAT(share_passing(layer.levels[2], 0.5), near(share_passing(cut_out(fence), 0.5), 0.02));
  }
}

TEST_CASE("no texel of a cut-out's mips has the colour that lay under its holes") {
  Image image = cut_out(false);
  for (int i = 0; i < 70 * 70; ++i) store_rgba(Float4{1, 0, 1, 0}, image.texel(i % 70, i / 70), 4);
  Image faces(16, 96, 4);
  std::copy_n(image.texel(0, 60), faces.values().size(), faces.values().begin());
  for (const MipFilter filter : {MipFilter::box, MipFilter::lanczos}) {
    for (const Texture& source : {as_texture(Shape::flat, image), as_texture(Shape::cube, faces)}) {
      const Texture mips = with_mips(source, {.weigh_by_alpha = true, .filter = filter});
      for (std::size_t level = 1; level < mips.levels.size(); ++level) {
        const Image& found = mips.levels[level];
        CAPTURE(name_of(filter), name_of(source.shape), level);
        CHECK(difference(channels_of(found, 3), map_texels<3>(found, [](Float4) {
                           return Float4{0.1F, 0.5F, 0.1F};
                         })) < 1e-5);
      }
    }
  }
}

}  // namespace
}  // namespace pbrbake::test
