#include "jobs/draw_preview.h"

#include "core/report.h"
#include "core/text.h"
#include "filter/kernel.h"
#include "io/container.h"
#include "io/decode.h"
#include "io/output_names.h"
#include "jobs/bake_each.h"
#include "jobs/environments.h"
#include "lint/reports.h"
#include "pbrbake/io.h"
#include "pbrbake/shading.h"
#include "render/cpu_renderer.h"
#include "render/html_page.h"
#include "render/lettering.h"
#include "render/model_splitter.h"
#include "render/sheet.h"
#include "render/surroundings.h"
#include "render/views.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;

/// Browsers give up on text of half a gigabyte, and mail much sooner.
constexpr std::size_t most_page_bytes = 400'000'000;

bool is_one_picture(const MaterialSources& sources) {
  std::error_code ignored;
  return sources.paths.size() == 1 && sources.maps.empty() &&
         fs::is_regular_file(sources.paths[0], ignored) && !is_gltf_name(sources.paths[0]) &&
         !is_engine_name(sources.paths[0]);
}

/// The materials to show or, if the sources are one environment, that.
struct Shown {
  Project project;
  std::optional<LitTexture> environment{};
};

/// A cube is never a material, whatever its name and whatever lies beside it. Any other environment
/// has a name that says nothing.
Shown find_shown(const MaterialSources& sources, const PreviewOptions& options,
                 const Context& context) {
  const Container* container = is_one_picture(sources) ? find_container(sources.paths[0]) : nullptr;
  std::optional<Decoded> picture;
  if (container != nullptr && container->holds_cubes())
    picture = decode(sources.paths[0], {}, context);
  const bool cube = picture && picture->tags.cube;
  Shown shown{{cube ? MaterialSources{.settings = sources.settings} : sources,
               {},
               options.preset,
               context,
               /*read_engine_files=*/true}};
  const Found& found = shown.project.found();
  if (is_one_picture(sources) && found.materials.empty() && found.unreadable.empty()) {
    shown.environment = as_environment(
        picture ? std::move(*picture) : decode(sources.paths[0], {}, context), context);
  } else if (picture) {
    shown.project.use_decoded(std::move(*picture));
  }
  return shown;
}

/// A metal for each level of the chain, and then a non-metal for each.
std::vector<PreviewObject> row_of_spheres(const ChainScale& chain) {
  std::vector<PreviewObject> row;
  const std::vector<LevelGloss> levels = level_gloss(chain.recipe, chain.size, chain.levels);
  for (const bool metal : {true, false}) {
    for (int level = 0; level < chain.levels; ++level) {
      const auto [power, roughness] = levels[level];
      double smoothness = 1 - roughness.value_or(level / std::max(chain.levels - 1.0, 1.0));
      if (!chain.is_ggx() && chain.recipe.power_drop)
        smoothness = smoothness_from_blinn_power(power.value_or(chain.recipe.power_drop->power));
      const std::string gloss =
          power       ? fmt::format("power {:.{}f}", *power,
                              *power < 99.5 && std::abs(*power - std::round(*power)) > 0.05 ? 1 : 0)
          : roughness ? fmt::format("roughness {:.2f}", *roughness)
                      : "mirror";
      row.push_back(plain_object(metal ? fmt::format("level {}", level) : gloss, metal,
                                 static_cast<float>(smoothness)));
    }
  }
  return row;
}

/// The names of materials as lint's report has them, with the folder or the file that tells them
/// from others of that name.
class Labels {
 public:
  explicit Labels(const std::vector<Material>& materials) {
    for (const Material& material : materials) places_[material.name].insert(place_of(material));
  }

  [[nodiscard]] std::string next(const Material& material) {
    const fs::path place = place_of(material);
    std::string name = numbered(material.name, ++counts_[{material.name, place}]);
    const std::set<fs::path>& all = places_[material.name];
    if (all.size() == 1) return name;
    std::vector<fs::path> parents;
    parents.reserve(all.size());
    for (const fs::path& one : all) parents.push_back(one.parent_path());
    return fmt::format("{} in {}", name,
                       place.lexically_relative(common_folder(parents)).generic_string());
  }

 private:
  static fs::path place_of(const Material& material) {
    const fs::path file = full_path(files_of(material).front());
    return material.model_files.empty() ? file.parent_path() : file;
  }

  std::map<std::string, std::set<fs::path>> places_;
  std::map<std::pair<std::string, fs::path>, int> counts_;
};

/// Unset if the options do not want the model, or only prefer it and there is none. In that
/// case `notice` says so.
std::optional<ModelSplitter> open_model(const MaterialSources& sources,
                                        const PreviewOptions& options, std::string& notice,
                                        const Context& context) {
  const bool needed = options.shape == PreviewShape::model;
  const bool possible = sources.paths.size() == 1 && is_gltf_name(sources.paths[0]);
  if (needed && !possible)
    fail(Fault::bad_option, "<shape=model> needs one .gltf or .glb file as the input");
  if (!possible || (options.shape && !needed)) return std::nullopt;
  try {
    return ModelSplitter(load_model(sources.paths[0], context, Sharing::always));
  } catch (const Error& error) {
    if (needed) throw;
    // A library of materials has no meshes, and is no mistake.
    const bool library = error.diagnostic().code == name_of(Fault::no_triangles);
    if (!library) warn(context, "mesh-unreadable", "its materials are shown on spheres: {}", error);
    notice = fmt::format("The mesh of {} {}, so its materials are shown on simple shapes.",
                         printable(sources.paths[0].filename().string()),
                         library ? "has no triangles" : "is missing or cannot be read");
    return std::nullopt;
  }
}

/// Each material has its own faults, even in an atlas, so those that are drawn at once share a
/// budget.
int largest_fault_side(const PreviewOptions& options, bool page, std::size_t at_once) {
  constexpr double side_of_all = 3072;
  if (!page && !shows_range(options.view)) return 0;
  return std::min(
      options.texture_size,
      static_cast<int>(std::ceil(side_of_all / std::sqrt(std::max<std::size_t>(at_once, 1)))));
}

/// Takes objects one at a time, for a picture or for a page.
class Preview {
 public:
  /// `first` is the first of the options' environments, if that has been read.
  Preview(const PreviewOptions& options, std::optional<LitTexture> first, bool page,
          const Context& context)
      : options_(options), context_(context) {
    Inputs names = options.environments;
    for (const std::string_view name : built_in_environments) {
      if (names.empty() || (page && std::ranges::count(names, fs::path(name), &Input::name) == 0))
        names.emplace_back(name);
    }
    if (page) page_.emplace();
    std::optional<Brdf> brdf = options.brdf;
    for (const Input& name : names) {
      LitTexture texture = first ? std::move(*first) : open_environment(name, context);
      first.reset();
      const std::optional<Recipe>& recipe = texture.texture.recipe;
      if (!brdf) brdf = recipe && !has_roughness(recipe->lobe) ? Brdf::blinn : Brdf::ggx;
      Lighting lighting = bake_lighting(name.name().filename().string(), std::move(texture), *brdf,
                                        options.auto_exposure, context);
      if (page_) page_->add(lighting, context);
      if (lighting_.name.empty()) lighting_ = std::move(lighting);
    }
  }

  [[nodiscard]] const Lighting& lighting() const { return lighting_; }

  void lay_out(int count, bool row) {
    row_ = row;
    count_ = count;
    if (page_) return;
    if (size_ == 0) size_ = count == 1 ? 768 : row || count > 12 ? 256 : 384;
    const int columns = row          ? count / 2
                        : count <= 4 ? count
                                     : static_cast<int>(std::ceil(std::sqrt(1.5 * count)));
    sheet_.emplace(count, columns, size_, count > 1);
    renderer_.emplace(lighting_, options_);
  }

  void add_notice(const std::string& text) {
    if (page_ && !text.empty()) page_->add_notice(text);
  }

  void add(PreviewObject object) {
    if (page_) page_->add(object, context_);
    if (!sheet_ || !renderer_) return;
    waiting_.push_back(std::move(object));
    if (options_.shape != PreviewShape::model) render();
  }

  /// Draws all that was added since the last time as one object.
  void render() {
    if (!sheet_ || !renderer_ || waiting_.empty()) return;
    const std::string name = waiting_.front().name;
    if (count_ > 1) check_letters(name, context_);
    sheet_->add(renderer_->render(std::exchange(waiting_, {}), size_, count_ == 1, context_), name);
  }

  [[nodiscard]] Texture picture() const {
    return sheet_ ? Texture{.levels = {sheet_->image(context_)}} : Texture();
  }

  [[nodiscard]] Encoded content(const fs::path& file, std::string_view title,
                                const Settings& settings) const {
    if (!page_) return sheet_ ? sheet_->encoded(raster_container(file)) : Encoded();
    Encoded html(page_->html(title, options_, settings, row_));
    if (html.size() > most_page_bytes) {
      fail(Fault::over_limit,
           "the page would have {} MB, which is more than a browser opens.\nName fewer materials, "
           "or lower <texture-size>.",
           html.size() / 1'000'000);
    }
    return html;
  }

 private:
  const PreviewOptions& options_;
  const Context& context_;
  Lighting lighting_;
  std::optional<HtmlPage> page_;
  std::optional<Sheet> sheet_;
  std::optional<CpuRenderer> renderer_;
  std::vector<PreviewObject> waiting_;
  int size_ = options_.size;
  int count_ = 0;
  bool row_ = false;
};

/// With a note of each thing that the material lacks.
PreviewObject object_of(const LoadedMaterial& loaded, const Settings& settings, std::string name,
                        PreviewMaker& maker, const Context& context) {
  const bool wet = std::ranges::any_of(loaded.views, [&](const MapView& view) {
    return view.raster && (view.raster->wet || settings.is_wet(view.map->source.file));
  });
  std::vector<Diagnostic> warnings;
  PreviewObject object =
      maker.make(loaded, wet ? settings.when_wet() : settings, collecting(warnings, context));
  for (const Diagnostic& warning : warnings) {
    warn(context, warning);
    if (warning.code == "uvs-unknown") {
      object.notes.emplace_back(
          "Its mesh is missing or cannot be read, so the findings count unused texels too.");
    }
  }
  object.name = std::move(name);
  for (const Role role : loaded.missing) {
    object.notes.push_back(fmt::format("The {} map of {} is missing.", name_of(role), object.name));
    warn(context, "missing-map", "{} is shown without its {} map, which is missing", object.name,
         name_of(role));
  }
  return object;
}

}  // namespace

BakedMaterials draw_preview(const MaterialSources& sources, const fs::path& file,
                            const PreviewOptions& options, const Context& context) {
  const Context allowing = with_allowed_paths(context, sources);
  const bool page = extension_of(file) == ".html";
  Shown shown = find_shown(sources, options, allowing);
  Project& project = shown.project;
  PreviewOptions chosen = options;
  if (options.brdf == Brdf::charlie)
    fail(Fault::bad_option, "a preview takes <lobe=ggx> or blinn, and shows no sheen");
  std::string notice;
  std::optional<ModelSplitter> model = open_model(sources, options, notice, allowing);
  if (model) chosen.shape = PreviewShape::model;
  const bool of_environment = shown.environment.has_value();
  if (of_environment) chosen.environments.insert(chosen.environments.begin(), sources.paths[0]);
  const bool row = of_environment || (sources.paths.empty() && sources.maps.empty());
  chosen.light = options.light.value_or(row ? 0 : 1);
  if (!page && chosen.environments.size() > 1)
    fail(Fault::bad_option, "a picture takes one environment.\nA page takes several.");
  std::vector<fs::path> inputs = project.inputs();
  inputs.insert(inputs.end(), chosen.environments.begin(), chosen.environments.end());
  if (!file.empty()) check_replaceable(file, inputs);

  OutputFiles files(inputs, allowing);
  Preview preview(chosen, std::move(shown.environment), page, allowing);
  preview.add_notice(notice);
  BakedMaterials result;
  std::string title = preview.lighting().name;
  if (row) {
    std::vector<PreviewObject> spheres = row_of_spheres(preview.lighting().scale());
    preview.lay_out(static_cast<int>(spheres.size()), true);
    for (PreviewObject& sphere : spheres) preview.add(std::move(sphere));
    if (!of_environment && options.environments.empty()) title = "Material viewer";
  } else {
    const Found& found = project.found();
    preview.lay_out(model ? 1 : std::max(1, static_cast<int>(found.materials.size())), false);
    Labels labels(found.materials);
    PreviewMaker maker({options.texture_size,
                        largest_fault_side(options, page, model ? found.materials.size() : 1),
                        model.has_value(), !page});
    const auto add = [&](const LoadedMaterial& loaded) {
      PreviewObject object = object_of(loaded, project.settings_of(*loaded.material),
                                       labels.next(*loaded.material), maker, allowing);
      if (model) object.mesh = model->take(loaded);
      preview.add(std::move(object));
    };
    if (!model || !found.materials.empty() || !found.unreadable.empty())
      result = bake_each(project, files, allowing, add, {}, /*only_to_show=*/true);
    if (!result.failed.empty()) return result;
    title = result.materials.size() == 1 ? result.materials[0]
                                         : fmt::format("{} materials", result.materials.size());
  }
  if (model) {
    PreviewObject rest{"without a lit material"};
    rest.mesh = model->take_rest();
    if (!rest.mesh.pieces.empty()) preview.add(std::move(rest));
    preview.render();
    title = sources.paths[0].filename().string();
  }
  if (file.empty()) {
    result.textures[""] = preview.picture();
    return result;
  }
  const std::vector<Material>& materials = project.found().materials;
  const Settings& settings =
      materials.empty() ? project.settings_in(".") : project.settings_of(materials[0]);
  files.add(file, preview.content(file, title, settings).parts());
  result.written = files.commit();
  return result;
}

}  // namespace pbrbake
