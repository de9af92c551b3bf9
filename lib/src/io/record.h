#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "core/input_file.h"
#include "pbrbake/io.h"

/// What our files say about themselves, and its two stored forms. docs/formats.md defines them.
namespace pbrbake {

struct FileRecord {
  std::optional<BakeRecord> bake{};
  Usage usage = Usage::colour;
  float range_scale = 1;
  /// RGBM or RGBP.
  std::optional<Transfer> transfer{};
  /// A plain picture, whatever its proportions.
  bool flat = false;
  /// Only in the text form: see Raster.
  bool wet = false;
  std::optional<GradingDepths> grading{};
  std::optional<VolumeGrid> grid{};
  /// Only in OpenEXR: colour is multiplied by alpha.
  bool premultiplied = false;
  /// Set for a layout that its proportions do not tell.
  std::optional<Layout> layout{};
  std::vector<DirectionalLight> lights{};
  bool model_axes = false;
  /// Of a captured probe: the hash of all that it was made from.
  std::string traced{};
};
using Record = std::optional<FileRecord>;

struct TextureView;
/// What a texture says about itself, whatever it is stored as.
[[nodiscard]] FileRecord record_of(const TextureView& texture);

/// The name of the attribute, header line, key or text chunk that holds the text form.
inline constexpr std::string_view record_key = "pbrbake";

/// The reserved words of a DDS header.
using RecordWords = std::array<std::uint32_t, 11>;

[[nodiscard]] std::string record_text(const FileRecord& record);
/// The key, a space and the text. Empty if there is no record.
[[nodiscard]] std::string record_comment(const Record& record);
[[nodiscard]] RecordWords record_words(const FileRecord& record);
/// What follows a DDS file's texels: the text form, if the words cannot hold all of the record.
[[nodiscard]] std::string record_trailer(const FileRecord& record);

/// Each warns and returns nothing for a record that is damaged or of a later version: the texels
/// are still good.
[[nodiscard]] Record parse_record(std::string_view text, const Context& context);
/// `body` is all that follows the header. A trailer is taken off its end.
[[nodiscard]] Record parse_record(const RecordWords& words, Bytes& body, const Context& context);
/// Nothing for any other comment.
[[nodiscard]] Record parse_comment(std::string_view comment, const Context& context);

/// Whether a picture's proportions do not tell this layout, so that its record must.
inline bool is_recorded(Layout layout) {
  return layout == Layout::grid_3x2 || layout == Layout::octahedral;
}

/// Whether its direction has unit length, and its other numbers are finite and not negative.
[[nodiscard]] bool is_sound(const DirectionalLight& light);

inline bool has_ggx_ramp(const std::optional<Recipe>& recipe, Ramp ramp) {
  return recipe && recipe->lobe == Lobe::ggx && recipe->ramp == ramp;
}

}  // namespace pbrbake
