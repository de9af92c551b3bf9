#include <fmt/format.h>
#include <fmt/ranges.h>
#include <map>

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
table { border-collapse: collapse; width: 100%; margin: 1rem 0; }
th, td { text-align: left; padding: .3rem .6rem .3rem 0; border-top: 1px solid var(--line); }
@media (max-width: 48rem) { .map.faulty > div:last-child { order: -1; } }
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

/// `elsewhere` links to the materials that have the other findings on its picture.
std::string map_html(const MapUse& map, const std::vector<const Finding*>& findings,
                     const std::string& elsewhere) {
  const std::string title = fmt::format(
      "<h3>{}</h3><small>{}{}</small>", map.role, as_markup(label_of(map.file, map.part)),
      map.preview ? fmt::format(", {}×{}", map.preview->width, map.preview->height) : "");
  std::string figures;
  if (const MapPreview* preview = map.preview.get()) {
    figures = fmt::format(R"(<figure><img alt="{}" src="data:image/jpeg;base64,{}">{}</figure>)",
                          map.role, to_base64(preview->picture),
                          histogram_svg(preview->histogram, findings));
    if (!preview->overlay.empty() && !findings.empty()) {
      figures += fmt::format(
          R"(<figure><img alt="overlay" src="data:image/png;base64,{}"><figcaption>Where it is out of range</figcaption></figure>)",
          to_base64(preview->overlay));
    }
  }
  if (findings.empty())
    return fmt::format("<div class=\"map\">{}{}{}</div>\n", figures, title, elsewhere);
  std::string text;
  for (const Finding* finding : findings) {
    text +=
        fmt::format(R"(<p><span class="tag {0}">{0}</span> <a href="#{1}">{1}</a><br>{2}.{3}</p>)",
                    finding->standing == Standing::open ? name_of(finding->severity)
                                                        : name_of(finding->standing),
                    finding->rule, as_markup(finding->message),
                    finding->reason.empty() ? "" : "<br>Waived: " + as_markup(finding->reason));
  }
  return fmt::format("<div class=\"map faulty\">{}<div>{}{}</div></div>\n", figures, title,
                     text + elsewhere);
}

/// A material with the findings that are reported for it.
struct MaterialSection {
  std::size_t index;
  std::vector<const Finding*> findings{};
  /// Of its open findings: the errors and the warnings, and the largest share of texels in each.
  std::array<int, 2> counts{};
  std::array<double, 2> shares{};

  void add(const Finding& finding) {
    findings.push_back(&finding);
    if (finding.standing != Standing::open) return;
    const int kind = finding.severity == Severity::error ? 0 : 1;
    ++counts.at(kind);
    shares.at(kind) = std::max(shares.at(kind), finding.fraction);
  }
  [[nodiscard]] auto weight() const {
    return std::tuple(counts[0] > 0, shares[0], counts[0], counts[1] > 0, shares[1], counts[1]);
  }
  [[nodiscard]] std::string tags() const {
    std::string text;
    for (const auto& [count, kind] : {std::pair{counts[0], "error"}, {counts[1], "warning"}}) {
      if (count > 0)
        text += fmt::format(R"( <span class="tag {}">{}</span>)", kind, counted(count, kind));
    }
    return text;
  }
};

/// What tells it from others of its name.
std::string place_html(const CheckedMaterial& material) {
  const bool by_names = material.file.empty() && !material.maps.empty();
  return as_markup(
      (by_names ? material.maps[0].file.parent_path() : material.file).generic_string());
}

class MaterialsHtml {
 public:
  explicit MaterialsHtml(const LintResult& result) : materials_(result.materials) {
    for (std::size_t i = 0; i < materials_.size(); ++i) sections_.push_back({i});
    for (const Finding& finding : result.findings) {
      const std::optional<std::size_t> owner = finding.material_index;
      if (!owner) continue;
      sections_.at(*owner).add(finding);
      owners_[{finding.file, finding.part}].insert(*owner);
    }
    std::ranges::stable_sort(sections_, std::greater(), &MaterialSection::weight);
  }

  /// Of those with open findings, the worst first.
  [[nodiscard]] std::string table() const {
    std::string rows;
    for (const MaterialSection& section : sections_) {
      if (section.tags().empty()) break;
      const double share = section.shares.at(section.counts[0] > 0 ? 0 : 1);
      rows += fmt::format("<tr><td>{}<br><small>{}</small></td><td>{}</td><td>{}</td></tr>\n",
                          link_to(section.index), place_html(materials_[section.index]),
                          section.tags(), share > 0 ? three_digits(100 * share) + " %" : "");
    }
    return rows.empty() ? ""
                        : "<table>\n<tr><th>Material</th><th>Findings</th><th>Texels</th></tr>\n" +
                              rows + "</table>\n";
  }

  [[nodiscard]] std::string details() const {
    std::string text;
    for (const MaterialSection& section : sections_) {
      const CheckedMaterial& material = materials_[section.index];
      const std::optional<double> density = material.texel_density;
      text += fmt::format(
          "<details id=\"material-{}\"{}><summary>{} <small>{}, {}{}</small>{}</summary>\n<div "
          "class=\"maps\">\n{}</div></details>\n",
          section.index, section.tags().empty() ? "" : " open", as_markup(material.name),
          place_html(material),
          material.workflow == "none" ? "checked as a non-metal" : material.workflow + " workflow",
          density ? ", " + three_digits(*density) + " texels a metre" : "", section.tags(),
          maps_html(section));
    }
    return text;
  }

 private:
  [[nodiscard]] std::string link_to(std::size_t material) const {
    return fmt::format("<a href=\"#material-{}\">{}</a>", material,
                       as_markup(materials_[material].name));
  }

  [[nodiscard]] std::string links_to_others(const MapUse& map, std::size_t own) const {
    const auto owners = owners_.find({map.file, map.part});
    if (owners == owners_.end()) return "";
    std::vector<std::string> links;
    for (const std::size_t other : owners->second) {
      if (other != own) links.push_back(link_to(other));
    }
    return links.empty()
               ? ""
               : fmt::format("<p>This picture has findings under {}.</p>", fmt::join(links, ", "));
  }

  [[nodiscard]] std::string maps_html(const MaterialSection& section) const {
    std::string faulty;
    std::string sound;
    std::vector<const Finding*> rest = section.findings;
    for (const MapUse& map : materials_[section.index].maps) {
      const auto own = std::ranges::stable_partition(rest, [&](const Finding* finding) {
        return finding->role != map.role || finding->part != map.part || finding->file != map.file;
      });
      (own.empty() ? sound : faulty) +=
          map_html(map, {own.begin(), own.end()}, links_to_others(map, section.index));
      rest.erase(own.begin(), own.end());
    }
    // These are about maps that are missing or that it does not use.
    for (const Finding* finding : rest)
      faulty += map_html({finding->file, finding->part, finding->role}, {finding}, "");
    return faulty + sound;
  }

  const std::vector<CheckedMaterial>& materials_;
  std::vector<MaterialSection> sections_;
  /// By picture, the materials that have findings on it.
  std::map<std::pair<std::filesystem::path, std::string>, std::set<std::size_t>> owners_;
};

}  // namespace

std::string html_report(const LintResult& result) {
  const MaterialsHtml materials(result);
  std::string page = fmt::format("{}<h1>pbrbake lint</h1>\n<p>{}.</p>\n{}<p>Overlays:", head,
                                 lint_summary(result), materials.table());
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
    if (finding.material_index || finding.standing != Standing::open) continue;
    page +=
        fmt::format("<p><span class=\"tag {0}\">{0}</span> <a href=\"#{1}\">{1}</a> {2}: {3}</p>\n",
                    name_of(finding.severity), finding.rule,
                    as_markup(label_of(finding.file, finding.part)), as_markup(finding.message));
  }

  page += materials.details();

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
