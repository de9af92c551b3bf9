#include "lint/map_html.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base64.h"
#include "core/text.h"
#include "core/wording.h"
#include "lint/pictures.h"

namespace pbrbake {
namespace {

std::string css_colour(Mark mark) {
  return fmt::format("rgb({})", fmt::join(mark_colours[static_cast<int>(mark)], ","));
}

/// Bars over the codes from 0 to 255, with what a range rule forbids shaded.
std::string histogram_svg(const std::vector<float>& shares,
                          const std::vector<const Finding*>& findings) {
  constexpr double height = 50;
  std::string svg = R"(<svg viewBox="0 0 256 64" role="img" aria-label="histogram">)";
  for (const Finding* finding : findings) {
    const bool dark = finding->worst < finding->allowed[0];
    if (!is_among(finding->rule,
                  "albedo-too-dark albedo-too-bright metal-too-dark specular-too-low"))
      continue;
    const double left = dark ? 0 : finding->allowed[1] + 1;
    svg += fmt::format(R"(<rect x="{}" width="{}" height="{}" fill="{}" opacity=".45"/>)", left,
                       dark ? finding->allowed[0] : 256 - left, height,
                       css_colour(finding->rule == "metal-too-dark" ? Mark::dark_metal
                                  : dark                            ? Mark::too_dark
                                                                    : Mark::too_bright));
  }
  const double tallest = std::max(std::ranges::max(shares), 1e-6F);
  svg += fmt::format(R"(<path opacity=".7" d="M0 {})", height + 1);
  // Roots, so that a few per cent show beside a spike.
  for (const float share : shares) {
    svg +=
        fmt::format("V{:.0f}h{}", height * (1 - std::sqrt(share / tallest)), 256 / shares.size());
  }
  return svg +
         fmt::format(
             R"(V{}z"/><text y="62">0</text><text x="128" y="62" text-anchor="middle">128</text>)"
             R"(<text x="256" y="62" text-anchor="end">255</text></svg>)",
             height + 1);
}

/// A ring around a finding's worst texel, over a picture that is centred in its square.
std::string ring_html(const Finding& finding, const MapPreview& preview) {
  if (!finding.at) return "";
  const double scale = 1.0 * preview_side / std::max(preview.width, preview.height);
  const auto place = [&](int texel, int size) {
    return preview_side / 2.0 + (texel + 0.5 - size / 2.0) * scale;
  };
  return fmt::format(
      R"(<i class="worst" title="The worst texel of {}" style="left: {:.0f}px; top: {:.0f}px"></i>)",
      finding.rule, place((*finding.at)[0], preview.width),
      place((*finding.at)[1], preview.height));
}

std::string overlay_html(const MapPreview::Overlay& overlay, const std::string& ring) {
  constexpr std::array meanings = {"", "Too dark", "Too bright", "At fault",
                                   "Too dark for a metal"};
  return fmt::format(
      R"(<figure><img alt="overlay" src="data:image/png;base64,{}">{}<figcaption><span class="key" style="background: {}"></span>{}.{}</figcaption></figure>)",
      to_base64(overlay.png), ring, css_colour(overlay.mark),
      meanings.at(static_cast<std::size_t>(overlay.mark)),
      ring.empty() ? "" : " The ring marks the worst.");
}

std::string_view state_of(const Finding& finding) {
  return finding.standing == Standing::open ? name_of(finding.severity) : name_of(finding.standing);
}

}  // namespace

std::string filter_attributes(const Finding& finding) {
  return fmt::format(R"(data-severity="{}" data-rule="{}")", state_of(finding), finding.rule);
}

std::string finding_tags(const Finding& finding) {
  return fmt::format(R"(<span class="tag {0}">{0}</span> <a href="#{1}">{1}</a>)",
                     state_of(finding), finding.rule);
}

std::string map_html(const MapUse& map, const std::vector<const Finding*>& findings,
                     const std::string& footer) {
  const MapPreview* preview = map.preview.get();
  const std::string title = fmt::format(
      "<h3>{}</h3><small>{}{}</small>", map.role, as_markup(label_of(map.file, map.part)),
      preview != nullptr ? fmt::format(", {}×{}", preview->width, preview->height) : "");
  std::string text;
  std::string rings;
  for (const Finding* finding : findings) {
    std::string figure;
    if (preview != nullptr && preview->overlays.contains(finding->rule)) {
      figure = overlay_html(preview->overlays.at(finding->rule), ring_html(*finding, *preview));
    } else if (preview != nullptr) {
      rings += ring_html(*finding, *preview);
    }
    text += fmt::format(
        R"(<div class="finding" {}><p>{}<br>{}.{}</p>{}</div>)", filter_attributes(*finding),
        finding_tags(*finding), as_markup(finding->message),
        finding->reason.empty() ? "" : "<br>Waived: " + as_markup(finding->reason), figure);
  }
  const std::string picture =
      preview == nullptr
          ? ""
          : fmt::format(R"(<figure><img alt="{}" src="data:image/jpeg;base64,{}">{}{}</figure>)",
                        map.role, to_base64(preview->picture), rings,
                        histogram_svg(preview->histogram, findings));
  if (findings.empty())
    return fmt::format("<div class=\"map\">{}{}{}</div>\n", title, picture, footer);
  return fmt::format(
      "<div class=\"map faulty\"><div class=\"title\">{}</div><div "
      "class=\"findings\">{}{}</div>{}</div>\n",
      title, text, footer, picture);
}

}  // namespace pbrbake
