#include "io/meaning.h"

#include "core/alpha.h"
#include "core/report.h"
#include "sphere/layout.h"
#include "sphere/layout_evidence.h"
#include "sphere/normals.h"
#include "sphere/seams.h"

namespace pbrbake {
namespace {

const HdrInBytes* encoding_of(const Decoded& decoded, const Wanted& wanted) {
  if (const HdrInBytes* chosen = hdr_in_bytes(wanted.transfer)) return chosen;
  const Record& record = decoded.tags.record;
  return record && decoded.levels.front().channels() == 4 ? hdr_in_bytes(record->transfer)
                                                          : nullptr;
}

/// Set if the user or the file says it.
std::optional<Layout> stated_layout(const FileTags& tags, const Wanted& wanted) {
  if (wanted.layout) return wanted.layout;
  if (tags.cube) return Layout::vstrip;
  if (tags.layers > 0 || tags.depth > 0 || !wanted.detect_layout) return Layout::flat;
  if (tags.record && tags.record->layout) return tags.record->layout;
  if (wanted.usage.value_or(Usage::colour) != Usage::colour) return Layout::flat;
  // A panorama that was compressed as a picture says that it is flat.
  if (tags.record && tags.record->flat && !(wanted.needs_environment && !tags.record->bake))
    return Layout::flat;
  return tags.panorama ? std::optional(Layout::panorama) : std::nullopt;
}

/// Whether a picture that has the proportions of `layout` is a plain one.
bool is_plain_picture(const Decoded& decoded, Layout layout, const Meaning& meaning,
                      const Context& context) {
  const Image& base = decoded.levels.front();
  if (const Record& record = decoded.tags.record; record && !record->wet) return false;
  if (!looks_like_layout(base, layout)) return true;
  if (layout == Layout::hstrip || layout == Layout::vstrip) {
    // Such as the frames of an animation.
    const std::optional<BrokenSeams> seams = find_broken_seams(faces_from_layout(base, layout));
    if (seams && seams->cure.empty()) return true;
  }
  if (meaning.encoding != nullptr || meaning.alpha == Alpha::none) return false;
  const AlphaUse use = alpha_use(base, context);
  return use.translucent && use.visible && !use.bright && !has_outline_of(base, layout);
}

Layout guess_layout(const Decoded& decoded, const Wanted& wanted, const Meaning& meaning,
                    const Context& context) {
  const Image& base = decoded.levels.front();
  const bool in_codes = decoded.stored.integer_range > 0 && !decoded.tags.gain_map;
  // An HDR panorama may well be called old_metal or the like.
  const bool named_as_map =
      !wanted.usage && !decoded.tags.record && meaning.encoding == nullptr &&
      (wanted.likely_usage == Usage::normal || (wanted.likely_usage == Usage::data && in_codes));
  const Layout layout = detect_layout(base.width(), base.height());
  if (layout == Layout::flat || named_as_map ||
      (!wanted.likely_environment && is_plain_picture(decoded, layout, meaning, context)))
    return Layout::flat;
  if (!unused_cells_are_blank(base, layout)) {
    if (!wanted.likely_environment) return Layout::flat;
    doubt_layout(
        phrase(
            "its proportions make it a cross, but the corners that a cross drops are not blank.\n"
            "Pass <layout={}>, <layout=panorama> or <layout=flat> to say what it is.",
            name_of(layout)),
        wanted, context);
    return layout;
  }
  const std::optional<Layout> kind = layout == Layout::vcross ? vertical_cross_kind(base) : layout;
  if (!kind) {
    warn(context, "cross-orientation-guessed",
         "its seams do not show which way up -Z is, so that is taken as turned by 180 "
         "degrees.\nPass <layout=vcross> or <layout=vcross-upright> to say.");
  }
  return kind.value_or(layout);
}

Usage guess_usage(const Decoded& decoded, const Wanted& wanted, const Meaning& meaning) {
  if (meaning.encoding != nullptr) return Usage::colour;
  const std::optional<Packing>& packing = decoded.stored.packing;
  const Usage of_format = packing ? packing->codec->usage : Usage::colour;
  const auto normals_or_data = [&] {
    return wanted.likely_usage == Usage::normal || can_be_normals(decoded.levels.front()) ||
                   has_signed_normals(decoded)
               ? Usage::normal
               : Usage::data;
  };
  if (of_format != Usage::colour) return of_format == Usage::normal ? normals_or_data() : of_format;
  if (meaning.layout != Layout::flat) return Usage::colour;
  if (wanted.likely_usage != Usage::colour) return wanted.likely_usage;
  if (wanted.two_channels) return normals_or_data();
  // Integers that are not sRGB would be spoilt by storing them as sRGB.
  const bool linear = wanted.transfer ? *wanted.transfer == Transfer::linear
                                      : decoded.tags.colour.curve == linear_curve;
  return linear && decoded.stored.integer_range > 0 ? Usage::data : Usage::colour;
}

/// In RGBM and its like, alpha varies and is seldom 0 or 1, and the colour is scaled up to make the
/// most of its codes. A sky with holes is mostly clear or opaque.
bool looks_like_hdr_in_bytes(const Image& image) {
  if (image.channels() != 4) return false;
  const std::span<const float> values = image.values();
  std::size_t count = 0;
  // Each face of a strip may have an opacity of its own.
  const std::size_t face = std::size_t{4} * image.width() * image.width();
  bool varies = false;
  for (std::size_t at = 0; at < values.size(); at += 4) {
    const Float4 texel = load4(&values[at]);
    count += texel[3] > 0 && texel[3] < nearly_opaque && max3(texel) >= 0.5F ? 1 : 0;
    varies |= at % face != 0 && texel[3] != values[at - 1];
  }
  return varies && 4 * count > 3 * values.size() / 4;
}

/// An environment is light first. Where its alpha cannot be that light's transparency, or is not
/// wanted, its colour is taken as it is stored.
Alpha guess_alpha_of_environment(const Decoded& decoded, const Wanted& wanted,
                                 const Meaning& meaning, const Context& context) {
  const Image& base = decoded.levels.front();
  if (!wanted.keep_alpha) {
    if (wanted.likely_environment && decoded.stored.integer_range > 0 && !wanted.transfer &&
        looks_like_hdr_in_bytes(base)) {
      fail(Fault::ambiguous_input,
           "its alpha seems to hold part of its light.\nIf it is RGBM, RGBE or their like, "
           "<transfer> decodes that. Otherwise, pass <alpha=none>.");
    }
    return Alpha::straight;
  }
  const AlphaUse use = alpha_use(base, context);
  // One of six faces may well be all clear.
  const bool blank = !use.visible && meaning.layout != Layout::faces;
  if (!blank && !(meaning.alpha == Alpha::premultiplied && use.hidden_colour)) return meaning.alpha;
  warn(context, "alpha-dropped",
       "its alpha is dropped, since it is 0 where the environment has light.\n<alpha=straight> "
       "keeps it.");
  return Alpha::none;
}

}  // namespace

Meaning meaning_of(const Decoded& decoded, const Wanted& wanted, const Context& context) {
  const FileTags& tags = decoded.tags;
  Meaning meaning{.alpha = wanted.alpha.value_or(tags.alpha),
                  .encoding = encoding_of(decoded, wanted)};
  const std::optional<Layout> layout = stated_layout(tags, wanted);
  meaning.layout = layout ? *layout : guess_layout(decoded, wanted, meaning, context);
  if (!layout) meaning.guessed.emplace_back("layout");

  const std::optional<Usage> usage =
      wanted.usage || !tags.record ? wanted.usage : tags.record->usage;
  meaning.usage = usage ? *usage : guess_usage(decoded, wanted, meaning);
  if (!usage) meaning.guessed.emplace_back("usage");
  meaning.signed_normals = meaning.usage == Usage::normal && has_signed_normals(decoded);

  if (meaning.encoding != nullptr || !has_alpha(decoded.levels.front().channels())) {
    meaning.alpha = Alpha::straight;
  } else if (!wanted.alpha && meaning.alpha != Alpha::none) {
    if (tags.alpha_by_convention && (wanted.separate_alpha || meaning.usage != Usage::colour))
      meaning.alpha = Alpha::straight;
    if (meaning.layout != Layout::flat && !wanted.as_stored)
      meaning.alpha = guess_alpha_of_environment(decoded, wanted, meaning, context);
    if (tags.alpha_by_convention || meaning.alpha != tags.alpha)
      meaning.guessed.emplace_back("alpha");
  }
  return meaning;
}

void doubt_layout(const std::string& finding, const LoadOptions& options, const Context& context) {
  if (!options.salvage && !options.as_stored) fail(Fault::ambiguous_input, "{}", finding);
  warn(context, "doubtful-layout", "{}", finding);
}

bool is_multiplied(const Decoded& decoded, Usage usage) {
  return decoded.tags.alpha == Alpha::premultiplied &&
         has_alpha(decoded.levels.front().channels()) &&
         (usage == Usage::colour || !decoded.tags.alpha_by_convention);
}

bool has_signed_normals(const Decoded& decoded) {
  const Image& image = decoded.levels.front();
  if (decoded.stored.integer_range > 0 || image.channels() < 3) return false;
  // Which way gives them unit length?
  const auto flaw = [](Float4 n) { return std::min(1.0F, std::abs(dot3(n, n) - 1)); };
  double as_signed = 0;
  double as_packed = 0;
  for (int y = 0; y < image.height(); y += 1 + image.height() / 61) {
    for (int x = 0; x < image.width(); x += 1 + image.width() / 61) {
      as_signed += flaw(load_rgba(image, x, y));
      as_packed += flaw(2 * load_rgba(image, x, y) - 1);
    }
  }
  return as_signed < 0.25 * as_packed;
}

}  // namespace pbrbake
