#include <cstring>

#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

using Paths = std::vector<std::filesystem::path>;

MipChain small_chain(const Recipe& recipe = {}) {
  return {{Cubemap(noise(4, 24)), Cubemap(noise(2, 12)), Cubemap(noise(1, 6))}, recipe};
}

template <typename Value>
Value at(const std::string& bytes, std::size_t offset) {
  Value value{};
  std::memcpy(&value, &bytes.at(offset + sizeof value - 1) + 1 - sizeof value, sizeof value);
  return value;
}

TEST_CASE("OpenImageIO reads our pictures") {
  const Workspace here;
  for (const int width : {5, 300}) {  // Radiance files are flat below 8 and have runs of up to 127.
    Image image = noise(width, 6);
    std::fill_n(image.texel(0, 2), 3 * width, 0.5F);
    const Texture texture = as_texture(Shape::flat, image);
    save(here / "a.hdr", texture);
    CHECK(difference(here.load_with_oiiotool("a.hdr"), image) < 1.0 / 256);
    save(here / "half.exr", texture);
    CHECK(difference(here.load_with_oiiotool("half.exr"), image, 0.01) < 1.0 / 2048);
    save(here / "float.exr", texture, {.encoding = {.format = TexelFormat::rgba32f}});
    CHECK(difference(here.load_with_oiiotool("float.exr"), image) < 1e-7);
  }
  Image grey(1, 1, 4);
  std::fill_n(grey.texel(0, 0), 4, 0.2F);
  save(here / "a.png", as_texture(Shape::flat, grey));
  CHECK_THAT(here.load_with_oiiotool("a.png").texel(0, 0)[0], near(124.0 / 255, 1e-6));
  CHECK_THAT(here.load_with_oiiotool("a.png").texel(0, 0)[3], near(0.2, 1e-6));
}

TEST_CASE("a DDS cube has Microsoft's header and each face's levels together") {
  const Workspace here;
  const MipChain chain = small_chain();
  save(here / "a.dds", chain, {.encoding = {.format = TexelFormat::rgba32f}});
  const std::string file = here.read("a.dds");
  REQUIRE(file.size() == 128 + 6 * 21 * 16);
  CHECK(file.starts_with("DDS "));
  const std::vector<std::pair<int, unsigned>> words = {
      {4, 124}, {8, 0x2100F}, {12, 4},   {16, 4},         {20, 64},     {28, 3},
      {76, 32}, {80, 4},      {84, 116}, {108, 0x401008}, {112, 0xFE00}};
  for (const auto& [offset, word] : words) CHECK(at<unsigned>(file, offset) == word);
  const std::size_t texel = 128 + (3 * 21 + 16 + 2) * 16;  // Face 3, level 1, x 0, y 1.
  CHECK(at<float>(file, texel + 4) == chain.levels[1].texel(3, 0, 1)[1]);
  CHECK(at<float>(file, texel + 12) == 1);

  save(here / "half.dds", chain);
  CHECK(at<unsigned>(here.read("half.dds"), 84) == 113);
  const Texture back = load_texture({here / "half.dds"}).texture;
  REQUIRE(back.levels.size() == 3);
  CHECK(difference(back.levels[1], chain.levels[1].image(), 0.01) < 1.0 / 2048);
}

TEST_CASE("a DDS cube with a DX10 header is read") {
  const Workspace here;
  save(here / "a.dds", small_chain(), {.encoding = {.format = TexelFormat::rgba32f}});
  std::string file = here.read("a.dds");
  const std::array<unsigned, 5> dx10 = {2, 3, 4, 1, 0};
  file.replace(84, 4, "DX10").insert(128, reinterpret_cast<const char*>(dx10.data()), sizeof dx10);
  here.write("dx10.dds", file);
  CHECK(difference(load_texture({here / "dx10.dds"}).texture.levels.at(2), noise(1, 6)) == 0);
}

TEST_CASE("each layout puts the faces where the docs say and is detected again") {
  const Workspace here;
  const Cubemap cube(noise(3, 18));
  const auto written = [&](Layout layout) {
    const Paths files = save(here / "a.exr", as_texture(Shape::cube, cube.image()),
                             {.encoding = {.format = TexelFormat::rgba32f}, .layout = layout})
                            .files;
    const LoadedTexture back = load_texture(files);
    CHECK(back.layout == layout);
    CHECK(difference(back.texture.levels[0], cube.image()) == 0);
    return here.load_flat(files.back().filename().string());
  };
  const float corner = cube.texel(5, 0, 0)[0];  // The top left of −Z.
  CHECK(written(Layout::hcross).texel(9, 3)[0] == corner);
  CHECK(written(Layout::vcross).texel(5, 11)[0] == corner);
  CHECK(written(Layout::hstrip).texel(15, 0)[0] == corner);
  CHECK(written(Layout::vstrip).texel(0, 15)[0] == corner);
  CHECK(written(Layout::faces).texel(0, 0)[0] == corner);
  CHECK(written(Layout::hcross).texel(0, 3)[0] == cube.texel(1, 0, 0)[0]);
  CHECK(written(Layout::vcross).texel(3, 0)[0] == cube.texel(2, 0, 0)[0]);
}

TEST_CASE("loose faces are ordered by name") {
  const Workspace here;
  const Image cube = noise(2, 12);
  const Paths files = save(here / "a.exr", as_texture(Shape::cube, cube),
                           {.encoding = {.format = TexelFormat::rgba32f}, .layout = Layout::faces})
                          .files;
  const auto load_named = [&](const std::vector<std::string>& names, bool backwards = true) {
    Paths renamed;
    for (std::size_t face = 0; face < names.size(); ++face) {
      renamed.push_back(here / (names[face] + ".exr"));
      here.write(names[face] + ".exr", here.read(files[face].filename().string()));
    }
    if (backwards) std::reverse(renamed.begin(), renamed.end());
    return difference(load_texture(renamed).texture.levels[0], cube);
  };
  CHECK(load_named({"s_posx", "s_negx", "s_posy", "s_negy", "s_posz", "s_negz"}) == 0);
  CHECK(load_named({"TopDeckRight", "TopDeckLeft", "TopDeckUp", "TopDeckDown", "TopDeckFront",
                    "TopDeckBack"}) == 0);
  CHECK(load_named({"s_c00", "s_c01", "s_c02", "s_c03", "s_c04", "s_c05"}) == 0);
  CHECK(load_named({"one", "two", "three", "four", "five", "six"}, false) == 0);
  CHECK_THAT(error_of([&] { return load_named({"px", "nx", "py", "ny", "pz", "b_pz"}); }),
             says("-Z"));
  CHECK_THAT(error_of([&] { return load_named({"px", "nx"}); }), says("six faces"));
  save(files[4], as_texture(Shape::flat, noise(3, 3)));
  CHECK_THAT(error_of([&] { return load_texture(files); }), says("a_pz.exr") && says("one size"));
}

TEST_CASE("every container records how a chain was baked") {
  const Workspace here;
  const Recipe recipe{.lobe = Lobe::phong,
                      .power_drop = PowerDrop{300.5, 0.3},
                      .sharp_base = true,
                      .edge = Edge::warp};
  for (const std::string extension : {"dds", "exr", "hdr", "png"}) {
    const Paths files = save(here / ("a." + extension), small_chain(recipe)).files;
    CHECK(files.back().filename() == (extension == "dds" ? "a.dds" : "a_m2." + extension));
    const BakeRecord record = load_texture({files.back()}).record.value_or(BakeRecord{});
    CHECK(record.recipe.lobe == Lobe::phong);
    CHECK(record.recipe.power_drop.value_or(PowerDrop{}).drop == 0.3);
    CHECK(record.recipe.sharp_base);
    CHECK(record.recipe.edge == Edge::warp);
    CHECK(std::array{record.size, record.levels, record.first_level} ==
          std::array{4, 3, extension == "dds" ? 0 : 2});
  }
  CHECK_THAT(here.must("oiiotool --info -v a_m1.exr a_m1.png"), says("lobe=phong power=300.5"));
}

TEST_CASE("a record from a later version is refused, or else ignored with a warning") {
  const Workspace here;
  save(here / "a.dds", small_chain());
  here.write("a.dds", here.read("a.dds").replace(36, 1, "\x09"));
  Listener listener;
  const LoadedTexture loaded =
      load_texture({here / "a.dds"}, {.salvage = true}, listener.context());
  CHECK_THAT(error_of([&] { return load_texture({here / "a.dds"}); }), says("later pbrbake"));
  CHECK(!loaded.record);
  CHECK(loaded.texture.levels.size() == 3);
  CHECK_THAT(listener.warnings, says("later pbrbake"));
}

TEST_CASE("light too faint for halves gets full floats, or a warning if halves were asked for") {
  const Workspace here;
  Cubemap faint(1);
  faint.texel(0, 0, 0)[0] = 1e-8F;
  Listener listener;
  CHECK(save(here / "a.dds", MipChain{{faint}}).format == "rgba32f");
  save(here / "a.dds", MipChain{{faint}}, {.encoding = {TexelFormat::rgba16f}}, listener.context());
  CHECK_THAT(listener.warnings, says("too faint"));
}

TEST_CASE("a set of files is written whole or not at all") {
  const Workspace here;
  here.write("a_m0.hdr", "old");
  here.write("a_m2.hdr", "input");
  CHECK_THAT(error_of([&] {
               return save(here / "a.hdr", small_chain(), {.inputs = {here / "a_m2.hdr"}});
             }),
             says("also an input"));
  CHECK(here.files() == std::vector<std::string>{"a_m0.hdr", "a_m2.hdr"});
  CHECK(here.read("a_m0.hdr") == "old");
}

}  // namespace
}  // namespace pbrbake::test
