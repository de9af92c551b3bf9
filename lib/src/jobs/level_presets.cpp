#include "jobs/level_presets.h"

#include <fmt/ranges.h>
#include <numeric>

#include "codec/half.h"
#include "io/formats/formats.h"
#include "io/output_names.h"
#include "io/stage.h"
#include "sphere/harmonic_basis.h"

namespace pbrbake {
namespace {

constexpr std::array<LevelEngine, 5> level_engines = {{{Preset::threejs, ".ktx2", ".ktx2"},
                                                       {Preset::threejs_cubeuv, ".ktx2", ".json"},
                                                       {Preset::babylon, ".dds", ".json", true},
                                                       {Preset::playcanvas, ".dds", ".json"},
                                                       {Preset::bevy, ".ktx2", ".ktx2"}}};

using NineTerms = std::array<double, 9>;

/// A volume of harmonics in an engine's axes.
class EngineGrid {
 public:
  EngineGrid(const Volume& volume, const LevelEngine& engine)
      : size{volume.slices.width(), volume.slices.height() / volume.grid.slices,
             volume.grid.slices / 9},
        volume_(volume),
        engine_(engine) {}

  std::array<int, 3> size;

  [[nodiscard]] VolumeGrid grid(int slices) const {
    VolumeGrid moved{volume_.grid.origin, volume_.grid.spacing, slices};
    if (engine_.mirrors_models)
      moved.origin[0] = -(moved.origin[0] + (size[0] - 1) * moved.spacing);
    return moved;
  }

  /// The box has a cell round each point.
  [[nodiscard]] Json placement() const {
    const VolumeGrid own = grid(0);
    const Vec3 extent = Vec3{1.0 * size[0], 1.0 * size[1], 1.0 * size[2]} * own.spacing;
    return {
        {"version", 1},
        {"preset", name_of(engine_.preset)},
        {"resolution", size},
        {"origin", own.origin},
        {"spacing", own.spacing},
        {"centre", to_array(to_vec3(own.origin) + (extent - Vec3{1, 1, 1} * own.spacing) * 0.5)},
        {"size", to_array(extent)}};
  }

  /// Of one channel, as pbrbake has them.
  [[nodiscard]] NineTerms harmonics(int x, int y, int z, int channel) const {
    const auto mirror = basis_at({engine_.mirrors_models ? -1.0 : 1.0, 2, 3});
    NineTerms terms{};
    for (int k = 0; k < 9; ++k) {
      const float value = volume_.slices.texel(engine_.mirrors_models ? size[0] - 1 - x : x,
                                               (k * size[2] + z) * size[1] + y)[channel];
      terms.at(k) = mirror.at(k) * basis_at({1, 2, 3}).at(k) < 0 ? -value : value;
    }
    return terms;
  }

  /// As the engine's shader takes them: nine times red, green and blue.
  [[nodiscard]] std::array<float, 28> terms(int x, int y, int z) const {
    std::array<float, 28> all{};
    for (int channel = 0; channel < 3; ++channel) {
      const NineTerms own = in_engine(harmonics(x, y, z, channel));
      for (int k = 0; k < 9; ++k) all.at(3 * k + channel) = static_cast<float>(own.at(k));
    }
    return all;
  }

 private:
  [[nodiscard]] NineTerms in_engine(NineTerms c) const {
    if (engine_.preset == Preset::babylon) return babylon_polynomial(c);
    if (engine_.preset == Preset::playcanvas)
      return {c[0], c[3], c[1], c[2], c[7], c[5], c[4], c[6], c[8]};
    // three.js has radiance, in the orthonormal basis.
    for (int k = 0; k < 9; ++k)
      c.at(k) /= cosine_factors.at(basis_terms.at(k).band) * std::sqrt(basis_terms.at(k).norm / pi);
    return c;
  }

  const Volume& volume_;
  const LevelEngine& engine_;
};

std::string points_json(const EngineGrid& grid) {
  const auto [width, height, depth] = grid.size;
  std::vector<std::string> points;
  for (int i = 0; i < width * height * depth; ++i) {
    const std::array<float, 28> terms =
        grid.terms(i % width, i / width % height, i / width / height);
    points.push_back(fmt::format("[{:.5g}]", fmt::join(std::span(terms).first(27), ",")));
  }
  std::string text = grid.placement().dump();
  text.pop_back();
  return fmt::format("{},\"points\":[\n{}\n]}}\n", text, fmt::join(points, ",\n"));
}

/// Bevy has the light on each side of a cube. The negative sides lie below the positive ones, and
/// the three axes one behind the other.
Image ambient_cubes(const EngineGrid& grid) {
  const auto [width, height, depth] = grid.size;
  Image slices(width, 6 * height * depth);
  for (int row = 0; row < slices.height(); ++row) {
    std::array<double, 3> normal{};
    normal.at(row / (2 * height * depth)) = row / height % 2 == 0 ? 1 : -1;
    const auto basis = basis_at(to_vec3(normal));
    for (int i = 0; i < 3 * width; ++i) {
      const NineTerms terms =
          grid.harmonics(i / 3, row % height, row / (2 * height) % depth, i % 3);
      slices.texel(i / 3, row)[i % 3] = static_cast<float>(
          std::max(std::inner_product(terms.begin(), terms.end(), basis.begin(), 0.0), 0.0));
    }
  }
  return slices;
}

/// three.js has the terms in seven volumes of RGBA, each with its first and last slice twice.
Image probe_atlas(const EngineGrid& grid) {
  const auto [width, height, depth] = grid.size;
  Image slices(width, 7 * (depth + 2) * height, 4);
  for (int row = 0; row < slices.height(); ++row) {
    const int slice = row / height;
    for (int x = 0; x < width; ++x) {
      const std::array<float, 28> terms =
          grid.terms(x, row % height, std::clamp(slice % (depth + 2) - 1, 0, depth - 1));
      std::copy_n(&terms.at(std::size_t{4} * (slice / (depth + 2))), 4, slices.texel(x, row));
    }
  }
  return slices;
}

}  // namespace

const LevelEngine& level_engine_of(Preset preset) {
  const auto* found = std::ranges::find(level_engines, preset, &LevelEngine::preset);
  if (found == level_engines.end()) {
    fail(Fault::bad_option,
         "the {} preset has no files for a level.\nLeave out <preset>, or pass threejs, babylon, "
         "playcanvas or bevy.",
         name_of(preset));
  }
  return *found;
}

std::vector<fs::path> files_of_volume(const fs::path& file) {
  if (extension_of(file) == ".json") return {file};
  return {file, with_suffix(file, "grid").replace_extension(".json")};
}

Saved save_volume_for(Preset preset, const Volume& volume, const fs::path& file,
                      const SaveOptions& options, const Context& context) {
  const EngineGrid grid(volume, level_engine_of(preset));
  OutputFiles files(options.inputs, context);
  Saved saved{.format = "json"};
  if (extension_of(file) == ".json") {
    files.add(file, {as_bytes(points_json(grid))});
  } else {
    const bool bevy = preset == Preset::bevy;
    Texture texture{.usage = Usage::data,
                    .depth = bevy ? 3 * grid.size[2] : 7 * (grid.size[2] + 2)};
    texture.levels.push_back(bevy ? ambient_cubes(grid) : probe_atlas(grid));
    SaveOptions storing = options;
    storing.encoding.keep_sign = true;
    const bool fits = std::ranges::all_of(texture.levels[0].values(),
                                          [](float value) { return std::abs(value) <= max_half; });
    storing.encoding.format =
        options.encoding.format.value_or(fits ? TexelFormat::rgba16f : TexelFormat::rgba32f);
    saved = stage(files, file, TextureView(texture), storing, context);
    files.add(files_of_volume(file).back(), {as_bytes(grid.placement().dump(2) + '\n')});
  }
  saved.files = files.commit();
  return saved;
}

}  // namespace pbrbake
