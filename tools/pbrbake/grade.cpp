#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"
#include "pbrbake/grading.h"

namespace pbrbake::cli {
namespace {

class Grade final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"grade", "Stack colour tables into a volume that grades by depth",
            "  pbrbake grade --neutral -o near.png\n"
            "  pbrbake grade near.png far.cube --depths 40 --transition 15 -o grade.dds\n"
            "  pbrbake grade grade.dds --apply wall.png --depth-map wall.png --depth-scale 100 -o "
            "preview.png"};
  }

  std::vector<Flag> flags() override {
    return {
        option("tables", "LUT", tables_,
               "From near to far: up to four .cube files or 256x16 strips. Or a volume"),
        required(option("-o,--output", "FILE", output_,
                        ".dds or .ktx2 for a volume, .png or .exr for a strip")),
        option("--depths", "D,D,D", depths_.ends, "Where each table gives way to the next"),
        option("--transition", "T", transition_,
               "Length of the fade before each depth [a quarter of the shortest layer]"),
        option("--format", "NAME", save_.encoding.format, "Texels, such as rgba16f [rgba8]"),
        toggle("--neutral", neutral_, "Write the strip that changes nothing, for artists to grade"),
        option("--apply", "FILE", picture_, "Write this picture graded, instead of the volume"),
        option("--depth-map", "FILE", depth_map_, "The picture's depths"),
        option("--depth-scale", "S", depth_scale_, "The depth of white, or of 1, in that map [1]")};
  }

  ExitStatus run(Console& console) override {
    if (neutral_ != tables_.empty()) throw Error("give either tables or --neutral");
    if (depth_map_ && !picture_) throw Error("--depth-map is for --apply");
    const Context& context = console.context();
    if (transition_.value_or(1) <= 0) throw Error("--transition must be above 0");
    depths_.transition = transition_.value_or(0);
    save_.inputs = tables_;
    if (neutral_) {
      const Texture strip{.levels = {neutral_strip()}, .usage = Usage::data};
      report_saved(console, save(output_, strip, save_, context), strip);
      return ExitStatus::success;
    }
    const GradingVolume volume = load_grading(tables_, depths_, context);
    if (picture_) {
      write_preview(volume, *picture_, console);
      return ExitStatus::success;
    }
    const Saved saved = save(output_, volume, save_, context);
    Json json = {{"files", saved.files}, {"format", saved.format}};
    json.update(grading_json(volume.depths));
    console.note("wrote " + describe_files(saved.files));
    console.result(describe_grading(volume.depths), json);
    return ExitStatus::success;
  }

 private:
  void write_preview(const GradingVolume& volume, const std::filesystem::path& picture,
                     Console& console) {
    if (!depth_map_ && volume.layers.size() > 1)
      throw Error("--apply needs a --depth-map to choose among the tables");
    const Context& context = console.context();
    save_.inputs.insert(save_.inputs.end(), {picture, depth_map_.value_or(picture)});
    const auto load = [&](const std::filesystem::path& file, Usage usage) {
      return std::move(load_texture({file}, {.layout = Layout::flat, .usage = usage}, context)
                           .texture.levels.front());
    };
    const Image depth = depth_map_ ? load(*depth_map_, Usage::data) : Image(1, 1, 1);
    const Texture graded{.levels = {apply_grading(volume, load(picture, Usage::colour), depth,
                                                  depth_scale_, context)}};
    report_saved(console, save(output_, graded, save_, context), graded);
  }

  std::vector<std::filesystem::path> tables_;
  std::filesystem::path output_;
  GradingDepths depths_;
  std::optional<double> transition_;
  SaveOptions save_;
  std::optional<std::filesystem::path> picture_;
  std::optional<std::filesystem::path> depth_map_;
  double depth_scale_ = 1;
  bool neutral_ = false;
};

}  // namespace

std::unique_ptr<Command> make_grade() {
  return std::make_unique<Grade>();
}

}  // namespace pbrbake::cli
