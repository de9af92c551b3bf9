#include "io/profile.h"

#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>

#include <array>
#include <memory>

#include "core/colour.h"
#include "core/late_library.h"
#include "core/report.h"

namespace pbrbake {
namespace {

#define PBRBAKE_LCMS(name)             \
  reinterpret_cast<decltype(&(name))>( \
      late_function(PBRBAKE_LCMS_LIBRARY, #name, "its colour profile"))

using LcmsHandle = std::shared_ptr<void>;

LcmsHandle linear_rec709_profile() {
  const cmsCIExyY white = {0.3127, 0.329, 1};
  const cmsCIExyYTRIPLE primaries = {{0.64, 0.33, 1}, {0.3, 0.6, 1}, {0.15, 0.06, 1}};
  const std::shared_ptr<cmsToneCurve> line(PBRBAKE_LCMS(cmsBuildGamma)(nullptr, 1),
                                           PBRBAKE_LCMS(cmsFreeToneCurve));
  const std::array curves = {line.get(), line.get(), line.get()};
  return {PBRBAKE_LCMS(cmsCreateRGBProfile)(&white, &primaries, curves.data()),
          PBRBAKE_LCMS(cmsCloseProfile)};
}

/// The profiles that are published as sRGB's differ from it by less than this allows.
bool stands_for_srgb(const Profile& profile) {
  for (const Float4 stored : {Float4{1, 0, 0}, Float4{0, 1, 0}, Float4{0, 0, 1}, splat(0),
                              splat(0.1F), splat(0.25F), splat(0.5F), splat(0.75F)}) {
    Float4 light = stored;
    profile.to_light({&light, 1});
    for (int c = 0; c < 3; ++c) {
      const double expected = srgb_decode(stored[c]);
      if (!(std::abs(light[c] - expected) <= 0.002 + 0.01 * expected)) return false;
    }
  }
  return true;
}

}  // namespace

Profile open_profile(std::string_view content) {
  const auto close = PBRBAKE_LCMS(cmsCloseProfile);
  void* const opened = PBRBAKE_LCMS(cmsOpenProfileFromMem)(
      content.data(), static_cast<cmsUInt32Number>(content.size()));
  if (opened == nullptr) fail(Fault::damaged, "its colour profile is damaged");
  const LcmsHandle source(opened, close);
  const cmsColorSpaceSignature space = PBRBAKE_LCMS(cmsGetColorSpace)(opened);
  const bool grey = space == cmsSigGrayData;
  if (!grey && space != cmsSigRgbData)
    fail(Fault::unsupported, "its colour profile is not for RGB or grey");

  Profile profile;
  std::array<char, 12> tag{};
  if (PBRBAKE_LCMS(cmsReadRawTag)(opened, cmsSigcicpTag, tag.data(), tag.size()) == tag.size())
    profile.code_points.assign(tag.end() - 4, tag.end());
  void* const made = PBRBAKE_LCMS(cmsCreateTransform)(
      opened, grey ? TYPE_GRAY_FLT | EXTRA_SH(3) : TYPE_RGBA_FLT, linear_rec709_profile().get(),
      TYPE_RGBA_FLT, INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOCACHE | cmsFLAGS_NOOPTIMIZE);
  if (made == nullptr) fail(Fault::damaged, "its colour profile is damaged");
  profile.to_light = [transform = LcmsHandle(made, PBRBAKE_LCMS(cmsDeleteTransform)), grey,
                      apply = PBRBAKE_LCMS(cmsDoTransform)](std::span<Float4> texels) {
    if (!grey) {
      apply(transform.get(), texels.data(), texels.data(),
            static_cast<cmsUInt32Number>(texels.size()));
      return;
    }
    // A picture in colour may have such a profile too, so each channel gets the curve.
    for (Float4& texel : texels) {
      std::array channels = {splat(texel[0]), splat(texel[1]), splat(texel[2])};
      apply(transform.get(), channels.data(), channels.data(), 3);
      texel = Float4{channels[0][1], channels[1][1], channels[2][1], texel[3]};
    }
  };
  const auto has = [&](cmsTagSignature name) { return PBRBAKE_LCMS(cmsIsTag)(opened, name) != 0; };
  profile.additive = grey || !(has(cmsSigAToB0Tag) || has(cmsSigAToB1Tag) || has(cmsSigDToB1Tag));
  if (stands_for_srgb(profile)) profile.to_light = {};
  return profile;
}

}  // namespace pbrbake
