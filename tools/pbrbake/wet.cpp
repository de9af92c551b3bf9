#include "material_flags.h"

namespace pbrbake::cli {
namespace {

class Wet final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"wet", "Bake wetness and standing water into materials",
            "  pbrbake wet textures --level 0.8 -o wet\n"
            "  pbrbake wet textures --flood 0.6 -o flooded"};
  }

  std::vector<Flag> flags() override {
    return joined(
        {materials_.flags(),
         {required(option("-o,--output", "DIR", folder_, "The folder for the wet copies")),
          option("--level", "W", options_.level, "From 0 for dry to 1 [1]"),
          materials_.map_flag("--wet-mask", "wetness", "Multiplies the level"),
          materials_.map_flag("--porosity", "porosity",
                              "White where water soaks in [what is rough]"),
          option("--flood", "F", options_.flood,
                 "From 0 to 1: water stands where the height map is low [0]"),
          materials_.map_flag("--puddles", "puddles", "The painted depth of standing water")}});
  }

  ExitStatus run(Console& console) override {
    return report_baked(console,
                        wet_materials(materials_.sources(), folder_, options_, console.context()));
  }

 private:
  MaterialFlags materials_;
  std::filesystem::path folder_;
  WetOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_wet() {
  return std::make_unique<Wet>();
}

}  // namespace pbrbake::cli
