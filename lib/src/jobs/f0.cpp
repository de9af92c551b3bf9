#include <fmt/ranges.h>

#include "core/text.h"
#include "core/wording.h"
#include "io/decoded.h"
#include "jobs/describe.h"
#include "pbrbake/shading.h"

namespace pbrbake {
namespace {

/// `ior` and `extinction` are each one number, or three for red, green and blue.
struct F0Job {
  std::vector<double> ior{};
  std::vector<double> extinction = {0};
  double outside_ior = air_ior;
};

Fields fields(F0Job& job) {
  const auto set_outside = [&job](const Value& value) {
    const std::string word = lower_case(to_text(value));
    job.outside_ior = word == "air"     ? air_ior
                      : word == "water" ? water_ior
                                        : parse_number<double>(word).value_or(NAN);
    if (!std::isfinite(job.outside_ior)) {
      fail(Fault::bad_option, "air, water or a number such as 1.5.{}",
           did_you_mean(word, std::to_array<std::string_view>({"air", "water"})));
    }
  };
  return {field("ior N|R,G,B", job.ior, "The index of refraction").needed(),
          field("-k,--extinction K|R,G,B", job.extinction, "A metal's extinction"),
          field("--outside air|water|N", ValueKind::text, "What the surface is seen through",
                set_outside)
              .by_default("air")};
}

Summary summarise(F0Job& job, const Context& /*context*/) {
  for (const std::size_t count : {job.ior.size(), job.extinction.size()}) {
    if (count != 1 && count != 3) {
      fail(Fault::bad_option,
           "the index and the extinction are each one number, or three for R, G and B");
    }
  }
  std::vector<double> linear(std::max(job.ior.size(), job.extinction.size()));
  for (std::size_t c = 0; c < linear.size(); ++c) {
    linear[c] = f0_from_index(job.ior[c % job.ior.size()],
                              job.extinction[c % job.extinction.size()], job.outside_ior);
  }
  std::vector<long> codes(linear.size());
  for (std::size_t c = 0; c < codes.size(); ++c)
    codes[c] = std::lround(255 * srgb_from_linear(linear[c]));
  return {{.output = fmt::format("F0    {:.4g}\nsRGB  {}\n", fmt::join(linear, " "),
                                 fmt::join(codes, " "))},
          {{"f0", linear}, {"srgb", codes}}};
}

}  // namespace

Definition define_f0() {
  return define<F0Job>({"f0", "Reflectance at normal incidence, from an index of refraction",
                        "pbrbake f0 1.5\n"
                        "pbrbake f0 0.18,0.42,1.37 --extinction 3.42,2.35,1.77 --outside water"},
                       {fields, summarise});
}

}  // namespace pbrbake
