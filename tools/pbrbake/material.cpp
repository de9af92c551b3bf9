#include "material_flags.h"

namespace pbrbake::cli {
namespace {

class ConvertMaterial final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"material", "Change the workflow or packing of materials, or build their mips",
            "  pbrbake material textures --workflow specular -o specular\n"
            "  pbrbake material textures --pack orm --flip-green --mips dds -o game"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {materials_.flags(),
         {required(option("-o,--output", "DIR", folder_, "The folder for the results")),
          option("--workflow", "NAME", options_.workflow,
                 choices<Workflow>(" or ") + " [as it is]"),
          option("--gloss", "NAME", options_.gloss,
                 "What to write: " + choices<Gloss>(", ") + " [to suit the workflow]"),
          toggle("--from-blinn", options_.from_blinn,
                 "The input's smoothness is Blinn's, not 1 - GGX roughness"),
          option("--pack", "NAME", options_.packing, choices<MapPacking>(", ") + " [as it is]"),
          toggle("--flip-green", options_.flip_green,
                 "Turn normals from OpenGL's way to DirectX's, or back"),
          option("--mips", "CONTAINER", options_.mips,
                 "Write compressed mip chains, as " + choices<GpuContainer>(" or ")),
          toggle("--no-toksvig", plain_mips_,
                 "Do not let bumpy normals lower the smoothness of mips"),
          option("--format", "NAME", options_.encoding.format,
                 "Texels of the mips [to suit each map]"),
          option("--quality", "NAME", options_.encoding.quality,
                 "Of block compression: " + choices<Quality>(", "))}});
  }

  ExitStatus run(Console& console) override {
    options_.toksvig = !plain_mips_;
    return report_baked(
        console, convert_materials(materials_.sources(), folder_, options_, console.context()));
  }

 private:
  MaterialFlags materials_;
  std::filesystem::path folder_;
  MaterialOptions options_;
  bool plain_mips_ = false;
};

}  // namespace

std::unique_ptr<Command> make_material() {
  return std::make_unique<ConvertMaterial>();
}

}  // namespace pbrbake::cli
