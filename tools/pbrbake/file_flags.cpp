#include "file_flags.h"

namespace pbrbake::cli {
namespace {

Flag rotate_flag(Adjustment& adjustment) {
  return {"--rotate", "YAW[,PITCH[,ROLL]]", "Turn the environment, in degrees",
          [&adjustment](const std::string& text) {
            std::vector<double> angles;
            parse(text, angles);
            if (angles.size() > 3) throw Error("at most three angles: yaw, pitch and roll");
            angles.resize(3);
            adjustment.yaw_degrees = angles[0];
            adjustment.pitch_degrees = angles[1];
            adjustment.roll_degrees = angles[2];
          }};
}

}  // namespace

std::vector<Flag> load_flags(LoadOptions& options) {
  return {option("--layout", "NAME", options.layout,
                 "Input's layout: " + choices<Layout>(", ") + " [detected]"),
          option("--transfer", "NAME", options.transfer,
                 "Input's colour: linear or srgb [srgb for integers, linear for floats]")};
}

std::vector<Flag> FileFlags::around(const std::vector<Flag>& own) {
  std::vector<Flag> flags = {
      required(option("inputs", "FILE", inputs, "A panorama, cross, strip or cube, or six faces")),
      required(option("-o,--output", "FILE", output, ".dds, .exr, .hdr or .png"))};
  const std::vector<Flag> rest = {
      option("--format", "NAME", save.format,
             "Texels of .dds and .exr: " + choices<TexelFormat>(", ") + " [rgba16f]"),
      option("--out-layout", "NAME", save.layout,
             "Layout of .exr, .hdr and .png: panorama, hcross, vcross, hstrip, vstrip, faces"),
      rotate_flag(adjustment),
      toggle("--mirror", adjustment.mirror, "Swap +X and -X, before turning"),
      option("--exposure", "STOPS", adjustment.exposure_stops, "Each stop doubles the light [0]")};
  for (const std::vector<Flag>& part : {own, rest, load_flags(load)}) {
    flags.insert(flags.end(), part.begin(), part.end());
  }
  return flags;
}

}  // namespace pbrbake::cli
