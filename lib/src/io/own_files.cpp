// Editors keep the record in a picture, but none of them lays out and compresses a file just as
// pbrbake does. So a picture is our own if writing its texels again gives the same bytes. The
// writers of DDS and KTX make their headers anew, so there the record is enough.

#include "io/own_files.h"

#include "codec/half.h"
#include "core/report.h"
#include "io/formats/formats.h"
#include "io/json_text.h"
#include "io/output_names.h"

namespace pbrbake {
namespace {

bool is_own_texture(const Container& container, const InputFile& file) {
  const std::string_view content = as_text(file.bytes());
  if (container.is(".png") || container.is(".tga")) {
    const auto write = container.is(".png") ? png_from_raster : tga_from_raster;
    const Raster raster = container.read_raster(file.bytes(), {});
    return write(raster, container.record_in(file.bytes(), {})) == content ||
           write(raster, FileRecord{.wet = true}) == content;
  }
  if (container.read == nullptr || container.extensions.empty()) return false;
  const Decoded decoded = container.read(file, {});
  if (container.holds_cubes()) return decoded.tags.record.has_value();
  const Storage storage{
      .format = decoded.stored.largest == max_half ? TexelFormat::rgba16f : TexelFormat::rgba32f,
      .keeps_sign = true};
  return has_content(
      file.path(),
      container.write_picture({decoded.levels.front(), storage, decoded.tags.record}).parts());
}

bool is_own_model(Bytes content) {
  if (as_text(content).starts_with("glTF")) {
    const auto [magic, version, length, json_bytes, type] =
        take<std::array<std::uint32_t, 5>>(content);
    content = take_bytes(content, json_bytes);
  }
  return parse_json(as_text(content)).at("asset").value("generator", "") == own_generator;
}

/// Harmonics, reports and their like, which nobody types.
bool is_own_table(std::string_view text) {
  if (!text.starts_with('{')) return false;
  const auto json = parse_json<nlohmann::json>(text);
  constexpr auto keys =
      std::to_array<const char*>({"coefficients", "weights", "splashes", "sprites", "findings"});
  return json.contains("version") &&
         std::ranges::any_of(keys, [&](const char* key) { return json.contains(key); });
}

}  // namespace

bool is_own_file(const std::filesystem::path& file) {
  try {
    const InputFile input(file, {});
    if (const Container* container = recognise_container(input.bytes()))
      return is_own_texture(*container, input);
    const std::string_view text = as_text(input.bytes());
    if (text.starts_with("<!")) {
      return text.substr(0, 1024).find(R"(<meta name="generator" content="pbrbake">)") !=
             std::string_view::npos;
    }
    return text.starts_with("glTF") || extension_of(file) == ".gltf" ? is_own_model(input.bytes())
                                                                     : is_own_table(text);
  } catch (const std::exception&) {
    return false;
  }
}

bool remove_leftover(OutputFiles& files, const std::filesystem::path& file,
                     const Context& context) {
  if (std::error_code ignored; !is_regular_file(file, ignored)) return false;
  if (is_own_file(file) && files.remove(file)) {
    warn(naming(file, context), "leftover-removed", "removed, as left over from an earlier run");
  } else {
    warn(naming(file, context), "leftover-file",
         "it is no output of this run.\nIt stays, as it may be someone's work.");
  }
  return true;
}

}  // namespace pbrbake
