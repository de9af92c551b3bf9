#include "filter/kernel.h"
#include "filter/prefilter_for_layout.h"
#include "io/open_environment.h"
#include "jobs/describe.h"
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
          field("--ramp NAME", job.ramp, "The roughness of each GGX level")
              .by_default(name_of(recipe.ramp)),
          field("--sharp-base", job.sharp_base, "Leave level 0 unfiltered, for mirrors"),
          field("--edge NAME", job.edge, "How to hide seams").by_default(name_of(recipe.edge)),
          field("--edge-width N", job.edge_width, "Texels that a pull or an average reaches")
              .by_default(recipe.edge_width),
          field("--exact", job.exact, "Use the slow brute-force reference"),
          field("--sky", job.sky, "The input is a painted sky: undo a tone mapper first")} +
          tone_fields(job.tone_mapper));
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
  if (has_roughness(recipe.lobe) && (gloss || drop))
    fail("--gloss-scale, --gloss-bias, --power and --drop are not for GGX. Use --ramp.");
  if (!has_roughness(recipe.lobe) && job.ramp) fail("--ramp is for GGX. Add --lobe ggx.");
  if (gloss && drop)
    fail("give either --gloss-scale and --gloss-bias, or --power and --drop, not both");
  if (!job.sky &&
      (job.tone_mapper.scale != ToneMapper().scale || job.tone_mapper.knee != ToneMapper().knee))
    fail("--tone-scale and --tone-knee are for --sky");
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
  check_range("--levels", options.levels, {0, 32});
  const int levels = options.levels > 0 ? options.levels : full_level_count(options.size);
  files.writes = preset ? files_of_preset(*preset, job.output, options, job.save.layout)
                        : files_of_levels(job.output, levels, job.save.layout);
}

std::string extension(const PrefilterJob& job) {
  return extension_for(job.save, job.preset ? extension_of(*job.preset) : ".dds");
}

Summary summarise(const PrefilterJob& job, const Context& context) {
  const auto [saved, bake] = run(job, context);
  const std::vector<LevelGloss> gloss = level_gloss(bake.recipe, bake.size, bake.levels);
  Json levels = Json::array();
  for (std::size_t i = 0; i < gloss.size(); ++i) {
    levels.push_back({{"width", bake.size >> i}, {"height", bake.size >> i}});
    add_gloss(levels.back(), gloss[i]);
  }
  std::string range = describe_gloss(gloss.front());
  if (gloss.size() > 1) range += " to " + describe_gloss(gloss.back());
  return summary_of(saved,
                    fmt::format("{}, {}, {}", describe_cube(bake.size, gloss.size()),
                                name_of(bake.recipe.lobe), range),
                    {{"recipe", recipe_json(bake.recipe)}, {"levels", levels}});
}

}  // namespace

Baked<BakeRecord> run(PrefilterJob job, const Context& context) {
  check(fields(job));
  const std::optional<Preset> preset = preset_of(job);
  const PrefilterOptions options = options_of(job);
  protect(job.save, job.inputs);
  if (preset) {
    check_output(*preset, job.output, job.save);
  } else {
    check_output(job.output, job.save);
  }
  if (job.sky && !job.load.transfer) job.load.transfer = Transfer::linear;
  // The source is freed before the chain is encoded.
  const auto source = [&] {
    Environment loaded = load_environment(job.inputs, job.load, context);
    return job.sky ? Environment(loaded.shape(),
                                 inverse_tone_map(loaded.image(), job.tone_mapper, context))
                   : std::move(loaded);
  };
  const Texture chain =
      preset ? Texture()
             : prefilter_for_layout(
                   job.save.layout,
                   job.sky ? source() : open_environment(job.inputs, job.load, context), options,
                   context);
  const Saved saved = preset
                          ? bake_preset(*preset, source(), job.output, options, job.save, context)
                          : save(job.output, chain, job.save, context);
  return {saved,
          {.recipe = options.recipe,
           .size = options.size,
           .levels = static_cast<int>(saved.light_lost.size())}};
}

Definition define_prefilter() {
  return define<PrefilterJob>(
      {"prefilter", "Bake a panorama or cube into a prefiltered mip chain",
       "pbrbake prefilter sky.hdr -o sky.dds\n"
       "pbrbake prefilter sky.hdr -o sky.ktx --preset filament\n"
       "pbrbake prefilter probes/*.hdr -o 'baked/{stem}.ktx2' --lobe ggx --format bc6h"},
      {fields, summarise, plan, extension});
}

}  // namespace pbrbake
