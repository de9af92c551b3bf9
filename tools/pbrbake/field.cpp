#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"
#include "pbrbake/mesh.h"

namespace pbrbake::cli {
namespace {

class FieldCommand final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"field", "Bake a mesh's distance field",
            "  pbrbake field room.obj -o room_field.dds\n"
            "  pbrbake field room.obj -o room_field.ktx2 --size 32 --unsigned"};
  }

  std::vector<Flag> flags() override {
    return {required(option("mesh", "FILE", input_, ".obj, .gltf or .glb")),
            required(option("-o,--output", "FILE", output_, ".dds or .ktx2")),
            option("--size", "N", options_.size, "Voxels along the longest side [64]"),
            option("--margin", "N", options_.margin, "Voxels round the mesh [2]"),
            toggle("--unsigned", unsigned_, "No negative distances inside closed parts"),
            option("--precision", "NAME", precision_, "half or full [half]")};
  }

  ExitStatus run(Console& console) override {
    require_extension(output_, {".dds", ".ktx2"});
    const Mesh mesh = load_mesh(input_, console.context());
    options_.is_signed = !unsigned_;
    const Volume field = distance_field(mesh, options_, console.context());
    const Saved saved = save(output_, field, precision_, {.inputs = mesh.files}, console.context());
    const bool has_inside = std::ranges::min(field.slices.values()) < 0;
    if (!has_inside && !unsigned_)
      console.note("no voxel is inside a closed part, so none is negative");
    report_saved(console, saved, field,
                 {{"triangles", mesh.triangles.size()}, {"has_inside", has_inside}});
    return ExitStatus::success;
  }

 private:
  std::filesystem::path input_;
  std::filesystem::path output_;
  FieldOptions options_;
  VolumePrecision precision_ = VolumePrecision::half;
  bool unsigned_ = false;
};

}  // namespace

std::unique_ptr<Command> make_field() {
  return std::make_unique<FieldCommand>();
}

}  // namespace pbrbake::cli
