#include "batch/environments.h"
#include "lint/settings.h"
#include "pbrbake/chart.h"
#include "render/chart_export.h"
#include "render/chart_picture.h"

namespace pbrbake {

std::vector<std::filesystem::path> write_charts(Chart chart, const std::filesystem::path& folder,
                                                const ChartOptions& options,
                                                const Context& context) {
  const ChartTable table = read_chart_table(options.table, context);
  const Limits limits =
      SettingsFinder(options.settings, options.preset, context).of_folder(".").limits;
  OutputFiles files(
      {options.table.value_or(""), options.settings.value_or(""), options.environment}, context);
  for (const Chart one : {Chart::albedo, Chart::specular, Chart::smoothness}) {
    if (chart != one && chart != Chart::all) continue;
    ChartContent content = chart_content(one, table, limits);
    std::optional<Lighting> lighting;
    if (one == Chart::smoothness) {
      Texture environment = open_environment(options.environment, context);
      // A baked cube may have another range of gloss than the chart's.
      environment.levels.resize(1);
      environment.recipe.reset();
      lighting = bake_lighting(options.environment.filename().string(), std::move(environment),
                               Brdf::blinn, true, context);
    }
    const auto add = [&](std::string_view extension, const Encoded& encoded) {
      files.add((folder / name_of(one)).concat(extension), encoded.parts());
    };
    add(".png", draw_chart(content, lighting ? &*lighting : nullptr, context).png());
    add(".json", Encoded(chart_json(content)));
    add(".gpl", Encoded(chart_gpl(content)));
    add(".ase", Encoded(chart_ase(content)));
  }
  return files.commit();
}

}  // namespace pbrbake
