// Makes a street, bakes it with one manifest, and draws it with the reference shaders.

#include <pbrbake/build.h>
#include <pbrbake/io.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "scene.h"

namespace street {
namespace {

void bake(const Scene& scene, const fs::path& folder) {
  fs::create_directories(folder);
  write_gltf(folder / "street.gltf", scene.parts, scene.lights);
  write_gltf(folder / "blockers.gltf", std::span(scene.parts).subspan(scene.grounds), scene.lights);
  write_hair_guides(folder / "guides.obj");
  paint_sources(folder);
  for (const char* name : {"bake.toml", "probes.toml"})
    fs::copy(fs::path(EXAMPLE_FOLDER) / name, folder, fs::copy_options::overwrite_existing);

  const auto report = [](const pbrbake::TaskResult& task) {
    if (task.status == pbrbake::TaskStatus::up_to_date) return;
    std::cout << name_of(task.status) << ": " << task.command << ' ' << task.output << '\n';
    for (const std::string& error : task.report.errors) std::cerr << error << '\n';
    for (const std::string& warning : task.report.warnings) std::cerr << warning << '\n';
  };
  const pbrbake::BuildResult result =
      run(pbrbake::BuildJob{.manifest = folder / "bake.toml", .on_task = report},
          {.worker = PBRBAKE_PROGRAM});
  if (result.count(pbrbake::TaskStatus::failed) > 0) throw std::runtime_error("the bake failed");
}

void draw_to(const fs::path& file, const Scene& scene, const fs::path& folder, const View& view) {
  const Frame frame = draw_frame(scene, folder, view);
  pbrbake::save(file, pbrbake::Texture{.levels = {frame.picture}, .usage = pbrbake::Usage::data});
  std::cout << "wrote " << file.string() << ": " << std::lround(100 * frame.edges)
            << " % of the pixels were shaded for each sample\n";
}

int run_example(int count, char** words) {
  CLI::App app("Draws a street at night in the rain");
  fs::path output;
  fs::path folder;
  int width = 1600;
  bool each_off = false;
  std::array<float, 3> target = {0.1F, 0.62F, -8};
  View view{.size = {}, .target = {}, .field_of_view = 40, .off = {}};
  app.add_option("-o,--output", output, "The picture to write")->required();
  app.add_option("--folder", folder, "For sources and bakes. Default: street/ beside the picture");
  app.add_option("--width", width, "In pixels")->check(CLI::Range(64, 4096))->capture_default_str();
  app.add_option("--look-at", target, "A point as X,Y,Z")->delimiter(',');
  app.add_option("--fov", view.field_of_view, "The picture's height in degrees")
      ->check(CLI::Range(1, 90))
      ->capture_default_str();
  app.add_option("--off", view.off, "Techniques to leave out, with commas between them")
      ->delimiter(',')
      ->check(CLI::IsMember(std::vector<std::string>(techniques.begin(), techniques.end())));
  app.add_flag("--each-off", each_off, "Also write one picture without each technique");
  CLI11_PARSE(app, count, words);
  if (folder.empty()) folder = output.parent_path() / "street";
  view.size = {width / 4 * 4, width / 8 * 4};
  view.target = {target[0], target[1], target[2]};
  pbrbake::check_output(output, {});

  const Scene scene = make_street();
  bake(scene, folder);
  draw_to(output, scene, folder, view);
  if (!each_off) return 0;
  for (const std::string technique : techniques) {
    View without = view;
    without.off.insert(technique);
    const std::string name =
        output.stem().string() + "_no-" + technique + output.extension().string();
    draw_to(output.parent_path() / name, scene, folder, without);
  }
  return 0;
}

}  // namespace
}  // namespace street

int main(int count, char** words) {
  try {
    return street::run_example(count, words);
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
  }
}
