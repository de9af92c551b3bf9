#include "jobs/describe.h"
#include "pbrbake/shading.h"

namespace pbrbake {
namespace {

/// Set exactly one of the first five.
struct PowerJob {
  std::optional<double> smoothness{};
  std::optional<double> blinn{};
  std::optional<double> phong{};
  std::optional<double> roughness{};
  std::optional<double> alpha{};
  bool fit = false;
  GlossRange range{};
};

Fields fields(PowerJob& job) {
  return {field("--smoothness S", job.smoothness,
                "Blinn's smoothness, from 0 (rough) to 1. It is not 1 - roughness"),
          field("--blinn POWER", job.blinn, "Blinn specular power"),
          field("--phong POWER", job.phong, "Phong specular power"),
          field("--roughness R", job.roughness, "Perceptual GGX roughness"),
          field("--alpha A", job.alpha, "GGX alpha, the square of the roughness"),
          field("--fit", job.fit, "Relate Blinn and Phong by a fitted divisor instead of 4"),
          field("--gloss-scale S", job.range.scale, "The Blinn power is 2^(S * smoothness + B)"),
          field("--gloss-bias B", job.range.bias, "The B of that formula")};
}

Summary summarise(PowerJob& job, const Context& /*context*/) {
  if (job.roughness && !(*job.roughness > 0 && *job.roughness <= 1))
    fail(Fault::bad_option, "<roughness> is {}, but must be above 0 and at most 1", *job.roughness);
  std::vector<double> given;
  if (job.smoothness) given.push_back(blinn_power_from_smoothness(*job.smoothness, job.range));
  if (job.blinn) given.push_back(*job.blinn);
  if (job.phong) given.push_back(blinn_power_from_phong_power(*job.phong, job.fit));
  if (job.roughness) given.push_back(blinn_power_from_ggx_alpha(*job.roughness * *job.roughness));
  if (job.alpha) given.push_back(blinn_power_from_ggx_alpha(*job.alpha));
  if (given.size() != 1)
    fail(Fault::bad_option, "give one of <smoothness>, <blinn>, <phong>, <roughness> and <alpha>");
  const double blinn = given.front();
  const double alpha = ggx_alpha_from_blinn_power(blinn);
  // Roughness 1 is power 0, which no smoothness reaches.
  const double unclamped = blinn > 0 ? smoothness_from_blinn_power(blinn, job.range) : -HUGE_VAL;
  const double smoothness = std::clamp(unclamped, 0.0, 1.0);
  const bool clamped = std::abs(smoothness - unclamped) > 1e-9;
  const double phong = phong_power_from_blinn_power(blinn, job.fit);
  const double roughness = std::sqrt(alpha);
  return {{.output = fmt::format(
               "smoothness     {:.6g} ({:.0f} of 255){}\nBlinn power    {:.6g}\n"
               "Phong power    {:.6g}\nGGX roughness  {:.6g}\nGGX alpha      {:.6g}\n",
               smoothness, 255 * smoothness, clamped ? ", clamped to the gloss range" : "", blinn,
               phong, roughness, alpha)},
          {{"smoothness", smoothness},
           {"blinn", blinn},
           {"phong", phong},
           {"roughness", roughness},
           {"alpha", alpha}}};
}

}  // namespace

Definition define_power() {
  return define<PowerJob>(
      {"power", "Convert between smoothness, Blinn and Phong power, and GGX roughness",
       "pbrbake power --blinn 2048\n"
       "pbrbake power --roughness 0.3 --fit"},
      {fields, summarise});
}

}  // namespace pbrbake
