#include <fmt/format.h>
#include <fmt/ranges.h>
#include <map>

#include "core/embedded.h"
#include "core/text.h"
#include "core/wording.h"
#include "lint/map_html.h"
#include "lint/rule.h"

namespace pbrbake {
namespace {

/// With more faulty materials than this, only the worst start open.
constexpr std::size_t most_open = 10;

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

/// The file that describes it, or else the folder of its maps. It tells it from others of its name.
std::filesystem::path place_of_material(const CheckedMaterial& material) {
  const bool by_names = material.file.empty() && !material.maps.empty();
  return by_names ? material.maps[0].file.parent_path() : material.file;
}

/// The attributes by which report/filters.mjs finds a material or a file.
std::string place_attributes(const std::filesystem::path& folder, const std::string& names) {
  return fmt::format(R"(data-folder="{}" data-names="{}")", as_markup(folder.generic_string()),
                     as_markup(names));
}

std::string place_attributes(const CheckedMaterial& material) {
  std::string names = material.name + ' ' + material.file.generic_string();
  for (const MapUse& map : material.maps) names += ' ' + map.file.generic_string();
  const std::filesystem::path place = place_of_material(material);
  return place_attributes(material.file.empty() ? place : place.parent_path(), names);
}

std::string place_html(const CheckedMaterial& material) {
  return as_markup(place_of_material(material).generic_string());
}

class MaterialsHtml {
 public:
  explicit MaterialsHtml(const LintResult& result) : materials_(result.materials) {
    std::map<std::pair<std::string, std::filesystem::path>, int> seen;
    for (const CheckedMaterial& material : materials_) {
      sections_.push_back({names_.size()});
      names_.push_back(
          as_markup(numbered(material.name, ++seen[{material.name, place_of_material(material)}])));
    }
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
      std::set<std::string> rules;
      for (const Finding* finding : section.findings) {
        if (finding->standing == Standing::open) rules.insert(finding->rule);
      }
      rows += fmt::format(
          "<tr "
          "id=\"material-{}-row\"><td>{}<br><small>{}</small></td><td>{}<br><small>{}</small></"
          "td><td>{}</td></tr>\n",
          section.index, link_to(section.index), place_html(materials_[section.index]),
          section.tags(), fmt::join(rules, ", "),
          share > 0 ? three_digits(100 * share) + " %" : "");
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
      const bool open =
          !section.tags().empty() && std::cmp_less(&section - sections_.data(), most_open);
      text += fmt::format(
          "<details id=\"material-{}\" {}{}><summary>{} <small>{}{}{}{}</small>{}</summary>\n<div "
          "class=\"maps\">\n{}</div></details>\n",
          section.index, place_attributes(material), open ? " open" : "", names_[section.index],
          place_html(material), place_html(material).empty() ? "" : ", ",
          material.workflow == "none" ? "checked as a non-metal" : material.workflow + " workflow",
          density ? ", " + three_digits(*density) + " texels a metre" : "", section.tags(),
          maps_html(section));
    }
    return text;
  }

 private:
  [[nodiscard]] std::string link_to(std::size_t material) const {
    return fmt::format("<a href=\"#material-{}\">{}</a>", material, names_[material]);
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
  /// As HTML. Materials of one name in one place are numbered.
  std::vector<std::string> names_;
  std::vector<MaterialSection> sections_;
  /// By picture, the materials that have findings on it.
  std::map<std::pair<std::filesystem::path, std::string>, std::set<std::size_t>> owners_;
};

}  // namespace

std::string html_report(const LintResult& result) {
  const MaterialsHtml materials(result);
  std::string page = materials.table() + "<ul>\n";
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
    const std::string label = label_of(finding.file, finding.part);
    page += fmt::format("<p {} {}>{} {}: {}</p>\n", filter_attributes(finding),
                        place_attributes(finding.file.parent_path(), label), finding_tags(finding),
                        as_markup(label), as_markup(finding.message));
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
  return fmt::format(fmt::runtime(embedded_file("report.html")),
                     fmt::arg("style", embedded_file("report.css")),
                     fmt::arg("summary", lint_summary(result)), fmt::arg("body", page),
                     fmt::arg("script", embedded_file("filters.mjs")));
}

}  // namespace pbrbake
