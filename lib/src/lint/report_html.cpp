#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base64.h"
#include "core/text.h"
#include "core/wording.h"
#include "lint/pictures.h"
#include "lint/reports.h"

namespace pbrbake {
namespace {

constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="pbrbake">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>pbrbake lint</title>
<style>
:root { color-scheme: light dark; --line: #8885; --faint: #8882; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 74rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { margin-bottom: 0; }
h3 { margin: 0; font-size: 1rem; }
details { border-top: 1px solid var(--line); padding: .6rem 0; }
summary { cursor: pointer; font-size: 1.15rem; font-weight: 600; }
small, figcaption { opacity: .75; font-weight: 400; font-size: .85rem; }
.maps { display: flex; flex-wrap: wrap; gap: 1rem; margin: .8rem 0; }
.map { background: var(--faint); border-radius: 6px; padding: .8rem; width: 256px; }
.map.faulty { flex: 0 0 100%; box-sizing: border-box; display: flex; flex-wrap: wrap; gap: 1rem; }
.map.faulty > div:last-child { flex: 1 1 18rem; }
figure { margin: 0; width: 256px; }
img { display: block; width: 256px; height: 256px; object-fit: contain; image-rendering: pixelated; }
svg { display: block; width: 256px; height: 64px; margin-top: .5rem; fill: currentColor; }
svg text { font-size: 10px; }
.tag { border-radius: 4px; padding: 0 .4em; font-size: .85rem; font-weight: 600; background: var(--line); white-space: nowrap; }
.tag.error { background: #b3261e; color: #fff; }
.tag.warning { background: #f0e442; color: #000; }
.key { display: inline-block; width: .9em; height: .9em; margin: 0 .3em 0 1em; vertical-align: -.1em; }
</style>
</head>
<body>
)";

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
                       css_colour(dark ? Mark::too_dark : Mark::too_bright));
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

std::string map_html(const MapUse& map, const std::vector<const Finding*>& findings) {
  const std::string title = fmt::format(
      "<h3>{}</h3><small>{}{}</small>", map.role, as_markup(label_of(map.file, map.part)),
      map.preview ? fmt::format(", {}×{}", map.preview->width, map.preview->height) : "");
  std::string figures;
  if (const MapPreview* preview = map.preview.get()) {
    figures = fmt::format(R"(<figure><img alt="{}" src="data:image/jpeg;base64,{}">{}</figure>)",
                          map.role, to_base64(preview->picture),
                          histogram_svg(preview->histogram, findings));
    if (!preview->overlay.empty()) {
      figures += fmt::format(
          R"(<figure><img alt="overlay" src="data:image/png;base64,{}"><figcaption>Where it is out of range</figcaption></figure>)",
          to_base64(preview->overlay));
    }
  }
  if (findings.empty()) return fmt::format("<div class=\"map\">{}{}</div>\n", figures, title);
  std::string text;
  for (const Finding* finding : findings) {
    text +=
        fmt::format(R"(<p><span class="tag {0}">{0}</span> <a href="#{1}">{1}</a><br>{2}.{3}</p>)",
                    finding->standing == Standing::open ? name_of(finding->severity)
                                                        : name_of(finding->standing),
                    finding->rule, as_markup(finding->message),
                    finding->reason.empty() ? "" : "<br>Waived: " + as_markup(finding->reason));
  }
  return fmt::format("<div class=\"map faulty\">{}<div>{}{}</div></div>\n", figures, title, text);
}

/// With the weight of its open findings, by which the page is ordered.
std::pair<std::array<int, 2>, std::string> material_html(const CheckedMaterial& material,
                                                         const std::vector<Finding>& all) {
  std::string faulty;
  std::string sound;
  std::array<int, 2> counts{};
  for (const MapUse& map : material.maps) {
    std::vector<const Finding*> findings;
    for (const Finding& finding : all) {
      if (finding.role != map.role || finding.part != map.part ||
          finding.file.native() != map.file.native())
        continue;
      findings.push_back(&finding);
      if (finding.standing == Standing::open) ++counts[finding.severity == Severity::error ? 0 : 1];
    }
    (findings.empty() ? sound : faulty) += map_html(map, findings);
  }
  std::string tags;
  for (const auto& [count, kind] : {std::pair{counts[0], "error"}, {counts[1], "warning"}}) {
    if (count > 0)
      tags += fmt::format(R"( <span class="tag {}">{}</span>)", kind, counted(count, kind));
  }
  return {counts, fmt::format("<details{}><summary>{} <small>{}{}</small>{}</summary>\n<div "
                              "class=\"maps\">\n{}{}</div></details>\n",
                              tags.empty() ? "" : " open", as_markup(material.name),
                              material.workflow == "none" ? "checked as a non-metal"
                                                          : material.workflow + " workflow",
                              material.texel_density
                                  ? ", " + three_digits(*material.texel_density) + " texels a metre"
                                  : "",
                              tags, faulty, sound)};
}

}  // namespace

std::string html_report(const LintResult& result) {
  std::string page =
      fmt::format("{}<h1>pbrbake lint</h1>\n<p>{}.</p>\n<p>Overlays:", head, lint_summary(result));
  for (const auto& [mark, meaning] : {std::pair{Mark::too_dark, "too dark"},
                                      {Mark::too_bright, "too bright"},
                                      {Mark::other, "between ranges, or not finite"}}) {
    page += fmt::format(R"(<span class="key" style="background: {}"></span>{})", css_colour(mark),
                        meaning);
  }
  page += "</p>\n<ul>\n";
  for (const std::string& line : findings_by_rule(result)) {
    const std::size_t colon = line.find(':');
    page += fmt::format("<li><a href=\"#{0}\">{0}</a>{1}</li>\n", line.substr(0, colon),
                        line.substr(colon));
  }
  page += "</ul>\n";
  for (const auto& [tag, files] :
       {std::pair{R"(<span class="tag error">cannot be read</span>)", &result.unreadable},
        {R"(<span class="tag">not checked</span>)", &result.skipped}}) {
    for (const auto& [file, reason, cause] : *files) {
      if (!result.unrelated.contains(file)) {
        page += fmt::format("<p>{} {}: {}</p>\n", tag, as_markup(file.generic_string()),
                            as_markup(reason));
      }
    }
  }

  for (const Finding& finding : result.findings) {
    if (!finding.role.empty() || finding.standing != Standing::open) continue;
    page +=
        fmt::format("<p><span class=\"tag {0}\">{0}</span> <a href=\"#{1}\">{1}</a> {2}: {3}</p>\n",
                    name_of(finding.severity), finding.rule,
                    as_markup(label_of(finding.file, finding.part)), as_markup(finding.message));
  }

  std::vector<std::pair<std::array<int, 2>, std::string>> sections;
  sections.reserve(result.materials.size());
  for (const CheckedMaterial& material : result.materials)
    sections.push_back(material_html(material, result.findings));
  std::ranges::stable_sort(sections, std::greater(),
                           [](const auto& section) { return section.first; });
  for (const auto& section : sections) page += section.second;

  if (!result.findings.empty()) page += "<h2>Rules</h2>\n";
  for (const Rule& rule : all_rules()) {
    if (std::ranges::count(result.findings, rule.name, &Finding::rule) == 0) continue;
    page += fmt::format(
        "<h3 id=\"{0}\">{0}</h3>\n<p>{1}<br><b>To mend it:</b> {2}<br><b>To waive it:</b> "
        "{3}</p>\n",
        rule.name, as_markup(rule.why), as_markup(rule.mend), as_markup(rule.waive));
  }
  return page + "</body>\n</html>\n";
}

}  // namespace pbrbake
