#include "jobs/cubemapgen/flags.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/report.h"
#include "core/text.h"
#include "io/decoded.h"
#include "pbrbake/cubemapgen.h"

namespace pbrbake {
namespace {

using Path = std::filesystem::path;

struct Flag {
  std::string name;
  /// For the help. Empty for a switch, and in brackets if it may be left out.
  std::string value;
  std::string usual;
  /// Throws Error with what it expected.
  std::function<void(std::string_view)> set;
};

Path path_of(std::string_view text) {
  if (text.size() >= 2 && text.front() == '"' && text.back() == '"')
    text = text.substr(1, text.size() - 2);
  if (text.empty()) fail(Fault::bad_option, "a file name");
  std::string path(text);
  std::ranges::replace(path, '\\', '/');
  return path;
}

Flag toggle(std::string name, bool& value) {
  return {std::move(name), "", "", [&value](std::string_view) { value = true; }};
}

Flag file(std::string name, Path& value) {
  return {std::move(name), ":FILE", value.generic_string(),
          [&value](std::string_view text) { value = path_of(text); }};
}

template <typename Number>
Flag number(std::string name, Number& value, double least, double most) {
  return {std::move(name), ":N", fmt::format("{}", value),
          [&value, least, most](std::string_view text) {
            // The original reads C's literals.
            if (text.ends_with('f')) text.remove_suffix(1);
            const double read = parse_number<double>(text).value_or(NAN);
            if (!(read >= least && read <= most) || static_cast<Number>(read) != read) {
              fail(Fault::bad_option, "a {}number from {:g} to {:g}",
                   std::is_integral_v<Number> ? "whole " : "", least, most);
            }
            value = static_cast<Number>(read);
          }};
}

/// The names are in the order of the values.
template <typename Enum>
Flag choice(std::string name, Enum& value, const std::vector<std::string_view>& names) {
  return {std::move(name), fmt::format(":{{{}}}", fmt::join(names, "|")),
          std::string(names.at(static_cast<std::size_t>(value))),
          [&value, names](std::string_view text) {
            const auto found = std::ranges::find(names, text);
            if (found == names.end()) fail(Fault::bad_option, "one of {}", fmt::join(names, ", "));
            value = static_cast<Enum>(found - names.begin());
          }};
}

std::vector<Flag> import_flags(CubemapgenJob& job) {
  std::vector<Flag> flags = {
      {"-importCubeDDS", "[:FILE]", "",
       [&job](std::string_view text) {
         job.import_dds = true;
         if (!text.empty()) job.import_file = path_of(text);
       }},
      {"-importCubeCross", "[:FILE]", "",
       [&job](std::string_view text) {
         job.steps.push_back({.file = text.empty() ? Path() : path_of(text)});
       }},
      file("-importFilename", job.import_file),
      number("-importDegamma", job.degamma, 0.01, 100),
      number("-importMaxClamp", job.clamp, 0, 1e300)};
  for (int face = 0; face < std::ssize(cubemapgen_faces); ++face) {
    flags.push_back(
        {fmt::format("-importFace{}", cubemapgen_faces.at(face)), ":FILE", "",
         [&job, face](std::string_view text) { job.steps.push_back({face, path_of(text)}); }});
    flags.push_back({fmt::format("-flipFace{}", cubemapgen_faces.at(face)), ":HVD", "",
                     [&job, face](std::string_view text) {
                       if (text.empty() || text.find_first_not_of("HVD") != std::string_view::npos)
                         fail(Fault::bad_option, "any of the letters H, V and D");
                       job.steps.push_back({.face = face, .flips = std::string(text)});
                     }});
  }
  return flags;
}

std::vector<Flag> flags_of(CubemapgenJob& job) {
  CubemapgenChain& chain = job.chain;
  std::vector<Flag> flags = import_flags(job);
  flags.insert(
      flags.end(),
      {choice("-filterTech", chain.tech,
              {"Disc", "Cone", "Cosine", "AngularGaussian", "CosinePower"}),
       number("-baseFilterAngle", chain.base_degrees, 0, 1e6),
       number("-initialMipFilterAngle", chain.first_mip_degrees, 0, 1e6),
       number("-perLevelMipFilterScale", chain.degrees_scale, 0, 1e6),
       number("-CosinePower", chain.power_drop.power, 0, 1e7),
       number("-CosinePowerDropPerMip", chain.power_drop.drop, 0, 1e6),
       choice("-CosinePowerMipmapChainMode", chain.by_gloss, {"Drop", "Mipmap"}),
       number("-NumMipmap", chain.gloss_levels, 0, 1000),
       number("-GlossScale", chain.gloss_scale, -100, 100),
       number("-GlossBias", chain.gloss_bias, -100, 100),
       choice("-LightingModel", chain.lobe, {"BlinnBRDF", "Blinn", "PhongBRDF", "Phong"}),
       toggle("-ExcludeBase", chain.exclude_base),
       toggle("-IrradianceCubemap", chain.irradiance),
       choice("-edgeFixupTech", chain.edge,
              {"None", "Stretch", "Warp", "Bent", "LinearPull", "HermitePull", "LinearAverage",
               "HermiteAverage"}),
       number("-edgeFixupWidth", chain.edge_width, 0, 4096),
       toggle("-exportCubeDDS", job.export_dds),
       toggle("-exportCubeFaces", job.export_faces),
       toggle("-exportCubeCross", job.export_cross),
       toggle("-exportMipChain", chain.mips),
       number("-exportSize", chain.size, 1, 8192),
       file("-exportFilename", job.export_file),
       file("-exportFacePrefix", job.face_prefix),
       file("-exportCrossPrefix", job.cross_prefix),
       choice("-exportPixelFormat", job.pixel_format,
              {"R8G8B8", "A8R8G8B8", "A16B16G16R16", "A16B16G16R16F", "A32B32G32R32F"}),
       choice("-exportFileFormat", job.file_format, {d3d_file_names.begin(), d3d_file_names.end()}),
       number("-exportScaleFactor", job.scale, 0, 1e30),
       number("-exportGamma", job.gamma, 0.01, 100),
       toggle("-writeMipLevelIntoAlpha", job.level_in_alpha),
       number("-numFilterThreads", job.threads, 0, 4096)});
  std::ranges::find(flags, "-exportSize", &Flag::name)->usual = "the input's";
  flags.back().usual = "every core";
  for (const char* name : {"-solidAngleWeighting", "-exit", "-consoleErrorOutput", "-forceRefRast"})
    flags.push_back({name, "", "without effect", [](std::string_view) {}});
  return flags;
}

}  // namespace

CubemapgenJob parse_cubemapgen(const std::vector<std::string>& arguments) {
  CubemapgenJob job;
  const std::vector<Flag> flags = flags_of(job);
  for (std::string_view argument : arguments) {
    // A script with Windows line endings leaves this on its last argument.
    if (argument.ends_with('\r')) argument.remove_suffix(1);
    if (argument.empty()) continue;
    const std::string name(argument.substr(0, argument.find(':')));
    const std::string_view value = argument.substr(std::min(name.size() + 1, argument.size()));
    const auto flag = std::ranges::find(flags, lower_case(name),
                                        [](const Flag& one) { return lower_case(one.name); });
    if (flag == flags.end()) {
      fail(Fault::bad_option,
           "there is no flag '{}'. Flags are written -name:value.\nSee `cubemapgen -help`.", name);
    }
    if (flag->name != name)
      fail(Fault::bad_option, "there is no flag '{}'.\nIt is spelt {}.", name, flag->name);
    if (flag->value.empty() && argument != name)
      fail(Fault::bad_option, "{} takes no value, but has '{}'", name, value);
    try {
      flag->set(value);
    } catch (const Error& expected) {
      fail(Fault::bad_option, "{} is '{}', but must be {}", name, value, expected);
    }
  }
  return job;
}

std::string cubemapgen_flags() {
  CubemapgenJob job;
  std::string text;
  for (const Flag& flag : flags_of(job)) {
    text += fmt::format("  {}{}{}\n", flag.name, flag.value,
                        flag.usual.empty() ? "" : fmt::format("  [{}]", flag.usual));
  }
  return text;
}

}  // namespace pbrbake
