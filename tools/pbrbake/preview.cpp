#include "pbrbake/preview.h"

#include "material_flags.h"

namespace pbrbake::cli {
namespace {

template <typename Target>
Flag bearing_flag(std::string name, Target& bearing, std::string help) {
  return {std::move(name), "YAW,PITCH", std::move(help), [&bearing](const std::string& text) {
            std::vector<double> degrees;
            parse(text, degrees);
            if (degrees.size() != 2) throw Error("two angles in degrees, as in 30,15");
            bearing = Bearing{degrees[0], degrees[1]};
          }};
}

class Preview final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"preview", "Draw materials or a baked cube, as a picture or a web page",
            "  pbrbake preview textures -o ball.png\n"
            "  pbrbake preview textures --env sky.hdr -o viewer.html\n"
            "  pbrbake preview textures --shape plane --view albedo-range -o faults.png\n"
            "  pbrbake preview --env sky.dds -o levels.png"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {materials_.flags(),
         {required(option("-o,--output", "FILE", output_, ".png or .html")),
          option("--env", "FILE", options_.environments,
                 "A panorama or a cube; or studio, daylight, dusk [studio]"),
          option("--lobe", "NAME", options_.brdf,
                 choices<Brdf>(", ") + " [a baked cube's, or ggx]"),
          option("--shape", "NAME", options_.shape, choices<PreviewShape>(", ") + " [sphere]"),
          option("--view", "NAME", options_.view, choices<ViewMode>(", ") + " [lit]"),
          option("--size", "N", options_.size, "Pixels for each object in a picture [768 for one]"),
          option("--tiles", "N", options_.tiles, "How often the maps repeat [1]"),
          option("--texture-size", "N", options_.texture_size,
                 "Larger maps are averaged down [2048]"),
          bearing_flag("--camera-angle", options_.camera_angle,
                       "Where the camera is [by the shape]"),
          option("--exposure", "STOPS", options_.exposure_stops, "Each doubles the light [0]"),
          toggle("--no-auto-exposure", as_stored_, "Do not scale the environment to a mean of 1"),
          option("--light", "INTENSITY", options_.light,
                 "Of the area light [1, or 0 without a material]"),
          bearing_flag("--light-angle", options_.light_angle, "Where it is [40,35]"),
          option("--light-size", "S", options_.light_size, "From 0 for a point to 1 [0.3]"),
          option("--wetness", "W", options_.wet.level, "From 0 for dry to 1 [0]"),
          option("--flood", "F", options_.wet.flood,
                 "From 0 to 1: water stands where the height map is low [0]"),
          option("--rain", "R", options_.rain, "From 0 to 1: ripples on that water [0]"),
          option("--preset", "NAME", options_.preset, "Ranges: " + choices<LintPreset>(", "))}});
  }

  ExitStatus run(Console& console) override {
    options_.auto_exposure = !as_stored_;
    return report_baked(console, write_preview(materials_.sources(/*may_be_none=*/true), output_,
                                               options_, console.context()));
  }

 private:
  MaterialFlags materials_;
  std::filesystem::path output_;
  PreviewOptions options_;
  bool as_stored_ = false;
};

}  // namespace

std::unique_ptr<Command> make_preview() {
  return std::make_unique<Preview>();
}

}  // namespace pbrbake::cli
