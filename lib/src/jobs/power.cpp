#include "jobs/describe.h"

namespace pbrbake {
namespace {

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

Summary summarise(const PowerJob& job, const Context& context) {
  const auto [smoothness, clamped, blinn, phong, roughness, alpha] = run(job, context);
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

PowerResult run(PowerJob job, const Context& /*context*/) {
  const PhongDivisor divisor = job.fit ? PhongDivisor::fitted : PhongDivisor::four;
  if (job.roughness && !(*job.roughness > 0 && *job.roughness <= 1))
    fail(Fault::bad_option, "<roughness> is {}, but must be above 0 and at most 1", *job.roughness);
  std::vector<double> given;
  if (job.smoothness) given.push_back(blinn_power_from_smoothness(*job.smoothness, job.range));
  if (job.blinn) given.push_back(*job.blinn);
  if (job.phong) given.push_back(blinn_power_from_phong_power(*job.phong, divisor));
  if (job.roughness) given.push_back(blinn_power_from_ggx_alpha(*job.roughness * *job.roughness));
  if (job.alpha) given.push_back(blinn_power_from_ggx_alpha(*job.alpha));
  if (given.size() != 1)
    fail(Fault::bad_option, "give one of <smoothness>, <blinn>, <phong>, <roughness> and <alpha>");
  const double blinn = given.front();
  const double alpha = ggx_alpha_from_blinn_power(blinn);
  // Roughness 1 is power 0, which no smoothness reaches.
  const double smoothness = blinn > 0 ? smoothness_from_blinn_power(blinn, job.range) : -HUGE_VAL;
  const double clamped = std::clamp(smoothness, 0.0, 1.0);
  return {clamped,
          std::abs(clamped - smoothness) > 1e-9,
          blinn,
          phong_power_from_blinn_power(blinn, divisor),
          std::sqrt(alpha),
          alpha};
}

Definition define_power() {
  return define<PowerJob>(
      {"power", "Convert between smoothness, Blinn and Phong power, and GGX roughness",
       "pbrbake power --blinn 2048\n"
       "pbrbake power --roughness 0.3 --fit"},
      {fields, summarise});
}

}  // namespace pbrbake
