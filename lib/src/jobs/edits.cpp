#include "jobs/edits.h"

#include "codec/coverage.h"
#include "codec/losses.h"
#include "core/alpha.h"
#include "core/colour.h"
#include "io/formats/gpu_texture.h"
#include "io/linear.h"
#include "project/file_names.h"

namespace pbrbake {
namespace {

/// Smoothness or height in alpha seldom comes this close to 0.
constexpr float transparent_below = 0.01F;

bool is_cut_out(const Texture& texture, const fs::path& file, const Context& context) {
  const Image& base = texture.levels.front();
  return texture.usage == Usage::colour && has_alpha(base.channels()) &&
         coverage(base, transparent_below) < 1 && alpha_may_be_opacity(file) &&
         !(texture.glows && alpha_use(base, context).hidden_colour);
}

}  // namespace

Fields edit_fields(TextureEdits& edits) {
  ResizeOptions& size = edits.resize;
  RearrangeOptions& channels = edits.rearrange;
  return {
      field("--height N", size.height, "Height of a flat picture").by_default("in proportion"),
      field("--max-size N", size.max_size, "Scale down until no side is longer")
          .by_default("no limit"),
      field("--multiple-of N", size.multiple_of,
            "Scale each side to the nearest multiple of N, such as 4"),
      field("--power-of-two,--pow2", size.power_of_two,
            "Scale each side to the nearest power of two"),
      field("--pad", size.pad, "Reach that multiple or power by padding, and not by scaling"),
      field("--filter,--mip-filter NAME", size.filtering.filter, "For scaling, and for mips"),
      field("--border NAME", size.filtering.border, "What lies beyond a picture's edge"),
      toggle("--wrap", size.filtering.border, Border::wrap,
             "The same as --border wrap, for a picture that tiles"),
      toggle(
          "--weigh-by-alpha", edits.resize.filtering.weigh_by_alpha, std::optional(true),
          "Keep the colour under transparent texels out of the filter, as is usual for a cut-out"),
      toggle("--separate-alpha", edits.resize.filtering.weigh_by_alpha, std::optional(false),
             "Filter colour without regard to alpha, which holds something else"),
      field("--flip-rows,--flip-y", channels.flip_rows, "Turn a picture upside down"),
      field("--flip-green", channels.flip_green,
            "Turn normals from OpenGL's way to DirectX's, or back"),
      field("--swizzle RGBA", channels.swizzle,
            "What each channel becomes: r, g, b, a, 0 or 1, as in bgra or rrr1")};
}

void spare_other_maps(TextureEdits& edits, const fs::path& file, const LoadOptions& options,
                      const Context& context) {
  if (!edits.rearrange.flip_green || options.usage ||
      named_usage(file).value_or(Usage::normal) == Usage::normal)
    return;
  warn(context, "green-kept",
       "{} keeps its green, as its name is not that of a normal map.\nWith <usage>, it is flipped "
       "too.",
       file);
  edits.rearrange.flip_green = false;
}

Wanted wanted_for_edits(const TextureEdits& edits, const fs::path& file,
                        const LoadOptions& options) {
  Wanted wanted = wanted_by_name(file, options);
  wanted.separate_alpha |= edits.resize.filtering.weigh_by_alpha == false;
  if (edits.rearrange.flip_green && !named_usage(file)) wanted.likely_usage = Usage::normal;
  return wanted;
}

bool changes_places(const TextureEdits& edits) {
  const ResizeOptions& size = edits.resize;
  return edits.rearrange.flip_rows || size.width > 0 || size.height > 0 || size.max_size > 0 ||
         size.multiple_of > 1 || size.power_of_two;
}

void drop_sign(Texture& texture, const fs::path& file, const Context& context) {
  if (least_value(TextureView(texture)) == 0) return;
  Mended mended;
  for (Image& level : texture.levels) {
    const std::span<float> values = level.values();
    for (std::size_t at = 0; at < values.size(); at += level.channels()) {
      const std::span texel = values.subspan(at, level.channels());
      mended.negatives += std::ranges::min(texel) < 0 ? 1 : 0;
      for (float& value : texel) value = std::max(value, 0.0F);
    }
  }
  warn_of(mended, 0, naming(file, context));
}

void clamp_ringing(Texture& texture, const fs::path& file, const Context& context) {
  const std::optional<Role> role = named_role(file);
  if (texture.shape != Shape::flat || texture.bits != 32 ||
      (texture.usage != Usage::normal && (!role || role == Role::height || role == Role::emissive)))
    return;
  const std::span<const float> values = texture.levels.front().values();
  double excess = 0;
  float most = 0;
  for (const float value : values) {
    const float beyond = std::abs(value - std::clamp(value, 0.0F, 1.0F));
    excess += beyond;
    most = std::max(most, beyond);
  }
  if (most == 0 || most > 0.5F || excess > 0.02 * static_cast<double>(values.size())) return;
  for (Image& level : texture.levels) {
    for (float& value : level.values()) value = std::clamp(value, 0.0F, 1.0F);
  }
  warn(naming(file, context), "values-clamped",
       "its values lie up to {:.2g} outside 0 to 1, and are clamped", most);
}

void restore_depth(LoadedTexture& input, const Context& context) {
  const int depth = flattened_depth({.grading = input.grading, .grid = input.grid});
  if (depth < 2 || input.layout != Layout::flat || input.texture.levels[0].height() % depth != 0 ||
      is_grading_strip(input))
    return;
  input.texture.depth = depth;
  warn(context, "plain-volume", "the output is a plain volume, without {}",
       input.grid ? "the input's grid" : "the depths of the grading");
}

Texture edited(Texture texture, const fs::path& file, TextureEdits& edits, bool gets_mips,
               const Context& context) {
  const bool normals = texture.usage == Usage::normal;
  RearrangeOptions channels = edits.rearrange;
  if (normals) channels.swizzle.clear();
  texture = rearrange(std::move(texture), channels);
  std::optional<bool>& weigh = edits.resize.filtering.weigh_by_alpha;
  if (!weigh) weigh = is_cut_out(texture, file, context);
  const Extent before = extent_of(texture);
  texture = resize(std::move(texture), edits.resize, context);
  const Extent after = extent_of(texture);
  const bool filters = gets_mips || before.width != after.width || before.height != after.height;
  if (edits.resize.filtering.filter != MipFilter::box &&
      (!filters || texture.shape != Shape::flat)) {
    warn(context, "no-effect", "<filter> changes nothing, as {}",
         filters ? "a cube or a panorama is averaged by solid angle"
                 : "the input keeps its size and its levels");
  }
  return texture;
}

void check_lights_follow(const std::vector<DirectionalLight>& lights, const TextureEdits& edits) {
  if (!lights.empty() && (changes_colours(edits) || edits.rearrange.flip_rows)) {
    fail(Fault::unsuitable_input,
         "the input's lights cannot follow a flip or a swizzle.\nExtract them after that.");
  }
}

Texture swizzle_normals(Texture texture, const TextureEdits& edits) {
  if (texture.usage != Usage::normal) return texture;
  return rearrange(std::move(texture), {.swizzle = edits.rearrange.swizzle});
}

}  // namespace pbrbake
