#include "support/materials.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/colour.h"
#include "support/scenes.h"

namespace pbrbake::test {

void Studio::paint(const std::string& name, const Painter& painter, int size) const {
  Image image(size, size, 4);
  bool opaque = true;
  for (int y = 0; y < size; ++y) {
    for (int x = 0; x < size; ++x) {
      const auto [red, green, blue, alpha] = painter(x, y);
      opaque &= alpha == 255;
      std::ranges::transform(std::array{red, green, blue, alpha}, image.texel(x, y),
                             [](double code) { return static_cast<float>(code / 255); });
    }
  }
  save(*this / name, as_data(opaque ? channels_of(image, 3) : std::move(image)),
       {.encoding = {.clip = true}});
}

void Studio::fill(const std::string& name, Codes codes, int size) const {
  paint(name, [&](int, int) { return codes; }, size);
}

void Studio::spot(const std::string& name, Codes usual, Codes odd, int count) const {
  paint(name, [&](int x, int y) { return 20 * y + x < count ? odd : usual; });
}

std::array<double, 4> Studio::codes(const std::string& name, int x, int y) const {
  const Image image = load_with_oiiotool(name);
  const Float4 texel = load_rgba(image, x, y) * 255;
  return {std::round(texel[0]), std::round(texel[1]), std::round(texel[2]), std::round(texel[3])};
}

LintResult Studio::lint_of(MaterialSources sources, LintOptions options,
                           const Context& context) const {
  if (sources.paths.empty() && sources.maps.empty()) sources.paths = {"."};
  for (std::filesystem::path& path : sources.paths) path = *this / path.string();
  for (MapChoice& map : sources.maps) map.file = *this / map.file.name().string();
  for (auto* path : {&sources.settings, &options.baseline, &options.write_baseline,
                     &options.fix_folder, &options.overlay_folder}) {
    if (*path) *path = *this / (*path)->string();
  }
  return pbrbake::lint(sources, options, context);
}

std::string Studio::faults_of(const MaterialSources& sources, const LintOptions& options) const {
  const LintResult result = lint_of(sources, options);
  std::vector<std::string> all;
  for (const Finding& finding : result.findings) {
    if (finding.standing == Standing::open)
      all.push_back(fmt::format("{} {}", name_of(finding.severity), finding.rule));
  }
  for (const auto& [file, reason, cause] : result.unreadable)
    all.push_back("unreadable " + file.filename().string());
  return fmt::to_string(fmt::join(all, ", "));
}

Finding finding_of(const LintResult& result, std::string_view rule) {
  const auto found = std::ranges::find(result.findings, rule, &Finding::rule);
  if (found == result.findings.end())
    throw std::runtime_error(fmt::format("{} did not fire", rule));
  return *found;
}

}  // namespace pbrbake::test
