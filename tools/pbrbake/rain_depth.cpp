#include <nlohmann/json.hpp>

#include "core/output_files.h"
#include "describe.h"
#include "file_flags.h"
#include "pbrbake/rain.h"

namespace pbrbake::cli {
namespace {

class RainDepthCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"rain depth", "Bake a mesh's depth from above, and the points where rain splashes",
            "  pbrbake rain depth room.obj -o cover.dds --splashes splashes.json"};
  }

  std::vector<Flag> flags() override {
    return {required(option("mesh", "FILE", input_, ".obj, .gltf or .glb")),
            required(option("-o,--output", "FILE", output_, ".dds, .ktx2 or .exr")),
            option("--size", "N", options_.size, "Texels along the longer side [256]"),
            option("--area", "X,Z,X,Z", options_.area,
                   "Its least and its greatest corner [the mesh's]"),
            option("--precision", "NAME", precision_, "half or full [full]"),
            written(option("--splashes", "FILE", splashes_, "Also write points, as .json")),
            option("--count", "N", options_.splashes, "Of those [256]"),
            option("--seed", "N", options_.seed, "Another gives other points [1]")};
  }

  ExitStatus run(Console& console) override {
    require_extension(output_, {".dds", ".ktx2", ".exr"});
    if (splashes_) require_extension(*splashes_, {".json"});
    const Mesh mesh = load_mesh(input_, console.context());
    const RainMap map = rain_map(mesh, options_, console.context());
    if (splashes_) check_replaceable(*splashes_, mesh.files);
    Saved saved = save(output_, map.depths, precision_, {.inputs = mesh.files}, console.context());
    if (splashes_) {
      Json points = Json::array();
      for (const auto& [position, normal] : map.splashes)
        points.push_back({{"position", position}, {"normal", normal}});
      if (std::ssize(points) < options_.splashes) {
        console.context().on_warning(
            "the mesh covers so little of the area that there are fewer splashes than asked for");
      }
      write_text(*splashes_, Json{{"version", 1}, {"splashes", points}}.dump() + '\n', mesh.files,
                 console.context());
      saved.files.push_back(*splashes_);
    }
    report_saved(console, saved, map.depths, Json::object());
    return ExitStatus::success;
  }

 private:
  std::filesystem::path input_;
  std::filesystem::path output_;
  std::optional<std::filesystem::path> splashes_;
  RainMapOptions options_;
  VolumePrecision precision_ = VolumePrecision::full;
};

}  // namespace

std::unique_ptr<Command> make_rain_depth() {
  return std::make_unique<RainDepthCommand>();
}

}  // namespace pbrbake::cli
