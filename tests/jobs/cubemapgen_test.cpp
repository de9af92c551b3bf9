#include <fmt/core.h>

#include "core/colour.h"
#include "io/decode.h"
#include "io/formats/cubemapgen_files.h"
#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

const std::string as_floats = " -exportCubeDDS -exportPixelFormat:A32B32G32R32F";
const std::string unfiltered = " -filterTech:Disc -edgeFixupTech:None";

struct WithCube : Workspace {
  explicit WithCube(Image faces = noise(8, 48, 4)) : cube(std::move(faces)) {
    std::string content;
    const Encoded encoded = write_d3d_dds({&cube, 1}, 6, D3dFormat::a32b32g32r32f, {});
    for (const Bytes part : encoded.parts()) content.append(part.begin(), part.end());
    write("in.dds", content);
  }
  [[nodiscard]] std::vector<Image> levels(const std::string& flags) const {
    must("cubemapgen " + flags + as_floats);
    return load_texture({*this / "Cube.dds"}, {.keep_alpha = true, .as_stored = true})
        .texture.levels;
  }
  Image cube;
};

Image face_of(const Image& faces, int face) {
  Image one(faces.width(), faces.width(), faces.channels());
  std::copy_n(faces.texel(0, face * faces.width()), one.values().size(), one.texel(0, 0));
  return one;
}

/// The original's sum: texels are points, which Warp moves.
Float4 point_sum(const Image& source, Vec3 towards, const std::function<double(double)>& weight) {
  const double n = source.width();
  const auto warped = [n](int x) {
    const double u = (2 * x + 1) / n - 1;
    return u + std::pow(u, 3) * n * n / std::pow(n - 1, 3);
  };
  std::array<double, 5> sums{};
  for (int y = 0; y < source.height(); ++y) {
    for (int x = 0; x < source.width(); ++x) {
      const double cosine =
          dot(towards, cube_direction(y / source.width(), warped(x), warped(y % source.width())));
      const double share = cosine > 0 ? weight(std::acos(std::min(cosine, 1.0))) *
                                            solid_angle(Shape::cube, source, x, y)
                                      : 0;
      for (int c = 0; c < 5; ++c) sums.at(c) += share * (c < 4 ? source.texel(x, y)[c] : 1);
    }
  }
  Float4 mean{};
  for (int c = 0; c < 4; ++c) mean[c] = static_cast<float>(sums.at(c) / sums[4]);
  return mean;
}

TEST_CASE("each of cubemapgen's filters is the sum over moved points, in colour and in alpha") {
  Image faces = noise(32, 192, 4);
  faces.texel(29, 3)[0] = 3000;
  const WithCube here(faces);
  const double half = 0.3;
  const std::string cone = fmt::format(" -baseFilterAngle:{}", half * 360 / pi);
  const auto power = [](double exponent) {
    return [exponent](double t) { return std::pow(std::cos(t), exponent); };
  };
  for (const auto& [flags, weight] :
       std::initializer_list<std::pair<std::string, std::function<double(double)>>>{
           {"-filterTech:Disc" + cone, [&](double t) { return t < half ? 1 : 0; }},
           {"-filterTech:Cone" + cone, [&](double t) { return std::max(1 - t / half, 0.0); }},
           {"-filterTech:Cosine" + cone, [&](double t) { return t < half ? std::cos(t) : 0; }},
           {"-filterTech:AngularGaussian" + cone,
            [&](double t) { return t < half ? std::exp(-4.5 * t * t / half / half) : 0; }},
           {"-CosinePower:400 -LightingModel:BlinnBRDF", power(101)},
           {"-CosinePower:14", power(14)},
           {"-CosinePower:2 -LightingModel:Blinn", power(0.5)}}) {
    const Image level = here.levels("-importCubeDDS:in.dds -exportSize:2 " + flags)[0];
    for (int i = 0; i < 24; ++i) {
      const Float4 expected =
          point_sum(here.cube, cube_direction(i / 4, i % 2 * 2 - 1, i / 2 % 2 * 2 - 1), weight);
      CAPTURE(flags, i);
      for (int c = 0; c < 4; ++c)
        CHECK_THAT(level.texel(i % 2, i / 2)[c], near_ratio(expected[c], 0.01));
    }
  }
}

TEST_CASE("cubemapgen clamps and degammas on import, and scales and gammas on export") {
  const WithCube here;
  const std::vector<Image> levels = here.levels(
      "-importCubeDDS -importFilename:in.dds -importMaxClamp:0.8 -importDegamma:2.2f "
      "-exportScaleFactor:3 -exportGamma:2 -exportMipChain -writeMipLevelIntoAlpha -exit "
      "-consoleErrorOutput -forceRefRast -solidAngleWeighting -numFilterThreads:1" +
      unfiltered);
  REQUIRE(levels.size() == 4);
  // Away from the corners, the narrowest cone holds one texel.
  for (int face = 0; face < 6; ++face) {
    CHECK_THAT(
        levels[0].texel(3, 8 * face + 4)[1],
        near(std::sqrt(3 * std::pow(std::min(here.cube.texel(3, 8 * face + 4)[1], 0.8F), 2.2)),
             1e-5));
  }
  CHECK(levels[3].texel(0, 5)[3] == 48.0F / 255);
}

TEST_CASE("OpenImageIO reads cubemapgen's faces in every file and pixel format") {
  const WithCube here(noise(16, 96, 4));
  const std::string flags = "-importCubeDDS:in.dds -CosinePower:20";
  const Image expected = face_of(here.levels(flags)[0], 3);
  const auto check = [&](const std::string& file, const std::string& pixels, int channels,
                         double margin) {
    CAPTURE(file, pixels);
    here.must(
        fmt::format("cubemapgen {} -exportCubeFaces '-exportFacePrefix:out\\f' "
                    "-exportFileFormat:$(echo {} | tr a-z A-Z) -exportPixelFormat:{}",
                    flags, file, pixels));
    // OpenImageIO 2.4 has no DDS of 16 or 32 bits.
    const bool ours = file == "dds" && pixels.size() > 8;
    const Image seen =
        ours ? here.load_flat("out/f_c03." + file) : here.load_with_oiiotool("out/f_c03." + file);
    CHECK(difference(seen, channels_of(expected, channels)) < margin);
  };
  check("dds", "R8G8B8", 3, 0.002);
  check("dds", "A8R8G8B8", 4, 0.002);
  check("dds", "A16B16G16R16", 4, 1e-5);
  check("dds", "A16B16G16R16F", 4, 3e-4);
  check("png", "A8R8G8B8", 4, 0.002);
  check("png", "A16B16G16R16", 4, 1e-5);
  check("bmp", "A8R8G8B8", 3, 0.002);
  check("dib", "A8R8G8B8", 3, 0.002);
  check("jpg", "R8G8B8", 3, 0.015);
  check("hdr", "A32B32G32R32F", 3, 0.004);
  check("pfm", "A32B32G32R32F", 3, 1e-9);
}

TEST_CASE("cubemapgen's cross and faces have the original's names and places, and come back in") {
  const WithCube here;
  const Image cube =
      channels_of(here.levels("-importCubeDDS:in.dds -exportCubeCross -exportCubeFaces "
                              "-exportMipChain -CosinePower:1e6 -edgeFixupTech:None")[0],
                  3);
  CHECK(difference(cube, channels_of(here.cube, 3)) < 1e-6);
  CHECK(here.files().size() == 2 + 4 + 24);
  const Image cross = here.load_flat("CubeCross_m00.pfm");
  CHECK(cross.texel(8 + 1, 2)[0] == cube.texel(1, 2 * 8 + 2)[0]);
  CHECK(cross.texel(1, 8 + 2)[0] == cube.texel(1, 1 * 8 + 2)[0]);
  CHECK(cross.texel(15 - 1, 31 - 2)[0] == cube.texel(1, 5 * 8 + 2)[0]);

  const std::string sharp = " -CosinePower:1e6 -edgeFixupTech:None";
  CHECK(difference(channels_of(here.levels("-importCubeCross:CubeCross_m00.pfm" + sharp)[0], 3),
                   cube) < 1e-6);
  std::string faces;
  int face = 0;
  for (const char* name : {"XPos", "XNeg", "YPos", "YNeg", "ZPos", "ZNeg"})
    faces += fmt::format(" '-importFace{}:.\\CubeFace_m00_c0{}.pfm'", name, face++);
  const Image flipped = here.levels(
      faces + " -flipFaceXPos:H -flipFaceXNeg:V -flipFaceYPos:D -flipFaceYNeg:DH" + sharp)[0];
  const std::array<std::array<int, 2>, 5> places = {{{6, 2}, {1, 5}, {2, 1}, {2, 6}, {1, 2}}};
  for (face = 0; face < 5; ++face) {
    CHECK_THAT(flipped.texel(places.at(face)[0], 8 * face + places.at(face)[1])[0],
               near(cube.texel(1, 8 * face + 2)[0], 1e-6));
  }
}

TEST_CASE(
    "cubemapgen takes sizes that are no power of two, and records a chain that has a recipe") {
  const WithCube here(noise(6, 36, 4));
  const std::vector<Image> levels =
      here.levels("-importCubeDDS:in.dds -exportMipChain -edgeFixupTech:Bent");
  REQUIRE(levels.size() == 3);
  CHECK(levels[1].width() == 3);
  CHECK(
      std::ranges::all_of(levels[1].values(), [](float value) { return value > 0 && value < 1; }));
  static_cast<void>(
      here.levels("-importCubeDDS:in.dds -exportSize:4 -exportMipChain -edgeFixupTech:LinearPull "
                  "-edgeFixupWidth:2"));
  CHECK_THAT(here.must("pbrbake info Cube.dds"),
             says("phong lobe, power 2048, drop 0.25, linear-pull edges of width 2"));
}

TEST_CASE("cubemapgen refuses what it does not know, and warns of what is likely a mistake") {
  const WithCube here;
  const std::string usual = "-importCubeDDS:in.dds -exportCubeDDS ";
  for (const auto& [flags, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {usual + "-fast", "no flag '-fast'"},
           {usual + "-cosinepower:8", "spelt -CosinePower"},
           {usual + "-CosinePower:x", "a number"},
           {usual + "-exportSize:1.5", "whole"},
           {usual + "-edgeFixupTech:warp", "Warp"},
           {usual + "-exit:1", "takes no value"},
           {usual + "-exportFilename:in.dds", "also an input"},
           {"-importCubeDDS:in.dds", "nothing to write"},
           {"-exportCubeDDS", "no input"},
           {"-importCubeDDS:gone.dds -exportCubeDDS", "gone.dds"},
           {"-importCubeCross:in.dds -exportCubeDDS", "a cross is"}}) {
    const Outcome outcome = here.run("cubemapgen " + flags);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(cause));
  }
  CHECK(here.files() == std::vector<std::string>{"in.dds"});
  CHECK_THAT(here.run("cubemapgen " + usual +
                      "-CosinePowerMipmapChainMode:Mipmap -exportScaleFactor:4 -flipFaceXPos:H")
                 .err,
             says("-NumMipmap") && says("light is above 1") && says("-flipFaceXPos has no effect"));
  CHECK_THAT(here.must("cubemapgen " + usual + " 2>&1"), !says("warning"));
}

}  // namespace
}  // namespace pbrbake::test
