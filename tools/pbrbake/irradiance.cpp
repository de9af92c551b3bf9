#include "pbrbake/irradiance.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "batch/output_names.h"
#include "describe.h"
#include "file_flags.h"
#include "probe/scene.h"

namespace pbrbake::cli {
namespace {

class Irradiance final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"irradiance", "Bake diffuse light, as spherical harmonics, a cube, or a scene's volume",
            "  pbrbake irradiance sky.hdr -o sky.json\n"
            "  pbrbake irradiance sky.hdr -o diffuse.ktx2 --size 64\n"
            "  pbrbake irradiance level.toml -o volume.dds --spacing 2"};
  }

  std::vector<Flag> flags() override {
    const auto set_window = [this](const std::string& text) {
      window_given_ = true;
      harmonics_.never_negative = text == "auto";
      harmonics_.window.reset();
      try {
        if (text != "auto" && text != "none") parse(text, harmonics_.window);
      } catch (const Error&) {
        throw Error("auto, none or a width such as 8");
      }
    };
    return files_.around(
        {option("--harmonics", "N", count_, "Number of coefficients: 9 or 25 [9]"),
         {"--window", "WIDTH",
          "Against ringing: a width, none, or auto for no negative light [auto]", set_window},
         option("--size", "N", size_, "Face size of a cube, a power of two [32]"),
         option("--spacing", "S", spacing_,
                "Between the points of a scene's volume [a sixteenth of its length]"),
         toggle("--exact", exact_, "Make the cube with the slow brute-force reference")},
        ".json for harmonics; .dds, .ktx, .ktx2, .exr, .hdr or .png for a cube");
  }

  void foresee(Outputs& outputs) const override {
    if (is_scene()) outputs.needs = files_named_in(files_.inputs[0]);
    if (!has_extension(files_.output, ".json"))
      outputs.files = files_of_levels(files_.output, 1, files_.save.layout);
  }

  ExitStatus run(Console& console) override {
    require_extension(files_.output, {".json", ".dds", ".ktx", ".ktx2", ".exr", ".hdr", ".png"});
    files_.save.inputs = files_.inputs;
    if (spacing_ && !is_scene()) throw Error("--spacing is for a scene, which is a .toml file");
    if (is_scene()) {
      write_volume(console);
    } else if (has_extension(files_.output, ".json")) {
      write_harmonics(console);
    } else {
      write_cube(console);
    }
    return ExitStatus::success;
  }

 private:
  [[nodiscard]] bool is_scene() const {
    return files_.inputs.size() == 1 && has_extension(files_.inputs[0], ".toml");
  }

  void write_volume(Console& console) {
    require_extension(files_.output, {".dds", ".ktx2"});
    const TexelFormat format = files_.save.encoding.format.value_or(TexelFormat::rgba16f);
    if (size_ || exact_ || format > TexelFormat::rgba32f) {
      throw Error(
          "a volume takes --spacing, not --size or --exact, and its --format is rgba16f or "
          "rgba32f");
    }
    const ProbeScene scene(files_.inputs[0], console.context());
    files_.save.inputs = scene.files();
    harmonics_.count = count_.value_or(harmonics_.count);
    harmonics_.adjustment = files_.adjustment;
    const Volume volume = irradiance_volume(scene, {spacing_, harmonics_}, console.context());
    const auto precision =
        format == TexelFormat::rgba16f ? VolumePrecision::half : VolumePrecision::full;
    report_saved(console, save(files_.output, volume, precision, files_.save, console.context()),
                 volume, Json::object());
  }
  void write_harmonics(Console& console) {
    const SaveOptions& saving = files_.save;
    if (size_ || saving.encoding.format || saving.encoding.range_scale || saving.layout ||
        saving.dx10 || saving.zstd_level) {
      throw Error("--size, --format and the like are for a cube, but .json holds harmonics");
    }
    const Context& context = console.context();
    harmonics_.count = count_.value_or(harmonics_.count);
    harmonics_.adjustment = files_.adjustment;
    const Harmonics harmonics = irradiance_harmonics(
        load_environment(files_.inputs, files_.load, context), harmonics_, context);
    save(files_.output, harmonics, saving, context);
    console.note(
        fmt::format("wrote {}: {}", files_.output.string(), describe_harmonics(harmonics)));
    Json json = {{"files", Json::array({files_.output})}};
    json.update(harmonics_json(harmonics));
    console.result("", json);
  }

  void write_cube(Console& console) const {
    if (count_ || window_given_) throw Error("--harmonics and --window are for a .json output");
    check_output(files_.output, files_.save);
    const Context& context = console.context();
    PrefilterOptions options = diffuse_cube_options();
    options.size = size_.value_or(options.size);
    options.exact = exact_;
    options.adjustment = files_.adjustment;
    const Texture cube = to_texture(
        prefilter(load_environment(files_.inputs, files_.load, context), options, context));
    report_saved(console, save(files_.output, cube, files_.save, context), cube);
  }

  FileFlags files_;
  HarmonicsOptions harmonics_;
  std::optional<int> count_;
  std::optional<int> size_;
  std::optional<double> spacing_;
  bool window_given_ = false;
  bool exact_ = false;
};

}  // namespace

std::unique_ptr<Command> make_irradiance() {
  return std::make_unique<Irradiance>();
}

}  // namespace pbrbake::cli
