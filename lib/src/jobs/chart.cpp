#include "pbrbake/chart.h"
#include "jobs/describe.h"
#include "jobs/environments.h"
#include "project/settings.h"
#include "render/chart_export.h"
#include "render/chart_picture.h"

namespace pbrbake {
namespace {

struct ChartJob {
  Chart chart = Chart::all;
  std::filesystem::path output{};
  ChartOptions options{};
};

Fields fields(ChartJob& job) {
  return {
      field("chart CHART", job.chart, "Which chart").needed(),
      only_files(output_folder_field(
          job.output, "The folder that gets a .png, .json, .gpl and .ase for each chart")),
      field("--table FILE", job.options.table, "Your own materials, as in charts/materials.toml"),
      settings_field(job.options.settings),
      preset_field(job.options.preset),
      field("--env FILE", job.options.environment,
            "What lights the spheres: a panorama or a cube; or studio, daylight, dusk")};
}

std::vector<Chart> charts_in(Chart chart) {
  return chart == Chart::all
             ? std::vector{Chart::albedo, Chart::specular, Chart::roughness, Chart::smoothness}
             : std::vector{chart};
}

std::array<fs::path, 4> files_of(Chart chart, const fs::path& folder) {
  const std::string stem = (folder / name_of(chart)).generic_string();
  return {stem + ".png", stem + ".json", stem + ".gpl", stem + ".ase"};
}

void plan(const ChartJob& job, PlannedFiles& files) {
  files.prefixes.clear();
  for (const Chart one : charts_in(job.chart))
    std::ranges::copy(files_of(one, job.output), std::back_inserter(files.writes));
}

Summary summarise(ChartJob& job, const Context& context) {
  return wrote(write_charts(job.chart, job.output, job.options, context));
}

}  // namespace

std::vector<fs::path> write_charts(Chart chart, const fs::path& folder, const ChartOptions& options,
                                   const Context& context) {
  const ChartTable table = read_chart_table(options.table, context);
  const Limits limits =
      SettingsFinder(options.settings, options.preset, context).of_folder(".").limits;
  OutputFiles files(
      {options.table.value_or(""), options.settings.value_or(""), options.environment}, context);
  for (const Chart one : charts_in(chart)) {
    ChartContent content = chart_content(one, table, limits);
    std::optional<Lighting> lighting;
    if (content.is_gloss()) {
      LitTexture environment = open_environment(options.environment, context);
      // A baked cube may have another range of gloss than the chart's.
      environment.texture.levels.resize(1);
      environment.texture.recipe.reset();
      lighting = bake_lighting(options.environment.filename().string(), std::move(environment),
                               one == Chart::roughness ? Brdf::ggx : Brdf::blinn, true, context);
    }
    const auto [png, json, gpl, ase] = files_of(one, folder);
    files.add(png,
              draw_chart(content, lighting ? &*lighting : nullptr, context).encoded("png").parts());
    files.add(json, {as_bytes(chart_json(content))});
    files.add(gpl, {as_bytes(chart_gpl(content))});
    files.add(ase, {as_bytes(chart_ase(content))});
  }
  return files.commit();
}

Definition define_chart() {
  return define<ChartJob>(
      {"chart",
       "Draw reference charts of albedo, specular, roughness and smoothness, with palettes",
       "pbrbake chart all -o charts\n"
       "pbrbake chart albedo --preset unity -o charts\n"
       "pbrbake chart roughness --env sky.hdr -o charts"},
      {fields, summarise, plan});
}

}  // namespace pbrbake
