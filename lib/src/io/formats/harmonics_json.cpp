#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/formats/formats.h"
#include "sphere/harmonic_basis.h"

namespace pbrbake {

// Written by hand to keep each coefficient on one line.
Encoded write_harmonics(const Harmonics& harmonics, std::span<const DirectionalLight> lights) {
  std::vector<std::string> basis;
  std::vector<std::string> coefficients;
  std::vector<std::string> orthonormal;
  for (std::size_t i = 0; i < harmonics.coefficients.size(); ++i) {
    const auto row = [&](double factor) {
      const auto [red, green, blue] = harmonics.coefficients[i];
      return fmt::format("[{:.9g}, {:.9g}, {:.9g}]", red * factor, green * factor, blue * factor);
    };
    basis.push_back(fmt::format("\"{}\"", basis_terms.at(i).text));
    coefficients.push_back(row(1));
    orthonormal.push_back(row(std::sqrt(pi / basis_terms.at(i).norm)));
  }
  constexpr std::string_view next_line = ",\n    ";
  std::string taken_out;
  for (const DirectionalLight& light : lights) {
    taken_out += fmt::format(
        R"({}{{"direction": [{:.9g}], "irradiance": [{:.9g}], "angular_radius_degrees": {:.4g}}})",
        taken_out.empty() ? ",\n  \"lights\": [\n    " : next_line,
        fmt::join(light.direction, ", "), fmt::join(light.irradiance, ", "),
        light.angular_radius_degrees);
  }
  if (!lights.empty()) taken_out += "\n  ]";
  return Encoded(fmt::format(R"({{
  "version": 1,
  "quantity": "irradiance/pi",
  "window": {},
  "basis": [{}],
  "coefficients": [
    {}
  ],
  "orthonormal": [
    {}
  ]{}
}}
)",
                             harmonics.window ? fmt::format("{}", *harmonics.window) : "null",
                             fmt::join(basis, ", "), fmt::join(coefficients, next_line),
                             fmt::join(orthonormal, next_line), taken_out));
}

}  // namespace pbrbake
