#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "console.h"
#include "pbrbake/shading.h"

namespace pbrbake::cli {
namespace {

class F0 final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"f0", "Reflectance at normal incidence, from an index of refraction",
            "  pbrbake f0 1.5\n"
            "  pbrbake f0 0.18,0.42,1.37 --extinction 3.42,2.35,1.77 --outside water"};
  }

  std::vector<Flag> flags() override {
    return {required(option("ior", "N|R,G,B", ior_, "Index of refraction")),
            option("-k,--extinction", "K|R,G,B", extinction_, "A metal's extinction [0]"),
            {"--outside", "air|water|N", "What the surface is seen through [air]",
             [this](const std::string& text) {
               if (text == "air" || text == "water") {
                 outside_ior_ = text == "air" ? air_ior : water_ior;
               } else {
                 parse(text, outside_ior_);
               }
             }}};
  }

  ExitStatus run(Console& console) override {
    for (const std::size_t count : {ior_.size(), extinction_.size()}) {
      if (count != 1 && count != 3) {
        throw Error("the index and the extinction are each one number, or three for R, G and B");
      }
    }
    std::vector<double> linear;
    std::vector<long> codes;
    for (std::size_t c = 0; c < std::max(ior_.size(), extinction_.size()); ++c) {
      linear.push_back(f0_from_index({ior_[c % ior_.size()], extinction_[c % extinction_.size()]},
                                     outside_ior_));
      codes.push_back(std::lround(255 * srgb_from_linear(linear.back())));
    }
    console.result(
        fmt::format("F0    {:.4g}\nsRGB  {}\n", fmt::join(linear, " "), fmt::join(codes, " ")),
        {{"f0", linear}, {"srgb", codes}});
    return ExitStatus::success;
  }

 private:
  std::vector<double> ior_;
  std::vector<double> extinction_ = {0};
  double outside_ior_ = air_ior;
};

}  // namespace

std::unique_ptr<Command> make_f0() {
  return std::make_unique<F0>();
}

}  // namespace pbrbake::cli
