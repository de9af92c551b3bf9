#include "core/report.h"
#include "core/text.h"
#include "io/colour_tags.h"
#include "lint/rule.h"
#include "project/texel_statistics.h"

namespace pbrbake {
namespace {

/// Smaller pictures are palettes and placeholders, and cost next to nothing.
constexpr int least_side = 16;
constexpr std::size_t least_costly_texels = 1024;

/// A verdict on each of a material's maps for which `fault` has a message.
template <std::string (*fault)(const MapView&, const ClassifiedMaterial&)>
Verdicts for_each_map(const ClassifiedMaterial& surface) {
  Verdicts verdicts;
  for (const auto* views : {&surface.loaded.views, &surface.loaded.others}) {
    for (const MapView& view : *views) {
      if (view.role() >= Role::mask || !view.raster || view.borrowed) continue;
      const auto has_it = [&](const Verdict& one) { return one.view->raster == view.raster; };
      if (std::ranges::any_of(verdicts, has_it)) continue;
      if (std::string message = fault(view, surface); !message.empty()) {
        verdicts.push_back(
            {.view = &view, .fires = true, .fraction = 1, .message = std::move(message)});
      }
    }
  }
  return verdicts;
}

bool is_also_colour(const MapView& view, const ClassifiedMaterial& surface) {
  return std::ranges::any_of(surface.loaded.views, [&](const MapView& other) {
    return other.raster == view.raster && is_colour(other.role());
  });
}

std::string data_imported_as_srgb(const MapView& view, const ClassifiedMaterial& surface) {
  const Map& map = *view.map;
  if (map.import.srgb != true || map.slot.channel == Channel::a || map.factor[0] == 0 ||
      view.raster->depth == Raster::Depth::floats || is_also_colour(view, surface))
    return {};
  return fmt::format("it holds {}, but is imported as sRGB: the engine reads 128 as 55",
                     view.role() == Role::normal ? "normals" : name_of(view.role()));
}

std::string profile_not_srgb(const MapView& view, const ClassifiedMaterial& /*surface*/) {
  const Raster& raster = *view.raster;
  if (!is_colour(view.role()) || raster.depth == Raster::Depth::floats) return {};
  try {
    if (means_srgb(raster.tags)) return {};
  } catch (const Error& error) {
    return fmt::format("{}, and engines take it as sRGB", error.what());
  }
  return "its colour profile is not sRGB, but engines take it as sRGB";
}

std::string size_not_multiple_of_4(const MapView& view, const ClassifiedMaterial& /*surface*/) {
  const auto [width, height] = view.size();
  if (std::min(width, height) < least_side || (width % 4 == 0 && height % 4 == 0) ||
      view.map->import.any_size)
    return {};
  return fmt::format("it is {}x{}, and blocks need a multiple of 4, such as {}x{}", width, height,
                     (width + 2) / 4 * 4, (height + 2) / 4 * 4);
}

std::string unused_alpha(const MapView& view, const ClassifiedMaterial& /*surface*/) {
  const Map& map = *view.map;
  if (!has_alpha(view.raster->channels) || view.size().texels() < least_costly_texels ||
      map.import.drops_alpha || view.raster->lossy)
    return {};
  if (is_opaque(*view.raster))
    return map.import.trims_alpha ? "" : "it has an alpha channel that is 255 throughout";
  return map.alpha_unread ? "it has an alpha channel that no material reads" : "";
}

std::string lossy_normal(const MapView& view, const ClassifiedMaterial& /*surface*/) {
  if (view.role() != Role::normal || view.size().texels() < least_costly_texels) return {};
  if (!view.raster->lossy) {
    return view.map->import.lossy ? "it is imported with a compression that is made for colour"
                                  : "";
  }
  const std::string& container = view.raster->container;
  return fmt::format("its normals are stored as {}, which is made for colour",
                     container == "jpeg"   ? "JPEG"
                     : container == "webp" ? "lossy WebP"
                                           : "BC1");
}

std::string duplicate_texture(const MapView& view, const ClassifiedMaterial& surface) {
  const auto twin = surface.loaded.twins.find(view.map->source.key());
  if (twin == surface.loaded.twins.end() || view.size().texels() < least_costly_texels ||
      is_solid(*view.raster))
    return {};
  return "it has the same texels as " + printable(twin->second.generic_string());
}

std::string role_mismatch(const MapView& view, const ClassifiedMaterial& /*surface*/) {
  const Map& map = *view.map;
  if (map.named) {
    return fmt::format(
        "its name says {}, but its texels are {}, so it was checked as that", name_of(*map.named),
        view.role() == Role::normal ? "those of a normal map" : "grey, as in a height map");
  }
  if (view.size().texels() < least_costly_texels) return {};
  const TexelStatistics seen = texel_statistics(*view.raster);
  if (view.role() == Role::normal) {
    if (seen.is_height()) return "it is used as a normal map, but its texels are grey";
    // One that is decoded too has a finding for that.
    return map.import.not_as_normals && map.import.srgb != true
               ? "it is a normal map, but is not imported as one"
               : "";
  }
  if (seen.is_normals() && !map.by_name &&
      (map.slot.channel == Channel::all || map.slot.channel == Channel::r)) {
    return fmt::format("it is used as {}, but its texels are those of a normal map",
                       name_of(view.role()));
  }
  // Red alone is how some programs save one channel.
  const bool packed = channel_count(view.role()) == 1 && map.slot.channel == Channel::all &&
                      seen.vivid > 0.5F && seen.mean[1] + seen.mean[2] > 0.05F;
  return packed ? fmt::format("it is taken as {}, but is in colour, so only its red was checked",
                              name_of(view.role()))
                : "";
}

Verdicts missing_texture(const ClassifiedMaterial& surface) {
  Verdicts verdicts;
  for (const MapView& view : surface.loaded.others) {
    const std::vector<Map>& absent = surface.loaded.material->absent;
    if (std::ranges::none_of(absent, [&](const Map& map) { return &map == view.map; })) continue;
    verdicts.push_back({.view = &view,
                        .fires = true,
                        .fraction = 1,
                        .message = fmt::format("it is the {} map, but no such file was found",
                                               name_of(view.role()))});
  }
  return verdicts;
}

constexpr auto file_rule_table = std::to_array<Rule>({
    {"data-imported-as-srgb", Severity::warning, for_each_map<data_imported_as_srgb>,
     "The engine does not decode a map of data from sRGB. A picture of which only the alpha is "
     "read "
     "passes, since alpha is never decoded.",
     "Decoding turns a half into a fifth. Surfaces get glossier, occlusion gets darker and normals "
     "lean. The other rules judge the map as it was painted.",
     "In Unity, clear sRGB (Color Texture), as `--fix` does, or set the type Normal map. In "
     "MaterialX, take the colour space off the image.",
     "If the map was tuned by eye in the engine, with the decoding on."},
    {"profile-not-srgb", Severity::warning, for_each_map<profile_not_srgb>,
     "A map of colour has no colour profile, or that of sRGB. PNG's tags of gamma and primaries "
     "count as a profile.",
     "A paint program follows the profile and an engine ignores it, so the artist has seen other "
     "colours than the game shows. The other rules judge the map as the engine reads it.",
     "Convert it to sRGB in the paint program, and export it again. If it looks right in the "
     "engine, assign sRGB instead.",
     "If your own importer follows profiles."},
    {"size-not-multiple-of-4", Severity::warning, for_each_map<size_not_multiple_of_4>,
     "A map of 16×16 or more has a width and a height that are multiples of 4, unless its import "
     "settings resize it or leave it uncompressed.",
     "BC and ETC store blocks of 4×4 texels. An engine resamples any other size, or keeps it at "
     "four to eight times the memory.",
     "Resize or pad it, best to a power of two.", "For a texture that is never compressed."},
    {"unused-alpha", Severity::warning, for_each_map<unused_alpha>,
     "A map of 32×32 or more has no alpha channel that is opaque throughout, or that its "
     "materials' "
     "files never read. Godot drops an opaque alpha by itself, and passes.",
     "Many tools choose BC3 over BC1 for any picture with alpha, which doubles its memory.",
     "Save it without alpha. In Unity, setting Alpha Source to None does as well.",
     "Where a script or a shader of your own reads the alpha, or everything becomes BC7 or ASTC."},
    {"lossy-normal", Severity::warning, for_each_map<lossy_normal>,
     "A normal map of 32×32 or more is no JPEG, lossy WebP or BC1, and Godot does not import it "
     "with a compression for colour.",
     "These keep brightness and blur colour, but a normal's direction is all in its colour. The "
     "errors show as blocks in every highlight.",
     "Export it again from its source, as PNG, and compress that to BC5. Converting the lossy file "
     "brings nothing back.",
     "For rough or distant surfaces, and where the size of a download matters more."},
    {"duplicate-texture", Severity::warning, for_each_map<duplicate_texture>,
     "No two maps of 32×32 or more in one project have the same texels. Only the files of one run "
     "are compared.",
     "Each copy is built, shipped and loaded, and a change to one misses the other.",
     "Point the materials to one file, and delete the other.",
     "For packages that are shipped apart, or copies with other import settings."},
    {"missing-texture", Severity::warning, missing_texture,
     "Every texture that a material's file names for one of its maps exists.",
     "The engine shows white or its error colour there, often only on other people's machines.",
     "Commit the file, with its .meta in Unity, or choose the texture again.",
     "For a texture that a build makes, or that is in a package that has not been fetched."},
    {"picture-not-checked", Severity::error, nullptr,
     "With `--require-checked`, every picture was checked as a map, or is excluded by the "
     "settings.",
     "A texture with an unusual name, or in a shader that lint does not know, would otherwise pass "
     "whatever it holds.",
     "Rename it, or add a pattern for it to the settings. Add sprites and icons to `exclude`.",
     "For a picture that is no map, and whose reason is worth recording."},
    {"role-mismatch", Severity::warning, for_each_map<role_mismatch>,
     "A map's texels fit its role: a normal map is not grey, no other map looks like a normal map, "
     "and a map of one channel is not in vivid colour. Unity imports a normal map as one.",
     "A file with the wrong name, or in the wrong slot, gives a wrong look that is hard to trace.",
     "Rename the file, or put it into the right slot. For a packed map, add a pattern to the "
     "settings.",
     "For a shader of your own that reads the map in another way."},
});

}  // namespace

constinit const std::span<const Rule> file_rules = file_rule_table;

}  // namespace pbrbake
