#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "console.h"
#include "pbrbake/shading.h"

namespace pbrbake::cli {
namespace {

class Power final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"power", "Convert between smoothness, Blinn and Phong power, and GGX roughness",
            "  pbrbake power --blinn 2048\n"
            "  pbrbake power --roughness 0.3 --fit"};
  }

  std::vector<Flag> flags() override {
    return {option("--smoothness", "S", smoothness_,
                   "Blinn's, from 0 (rough) to 1. It is not 1 - roughness"),
            option("--blinn", "POWER", blinn_, "Blinn specular power"),
            option("--phong", "POWER", phong_, "Phong specular power"),
            option("--roughness", "R", roughness_, "Perceptual GGX roughness"),
            option("--alpha", "A", alpha_, "GGX alpha, the square of the roughness"),
            toggle("--fit", fit_, "Relate Blinn and Phong by a fitted divisor instead of 4"),
            option("--gloss-scale", "S", range_.scale, "Blinn power = 2^(S * smoothness + B) [10]"),
            option("--gloss-bias", "B", range_.bias, "[1]")};
  }

  ExitStatus run(Console& console) override {
    const PhongDivisor divisor = fit_ ? PhongDivisor::fitted : PhongDivisor::four;
    const double blinn = blinn_power(divisor);
    const double alpha = ggx_alpha_from_blinn_power(blinn);
    const double phong = phong_power_from_blinn_power(blinn, divisor);
    // Roughness 1 is power 0, which no smoothness reaches.
    const double smoothness = blinn > 0 ? smoothness_from_blinn_power(blinn, range_) : -HUGE_VAL;
    const double clamped = std::clamp(smoothness, 0.0, 1.0);
    console.result(
        fmt::format("smoothness     {:.6g} ({:.0f} of 255){}\nBlinn power    {:.6g}\n"
                    "Phong power    {:.6g}\nGGX roughness  {:.6g}\nGGX alpha      {:.6g}\n",
                    clamped, 255 * clamped,
                    std::abs(clamped - smoothness) > 1e-9 ? ", clamped to the gloss range" : "",
                    blinn, phong, std::sqrt(alpha), alpha),
        {{"smoothness", clamped},
         {"blinn", blinn},
         {"phong", phong},
         {"roughness", std::sqrt(alpha)},
         {"alpha", alpha}});
    return ExitStatus::success;
  }

 private:
  [[nodiscard]] double blinn_power(PhongDivisor divisor) const {
    if (roughness_ && !(*roughness_ > 0 && *roughness_ <= 1)) {
      throw Error(fmt::format("--roughness is {}, but must be above 0 and at most 1", *roughness_));
    }
    std::vector<double> given;
    if (smoothness_) given.push_back(blinn_power_from_smoothness(*smoothness_, range_));
    if (blinn_) given.push_back(*blinn_);
    if (phong_) given.push_back(blinn_power_from_phong_power(*phong_, divisor));
    if (roughness_) given.push_back(blinn_power_from_ggx_alpha(*roughness_ * *roughness_));
    if (alpha_) given.push_back(blinn_power_from_ggx_alpha(*alpha_));
    if (given.size() != 1) {
      throw Error("give one of --smoothness, --blinn, --phong, --roughness and --alpha");
    }
    return given.front();
  }

  std::optional<double> smoothness_;
  std::optional<double> blinn_;
  std::optional<double> phong_;
  std::optional<double> roughness_;
  std::optional<double> alpha_;
  bool fit_ = false;
  GlossRange range_;
};

}  // namespace

std::unique_ptr<Command> make_power() {
  return std::make_unique<Power>();
}

}  // namespace pbrbake::cli
