#include "chain_flags.h"

namespace pbrbake::cli {

std::vector<Flag> ChainFlags::flags() {
  return {
      option("--size", "N", size_, "Face size of level 0, a power of two [128]"),
      option("--levels", "M", levels_, "Number of levels [down to 1x1]"),
      option("--lobe", "NAME", lobe_, choices<Lobe>(", ") + " [blinn-brdf]"),
      option("--gloss-scale", "S", gloss_scale_, "Level 0 has the power 2^(S + B) [10]..."),
      option("--gloss-bias", "B", gloss_bias_, "...and the last level 2^B [1]"),
      option("--power", "P", power_, "Or: level 0 has the power P [2048]..."),
      option("--drop", "D", drop_, "...and each level D times the one before [0.25]"),
      option("--ramp", "NAME", ramp_, "GGX roughness: " + choices<Ramp>(", ") + " [linear]"),
      toggle("--sharp-base", sharp_base_, "Leave level 0 unfiltered, for mirrors"),
      option("--edge", "NAME", edge_, "Seam fix-up: " + choices<Edge>(", ") + " [none]"),
      option("--edge-width", "N", edge_width_, "Texels that a pull or an average reaches [1]"),
      toggle("--exact", exact_, "Use the slow brute-force reference"),
  };
}

PrefilterOptions ChainFlags::applied_to(PrefilterOptions options) const {
  Recipe& recipe = options.recipe;
  recipe.lobe = lobe_.value_or(recipe.lobe);
  const bool gloss = gloss_scale_ || gloss_bias_;
  const bool drop = power_ || drop_;
  if (recipe.lobe == Lobe::ggx && (gloss || drop)) {
    throw Error("--gloss-scale, --gloss-bias, --power and --drop are not for GGX. Use --ramp.");
  }
  if (recipe.lobe != Lobe::ggx && ramp_) throw Error("--ramp is for GGX. Add --lobe ggx.");
  if (gloss && drop) {
    throw Error("give either --gloss-scale and --gloss-bias, or --power and --drop, not both");
  }
  options.size = size_.value_or(options.size);
  options.levels = levels_.value_or(options.levels);
  options.exact = exact_;
  recipe.ramp = ramp_.value_or(recipe.ramp);
  recipe.gloss_scale = gloss_scale_.value_or(recipe.gloss_scale);
  recipe.gloss_bias = gloss_bias_.value_or(recipe.gloss_bias);
  if (drop) {
    recipe.power_drop = {power_.value_or(PowerDrop{}.power), drop_.value_or(PowerDrop{}.drop)};
  }
  recipe.sharp_base |= sharp_base_;
  recipe.edge = edge_.value_or(recipe.edge);
  recipe.edge_width = edge_width_.value_or(recipe.edge_width);
  return options;
}

}  // namespace pbrbake::cli
