#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"
#include "pbrbake/rain.h"

namespace pbrbake::cli {
namespace {

class RainCylinderCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"rain cylinder", "Write the mesh that rain is drawn on",
            "  pbrbake rain cylinder -o rain.obj"};
  }

  std::vector<Flag> flags() override {
    return {required(option("-o,--output", "FILE", output_, ".obj")),
            option("--segments", "N", segments_, "Round it [32]")};
  }

  ExitStatus run(Console& console) override {
    require_extension(output_, {".obj"});
    write_text(output_, rain_cylinder(segments_), {}, console.context());
    console.note("wrote " + output_.string());
    console.result("", {{"files", Json::array({output_})}});
    return ExitStatus::success;
  }

 private:
  std::filesystem::path output_;
  int segments_ = 32;
};

}  // namespace

std::unique_ptr<Command> make_rain_cylinder() {
  return std::make_unique<RainCylinderCommand>();
}

}  // namespace pbrbake::cli
