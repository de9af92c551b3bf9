// Our ASTC files in Mesa and in astcenc's own program, and that program's files here.

#include <fmt/core.h>

#include "support/catch.h"
#include "support/mesa.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

std::vector<TexelFormat> astc_formats(bool hdr) {
  std::vector<TexelFormat> formats;
  for (std::size_t i = 0; i < Names<TexelFormat>::all.size(); ++i) {
    const std::string_view name = Names<TexelFormat>::all.at(i);
    if (name.starts_with("astc") && name.ends_with("-hdr") == hdr)
      formats.push_back(static_cast<TexelFormat>(i));
  }
  REQUIRE(formats.size() == 14);
  return formats;
}

double squared_error(const Image& a, const Image& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.values().size(); ++i)
    sum += std::pow(a.values()[i] - b.values()[i], 2);
  return sum;
}

Image bright_picture() {
  Image image = channels_of(picture(50, 37), 3);
  for (float& value : image.values()) value = std::exp2(8 * value - 3);
  return image;
}

TEST_CASE("Mesa decodes ASTC of every block size as we do, at every level of an odd size") {
  const Workspace here;
  for (const TexelFormat format : astc_formats(false)) {
    CAPTURE(name_of(format));
    const Texture ours =
        here.round_trip(with_mips(as_data(picture(50, 37))), {format, Quality::fast}, "a.ktx")
            .texture;
    const std::vector<Image> theirs = decode_with_mesa(here.read("a.ktx"));
    REQUIRE(theirs.size() == 6);
    for (std::size_t i = 0; i < theirs.size(); ++i)
      CHECK(difference(ours.levels[i], theirs[i]) < 1.01 / 255);
  }
}

TEST_CASE("astcenc's program decodes our HDR of every block size as we do") {
  const Workspace here;
  for (const TexelFormat format : astc_formats(true)) {
    CAPTURE(name_of(format));
    const LoadedTexture ours = here.round_trip(as_texture(Shape::flat, bright_picture()),
                                               {format, Quality::fast}, "a.ktx");
    CHECK(ours.format == name_of(format));
    here.must("astcenc -dh a.ktx a.exr");
    CHECK(difference(ours.texture.levels[0], here.load_flat("a.exr")) == 0);
  }
}

TEST_CASE("our ASTC is as good as that of astcenc's program, and we read its files") {
  const Workspace here;
  save(here / "a.png", as_texture(Shape::flat, picture(50, 37)));
  save(here / "a.exr", as_texture(Shape::flat, bright_picture()));
  for (const auto& [file, profile, transfer] :
       {std::tuple("a.png", "s", Transfer::srgb), {"a.exr", "h", Transfer::linear}}) {
    CAPTURE(file);
    here.must(fmt::format(
        "astcenc -c{1} {0} theirs.ktx 6x5 -medium && astcenc -d{1} theirs.ktx theirs_{0} && "
        "pbrbake compress {0} -o ours.ktx2 --format astc6x5 --no-mips",
        file, profile));
    const auto load = [&](const std::string& name) {
      return channels_of(load_texture({here / name}, {Layout::flat}).texture.levels[0], 3);
    };
    // One code of sRGB is at most 0.9 % of white.
    CHECK(difference(load("theirs.ktx"), load(std::string("theirs_") + file)) <=
          (transfer == Transfer::srgb ? 0.009 : 0));
    CHECK(squared_error(load("ours.ktx2"), load(file)) <
          1.05 * squared_error(load("theirs.ktx"), load(file)));
  }
}

TEST_CASE("a prefiltered cube in ASTC keeps its light, on any number of threads") {
  const Workspace here;
  here.must("sample-sky sky.hdr 64 && pbrbake prefilter sky.hdr -o exact.dds --size 32");
  for (const char* count : {"1", "3"}) {
    here.must(fmt::format(
        "pbrbake prefilter sky.hdr -o {0}.ktx2 --size 32 --format astc4x4 --threads {0}", count));
  }
  CHECK((here.read("1.ktx2") == here.read("3.ktx2")));
  const Texture exact = load_texture({here / "exact.dds"}).texture;
  const Texture stored = load_texture({here / "1.ktx2"}).texture;
  REQUIRE(stored.levels.size() == 6);
  for (std::size_t i = 0; i < 6; ++i) {
    CHECK_THAT(total_light(Shape::cube, stored.levels[i], 1),
               near_ratio(total_light(Shape::cube, exact.levels[i], 1), 0.05));
  }
  CHECK_THAT(here.must("pbrbake info 1.ktx2"), says("astc4x4-hdr") && says("blinn-brdf"));
  CHECK_THAT(
      here.run("pbrbake convert exact.dds -o ldr.ktx2 --format astc4x4 --range-scale 1 --clip").err,
      says("light is lost"));
}

TEST_CASE("HDR ASTC is refused if its blocks change the light") {
  const Workspace here;
  Image specks(24, 24);
  for (int i = 0; i < 24 * 24; ++i) specks.texel(i % 24, i / 24)[i % 3] = i % 41 == 0 ? 9000 : 0.1F;
  save(here / "specks.exr", as_texture(Shape::flat, specks));
  CHECK_THAT(here.run("pbrbake compress specks.exr -o a.ktx2 --format astc12x12 --no-mips").err,
             says("changes the light of level 0"));
  here.must("pbrbake compress specks.exr -o a.ktx2 --format astc12x12 --no-mips --clip");
  CHECK(std::abs(statistics(load_texture({here / "a.ktx2"}).texture).mean[0] / (5 * 9000.0 / 576) -
                 1) > 0.1);
  std::ranges::fill(specks.values(), 9.0F);
  save(here / "even.exr", as_texture(Shape::flat, specks));
  CHECK(here.run("pbrbake compress even.exr -o a.ktx2 --format astc12x12 -q").err.empty());
}

TEST_CASE("astcenc is loaded only for ASTC") {
  const Workspace here;
  save(here / "a.png", as_texture(Shape::flat, picture(8, 8)));
  const auto loads = [&](const std::string& format) {
    return here.must("LD_DEBUG=libs pbrbake compress a.png -o a.ktx --format " + format + " 2>&1");
  };
  CHECK_THAT(loads("astc4x4"), says("libastcenc"));
  CHECK_THAT(loads("bc7"), !says("libastcenc"));
}

}  // namespace
}  // namespace pbrbake::test
