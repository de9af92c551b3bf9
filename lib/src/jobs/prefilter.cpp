#include "core/wording.h"
#include "filter/kernel.h"
#include "filter/prefilter_for_layout.h"
#include "filter/ramp.h"
#include "jobs/extracted_lights.h"
#include "jobs/preset_files.h"
#include "sphere/levels.h"

namespace pbrbake {
namespace {

Fields fields(PrefilterJob& job) {
  const PrefilterOptions usual;
  const Recipe& recipe = usual.recipe;
  return environment_fields(
      job, texture_extensions(),
      Fields{
          field("--preset NAME", job.preset, "The engine whose defaults to take"),
          field("--size N", job.size, "Face size of level 0, a power of two")
              .by_default(usual.size),
          field("--levels M", job.levels, "Number of levels").by_default("down to 1x1"),
          field("--lobe NAME", job.lobe, "The highlight's shape").by_default(name_of(recipe.lobe)),
          field("--gloss-scale S", job.gloss_scale, "Level 0 has the power 2^(S + B)")
              .by_default(recipe.gloss_scale),
          field("--gloss-bias B", job.gloss_bias, "The last level has the power 2^B")
              .by_default(recipe.gloss_bias),
          field("--power P", job.power, "Instead of those two: the power of level 0")
              .by_default(PowerDrop().power),
          field("--drop D", job.drop, "Each level has D times the power of the one before")
              .by_default(PowerDrop().drop),
          field("--ramp NAME", job.ramp, "The roughness of each GGX or Charlie level")
              .by_default(name_of(recipe.ramp)),
          field("--sharp-base", job.sharp_base, "Leave level 0 unfiltered, for mirrors"),
          field("--edge NAME", job.edge, "How to hide seams").by_default(name_of(recipe.edge)),
          field("--edge-width N", job.edge_width, "Texels that a pull or an average reaches")
              .by_default(recipe.edge_width),
          field("--exact", job.exact, "Use the slow brute-force reference"),
          field("--sky", job.sky, "The input is a painted sky: undo a tone mapper first")} +
          tone_fields(job.tone_mapper) + light_fields(job.extract_lights, job.save));
}

std::optional<Preset> preset_of(const PrefilterJob& job) {
  return !job.preset && extension_of(job.output) == ".env" ? Preset::babylon : job.preset;
}

/// An option that would have no effect is an error, as that mistake would show only in the engine.
PrefilterOptions options_of(const PrefilterJob& job) {
  const std::optional<Preset> preset = preset_of(job);
  PrefilterOptions options = preset ? preset_options(*preset) : PrefilterOptions{};
  Recipe& recipe = options.recipe;
  recipe.lobe = job.lobe.value_or(recipe.lobe);
  const bool gloss = job.gloss_scale || job.gloss_bias;
  const bool drop = job.power || job.drop;
  if (has_roughness(recipe.lobe) && (gloss || drop)) {
    fail(
        Fault::bad_option,
        "<gloss-scale>, <gloss-bias>, <power> and <drop> are not for GGX or Charlie.\nUse <ramp>.");
  }
  if (!has_roughness(recipe.lobe) && job.ramp)
    fail(Fault::bad_option, "<ramp> is for GGX and Charlie.\nAdd <lobe=ggx>.");
  if (gloss && drop) {
    fail(Fault::bad_option,
         "give either <gloss-scale> and <gloss-bias>, or <power> and <drop>, not both");
  }
  if (!job.sky &&
      (job.tone_mapper.scale != ToneMapper().scale || job.tone_mapper.knee != ToneMapper().knee))
    fail(Fault::bad_option, "<tone-scale> and <tone-knee> are for <sky>");
  options.size = job.size.value_or(options.size);
  options.levels = job.levels.value_or(options.levels);
  options.adjustment = job.adjustment;
  options.exact = job.exact;
  recipe.ramp = job.ramp.value_or(recipe.ramp);
  recipe.gloss_scale = job.gloss_scale.value_or(recipe.gloss_scale);
  recipe.gloss_bias = job.gloss_bias.value_or(recipe.gloss_bias);
  if (drop) {
    recipe.power_drop = {job.power.value_or(PowerDrop().power),
                         job.drop.value_or(PowerDrop().drop)};
  }
  recipe.sharp_base |= job.sharp_base;
  recipe.edge = job.edge.value_or(recipe.edge);
  recipe.edge_width = job.edge_width.value_or(recipe.edge_width);
  return options;
}

void plan(const PrefilterJob& job, PlannedFiles& files) {
  const PrefilterOptions options = options_of(job);
  const std::optional<Preset> preset = preset_of(job);
  check_range("<levels>", options.levels, {0, 32});
  const int levels = options.levels > 0 ? options.levels : full_level_count(options.size);
  files.writes = preset ? files_of_preset(*preset, job.output, options, job.save.layout)
                        : files_of_levels(job.output, levels, job.save.layout);
  plan_lights(job.save, files);
}

std::string extension(const PrefilterJob& job) {
  return extension_for(job.save, job.preset ? extension_of(*job.preset) : ".dds");
}

Summary summarise(PrefilterJob& job, const Context& context) {
  PrefilterResult result = run(job, context);
  const BakeRecord& bake = result.content;
  const std::vector<LevelGloss> gloss = gloss_of_levels(bake.recipe, bake.size, bake.levels);
  const Atlas* atlas = job.preset ? atlas_of(*job.preset) : nullptr;
  Json levels = Json::array();
  for (std::size_t i = 0; i < gloss.size(); ++i) {
    const auto [width, height] = atlas != nullptr
                                     ? atlas->level_size(bake.size, static_cast<int>(i))
                                     : std::array{bake.size >> i, bake.size >> i};
    levels.push_back({{"width", width}, {"height", height}});
    add_gloss(levels.back(), gloss[i]);
  }
  std::string range = describe_gloss(gloss.front());
  if (gloss.size() > 1) range += " to " + describe_gloss(gloss.back());
  std::string content = describe_cube(bake.size, gloss.size());
  if (atlas != nullptr || job.save.layout == Layout::octahedral) {
    content = fmt::format("{} px {}, {}", bake.size, atlas != nullptr ? "atlas" : "octahedral map",
                          counted(gloss.size(), "level"));
  }
  Summary summary =
      summary_of(result.saved, fmt::format("{}, {}, {}", content, name_of(bake.recipe.lobe), range),
                 {{"recipe", recipe_json(bake.recipe)}, {"levels", levels}});
  summary.textures[""] = std::move(result.chain);
  return noting_no_lights(std::move(summary), job);
}

}  // namespace

PrefilterResult run(PrefilterJob job, const Context& context) {
  check(fields(job));
  const std::optional<Preset> preset = preset_of(job);
  const PrefilterOptions options = options_of(job);
  protect(job.save, job.inputs);
  if (preset) {
    check_output(*preset, job.output, job.save);
  } else {
    check_output(job.output, job.save);
  }
  const auto painted = job.sky ? std::optional(job.tone_mapper) : std::nullopt;
  Baked<Texture> baked;
  if (preset) {
    const RowSource source = open_sky(job, context, painted);
    baked = deliver_preset(*preset, source, job.output, options, job.save, context);
  } else {
    // The source is freed before the chain is encoded.
    Texture chain =
        prefilter_for_layout(job.save.layout, open_sky(job, context, painted), options, context);
    job.save.lights = adjusted_lights(job.save.lights, options.adjustment);
    baked = deliver(job.output, std::move(chain), job.save, context);
  }
  const Saved& saved = baked.saved;
  const Atlas* atlas = preset ? atlas_of(*preset) : nullptr;
  return {{saved,
           {.recipe = options.recipe,
            .size = options.size,
            .levels = atlas != nullptr ? atlas->level_count(options.size)
                                       : static_cast<int>(saved.light_lost.size()),
            .atlas = atlas != nullptr}},
          std::move(baked.content)};
}

Definition define_prefilter() {
  return define<PrefilterJob>(
      {"prefilter", "Bake a panorama or cube into a prefiltered mip chain",
       "pbrbake prefilter sky.hdr -o sky.dds\n"
       "pbrbake prefilter sky.hdr -o sky.ktx --preset filament\n"
       "pbrbake prefilter sky.hdr -o sky.ktx2 --preset threejs --extract-lights 1\n"
       "pbrbake prefilter probes/*.hdr -o 'baked/{stem}.ktx2' --lobe ggx --format bc6h"},
      {fields, summarise, plan, extension});
}

}  // namespace pbrbake
