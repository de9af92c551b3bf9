#include "pbrbake/compare.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "describe.h"
#include "file_flags.h"

namespace pbrbake::cli {
namespace {

constexpr std::array face_names = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};

class Compare final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"compare", "Measure how far one file is from another",
            "  pbrbake compare sky.dds exact.dds --max-rms 0.2 --max-worst 2\n"
            "  pbrbake compare sky.dds exact.dds --error-map errors.png"};
  }

  std::vector<Flag> flags() override {
    const std::vector<Flag> flags = {
        required(option("file", "FILE", file_, "The file to judge")),
        required(option("reference", "FILE", reference_, "The file that is taken to be right")),
        option("--max-rms", "PERCENT", max_rms_,
               "Exit with 1 if a level's RMS error is above this"),
        option("--max-worst", "PERCENT", max_worst_,
               "Exit with 1 if any texel's error is above this"),
        written(option(
            "--error-map", "FILE", error_map_,
            "Write each texel's error: a picture of all levels as .png, or else the numbers"))};
    return joined({flags, {usage_flag(load_)}, load_flags(load_)});
  }

  ExitStatus run(Console& console) override {
    if (max_rms_.value_or(0) < 0 || max_worst_.value_or(0) < 0) {
      throw Error("--max-rms and --max-worst cannot be negative");
    }
    const Context& context = console.context();
    const auto [texture, reference] = load_alike(context);
    const Comparison comparison = compare(texture, reference, context);

    std::string text = "level      RMS %    worst %  at\n";
    Json levels = Json::array();
    double rms = 0;
    double worst = 0;
    for (const LevelError& error : comparison.levels) {
      Json where = {{"x", error.worst_x}, {"y", error.worst_y}};
      std::string place = fmt::format("{},{}", error.worst_x, error.worst_y);
      if (texture.shape == Shape::cube) {
        where["face"] = face_names.at(error.worst_face);
        place = fmt::format("{} {}", face_names.at(error.worst_face), place);
      }
      text += fmt::format("{:>5} {:>10.4f} {:>10.4f}  {}\n", levels.size(), 100 * error.rms,
                          100 * error.worst, error.worst > 0 ? place : "-");
      levels.push_back({{"rms_percent", 100 * error.rms},
                        {"worst_percent", 100 * error.worst},
                        {"worst_at", where}});
      rms = std::max(rms, 100 * error.rms);
      worst = std::max(worst, 100 * error.worst);
    }
    if (error_map_) write_map(*error_map_, comparison.errors, console);

    const bool rms_over = max_rms_ && rms > *max_rms_;
    const bool worst_over = max_worst_ && worst > *max_worst_;
    console.result(text, {{"passed", !rms_over && !worst_over},
                          {"rms_percent", rms},
                          {"worst_percent", worst},
                          {"levels", levels}});
    if (rms_over)
      console.error(fmt::format("the RMS error is {:.4g} %, over {} %", rms, *max_rms_));
    if (worst_over) {
      console.error(fmt::format("the worst error is {:.4g} %, over {} %", worst, *max_worst_));
    }
    return rms_over || worst_over ? ExitStatus::failed_check : ExitStatus::success;
  }

 private:
  /// A compressed picture knows that it is flat and what it holds, and its source may not.
  [[nodiscard]] std::array<Texture, 2> load_alike(const Context& context) const {
    const std::array files = {file_, reference_};
    std::array both = {load_by_name({file_}, load_, context).texture,
                       load_by_name({reference_}, load_, context).texture};
    if (both[0].shape != Shape::flat && both[1].shape != Shape::flat) return both;
    LoadOptions alike = load_;
    alike.detect_layout = false;
    alike.usage = both[0].usage == Usage::colour ? both[1].usage : both[0].usage;
    for (std::size_t i = 0; i < both.size(); ++i) {
      if (both[i].shape != Shape::flat || both[i].usage != alike.usage)
        both[i] = load_texture({files[i]}, alike, context).texture;
    }
    if (both[1].levels.size() == 1 && both[0].levels.size() > 1)
      both[1] = with_mips(std::move(both[1]), {}, context);
    return both;
  }

  void write_map(const std::filesystem::path& file, const Texture& errors, Console& console) const {
    const Context& context = console.context();
    const bool picture = has_extension(file, ".png");
    console.note("wrote " +
                 describe_files(save(file, picture ? error_sheet(errors, context) : errors,
                                     {.inputs = {file_, reference_}}, context)
                                    .files));
  }

  std::filesystem::path file_;
  std::filesystem::path reference_;
  std::optional<std::filesystem::path> error_map_;
  std::optional<double> max_rms_;
  std::optional<double> max_worst_;
  LoadOptions load_;
};

}  // namespace

std::unique_ptr<Command> make_compare() {
  return std::make_unique<Compare>();
}

}  // namespace pbrbake::cli
