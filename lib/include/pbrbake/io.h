#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pbrbake/context.h"
#include "pbrbake/encode.h"
#include "pbrbake/input.h"
#include "pbrbake/irradiance.h"
#include "pbrbake/lights.h"
#include "pbrbake/prefilter.h"
#include "pbrbake/texture.h"

namespace pbrbake {

/// How an environment is laid out in image files.
enum class Layout {
  flat,            ///< Not an environment.
  panorama,        ///< 2:1.
  hcross,          ///< 4:3. The middle row is −X +Z +X −Z.
  vcross,          ///< 3:4. The second row is −X +Z +X; −Z is at the bottom, turned by 180°.
  hstrip,          ///< 6:1, +X −X +Y −Y +Z −Z.
  vstrip,          ///< 1:6, in the same order.
  faces,           ///< Six files.
  vcross_upright,  ///< As vcross, but with −Z not turned.
  grid_3x2,        ///< 3:2. The top row is +X −X +Y, and the bottom row −Y +Z −Z.
  /// 1:1, with +Y in the middle. It is read as a cube of half its width, and a cube is written at
  /// twice its own. A flat texture that is saved in this layout or the last is laid out so already.
  octahedral,
};
template <>
struct Names<Layout> {
  static constexpr auto all =
      std::to_array<std::string_view>({"flat", "panorama", "hcross", "vcross", "hstrip", "vstrip",
                                       "faces", "vcross-upright", "3x2", "octahedral"});
};

/// How the colour values in a file relate to light. From `rgbm` on, alpha is part of the colour.
/// With the stored c and a from 0 to 1, each gives this times the scale in LoadOptions.
enum class Transfer {
  linear,
  srgb,
  rgbm,         ///< (c·a)², usually times 256.
  rgbm_linear,  ///< c·a, usually times 16.
  rgbm_gamma,   ///< (c·a)^2.2, usually times 34.49.
  rgbd,         ///< c^2.2 / a
  rgbd_linear,  ///< c / a
  rgbe,         ///< Alpha is an exponent, as in a Radiance file.
  rgbp,         ///< (c·(1 − 7a/8))², usually times 64.
  r11g11b10f,   ///< The four bytes are a texel of that format.
};
template <>
struct Names<Transfer> {
  static constexpr auto all =
      std::to_array<std::string_view>({"linear", "srgb", "rgbm", "rgbm-linear", "rgbm-gamma",
                                       "rgbd", "rgbd-linear", "rgbe", "rgbp", "r11g11b10f"});
};

/// How a file's colour relates to its alpha.
enum class Alpha {
  straight,
  premultiplied,
  none,  ///< The channel means nothing, and the picture is opaque.
};
template <>
struct Names<Alpha> {
  static constexpr auto all =
      std::to_array<std::string_view>({"straight", "premultiplied", "none"});
};

struct LoadOptions {
  /// Unset goes by the number of files, their proportions and their seams.
  std::optional<Layout> layout{};
  /// Unset goes by the file's colour profile or other tags, and otherwise takes integer colour as
  /// sRGB and all else as linear. Only then is a JPEG's gain map applied.
  std::optional<Transfer> transfer{};
  /// Unset goes by the file's record and format, and then by `likely_usage`.
  std::optional<Usage> usage{};
  /// For a picture that does not say what it is. Normals, and data in integers, are taken as flat.
  Usage likely_usage = Usage::colour;
  /// Without this, or a `layout`, a single image is flat whatever its proportions.
  bool detect_layout = true;
  /// Of an OpenEXR file with several layers or parts. Empty takes the main picture. Of an array or
  /// a volume, the number of one layer or slice, from 0.
  std::string layer{};
  /// Multiplies the decoded colour. Unset goes by the file's record, and then by the transfer.
  std::optional<double> transfer_scale{};
  /// Unset goes by the file.
  std::optional<Alpha> alpha{};
  /// Its proportions alone give its layout. Otherwise its texels must bear that out.
  bool likely_environment = false;
  /// A panorama or a cube that is not opaque is RGBA. Otherwise it is RGB, with a warning.
  bool keep_alpha = false;
  /// Whether negative values stay. Unset keeps those of signed BC6H, unless `likely_environment`.
  std::optional<bool> keep_negative{};
  /// Without this or a `layer`, an array or a volume is refused.
  bool whole_stack = false;
  /// A file that is partly damaged, such as a chain whose last levels are cut off, gives the rest
  /// with a warning. So do faces that do not meet.
  bool salvage = false;
  /// For judging a file: NaN, negative and infinite values stay, and so does any alpha.
  bool as_stored = false;
  /// Alpha holds something else than opacity, such as gloss, so colour is not divided by it unless
  /// the file says in so many words that it was multiplied.
  bool separate_alpha = false;
};

/// What a prefiltered file says about itself.
struct BakeRecord {
  int version = 1;  ///< Of the record's format.
  Recipe recipe{};
  int size = 0;         ///< Of the chain's level 0.
  int levels = 0;       ///< In the chain.
  int first_level = 0;  ///< The one that this file starts with.
  bool atlas = false;   ///< All levels lie in one flat picture, as a preset arranged them.
};

/// Where the layers of a grading volume meet.
struct GradingDepths {
  /// Rising. Each layer but the last ends at one of these.
  std::vector<double> ends{};
  /// The length over which a layer fades into the next, before its end. 0 is a quarter of the
  /// shortest layer.
  double transition = 0;
};

/// Where the texels of a distance field, an irradiance volume or a rain map lie.
struct VolumeGrid {
  /// The centre of the first.
  std::array<double, 3> origin{};
  double spacing = 1;
  /// The depth of the texture.
  int slices = 1;
};

/// A texture, and how its file stored it.
struct LoadedTexture {
  Texture texture{};
  std::string container{};  ///< "dds", "exr", "hdr", "png" and so on.
  std::string format{};     ///< The stored texels, such as "rgb8", "rgbe" or "rgba16f".
  /// Unset for a container that holds a cube as such.
  std::optional<Layout> layout{};
  /// Set for a file that pbrbake prefiltered. `texture.recipe` is set too if it has the whole
  /// chain.
  std::optional<BakeRecord> record{};
  /// What the stored values have been multiplied by.
  float range_scale = 1;
  /// Filament's KTX files and Babylon's .env carry these.
  std::optional<Harmonics> harmonics{};
  /// Set for a grading volume. From .dds and .ktx2, the texture is its 64 slices, one below the
  /// other.
  std::optional<GradingDepths> grading{};
  /// Set for a Volume. The texture is its slices, with their negative values.
  std::optional<VolumeGrid> grid{};
  /// Those that were taken out of it, in its own axes.
  std::vector<DirectionalLight> lights{};
  /// The layout that its record names. It is set even if the picture was read as flat.
  std::optional<Layout> recorded_layout{};
  /// What neither the options nor the file said: "layout", "usage", "alpha", or the "order" of six
  /// faces.
  std::vector<std::string> guessed{};
  /// As in Environment.
  bool model_axes = false;
};

/// Reads one file, recognised by its content, or six faces. Faces are ordered by their names (px,
/// posx, right, _c00 and the like) or, if those say nothing, taken as +X −X +Y −Y +Z −Z.
/// NaN and negative values become 0 and infinite ones the format's largest, with a warning.
/// Throws Error, naming the file, if it is missing, cut off or not understood.
[[nodiscard]] LoadedTexture load_texture(const Inputs& files, const LoadOptions& options = {},
                                         const Context& context = {});

/// Level 0 of `load_texture`. Also throws Error if the image has no known layout.
[[nodiscard]] Environment load_environment(const Inputs& files, const LoadOptions& options = {},
                                           const Context& context = {});

struct SaveOptions {
  /// .ktx and .ktx2 take any format, .dds all but ASTC, .exr the two RGBA floats, .png and .tga
  /// rgba8, rgbm and rgbp, .png also rgba16 and r16, and .jpg rgba8.
  EncodeOptions encoding{};
  /// For a cube in a picture file; unset is the horizontal cross. A panorama is resampled:
  /// for a prefiltered one without blocks, run a PrefilterJob with this layout. So is an
  /// octahedral map, which may also go into .dds, .ktx and .ktx2.
  std::optional<Layout> layout{};
  /// These are never replaced.
  std::vector<std::filesystem::path> inputs{};
  /// .dds only: the DX10 header even where the legacy one would do. Only it can say sRGB.
  bool dx10 = false;
  /// .ktx2 only: from 1 to 22, or 0 for no supercompression. Unset is 3, or 9 for UASTC HDR, or 19
  /// with `rdo`.
  std::optional<int> zstd_level{};
  /// The first nine go into .ktx and .env, which needs them. Other containers have no place for
  /// them.
  std::optional<Harmonics> harmonics{};
  /// Writes each layer of an array, or each slice of a volume, to a file of its own, even if the
  /// container could hold them all.
  bool split = false;
  /// Those that were taken out of the texture. They go into its record.
  std::vector<DirectionalLight> lights{};
  /// A .gltf file that also gets them, as KHR_lights_punctual.
  std::optional<std::filesystem::path> lights_file{};
  /// Alpha holds something else than opacity, such as gloss, so OpenEXR does not multiply by it.
  bool separate_alpha = false;
  /// As in Environment. It goes into the record.
  bool model_axes = false;
};

struct Saved {
  std::vector<std::filesystem::path> files{};
  /// As in LoadedTexture.
  std::string format{};
  /// What the shader must multiply by.
  float range_scale = 1;
  /// For each level, the share of its light, 0..1, that was cut off.
  std::vector<double> light_lost{};
  /// Those in the file's record.
  std::vector<DirectionalLight> lights{};
  /// For each level, the share that lay above the format's ceiling and was moved.
  std::vector<double> light_moved{};
  /// Set by a job that has no output and was given a format.
  std::optional<EncodedTexture> encoded{};
  /// With `rdo`: the size of the texture's files under zstd, at level 19 or at a .ktx2 file's own.
  std::size_t packed_bytes = 0;
};

/// What a job wrote, and what is in it. Without an output, a texture that was given a format has
/// the values that the format decodes to.
template <typename Content>
struct Baked {
  Saved saved{};
  Content content{};
};

/// Writes .dds, .ktx, .ktx2, Babylon's .env, .exr, .hdr, .png, .jpg or .tga, as the extension says.
/// The last five hold one image each: levels get `_m0`, `_m1`... and loose faces `_px`, `_nx`... in
/// their names. Layers and slices that need files of their own get `_layer0`, `_layer1`... Folders
/// are made. No file is replaced until all are written. Light is kept as `encode` keeps it.
Saved save(const std::filesystem::path& file, const Texture& texture,
           const SaveOptions& options = {}, const Context& context = {});
Saved save(const std::filesystem::path& file, const MipChain& chain,
           const SaveOptions& options = {}, const Context& context = {});
/// Writes JSON. Of the options, only `inputs`, `lights` and `lights_file` matter.
void save(const std::filesystem::path& file, const Harmonics& harmonics,
          const SaveOptions& options = {}, const Context& context = {});

/// Throws Error if `save` is sure to refuse this name with these options, so that no work is
/// wasted.
void check_output(const std::filesystem::path& file, const SaveOptions& options);

}  // namespace pbrbake
