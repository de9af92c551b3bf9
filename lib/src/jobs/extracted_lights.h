#pragma once

#include "io/open_environment.h"
#include "jobs/describe.h"

/// What the jobs with --extract-lights share.
namespace pbrbake {

[[nodiscard]] Fields light_fields(int& count, SaveOptions& save);

/// Adds up to `count` lights of a panorama or a cube to `lights`, and takes them out of it.
void extract_into(std::vector<DirectionalLight>& lights, Shape shape, Image& image, int count,
                  const Context& context);

/// Loads an environment, undoes `painted` if that is set, and extracts lights. Those, and the ones
/// that the file's record has, are added to `lights`.
[[nodiscard]] Environment load_sky(const Inputs& files, LoadOptions options, int count,
                                   std::vector<DirectionalLight>& lights, const Context& context,
                                   const std::optional<ToneMapper>& painted = {});

/// `load_sky` for a job. A large panorama is read in bands if nothing is to be done to it.
template <typename Job>
RowSource open_sky(Job& job, const Context& context,
                   const std::optional<ToneMapper>& painted = {}) {
  const auto noting_axes = [&job](Environment sky) {
    job.save.model_axes |= sky.has_model_axes();
    return sky;
  };
  if (job.extract_lights > 0 || painted) {
    return noting_axes(
        load_sky(job.inputs, job.load, job.extract_lights, job.save.lights, context, painted));
  }
  auto opened = open_or_decode(job.inputs, job.load, context);
  if (const auto* bands = std::get_if<RowSource>(&opened)) return *bands;
  SkyAndLights loaded =
      as_sky(std::get<std::vector<Decoded>>(std::move(opened)), job.load, context);
  std::ranges::copy(loaded.lights, std::back_inserter(job.save.lights));
  return noting_axes(std::move(loaded.sky));
}

inline void plan_lights(const SaveOptions& save, PlannedFiles& files) {
  if (save.lights_file) files.writes.push_back(*save.lights_file);
}

/// Says so if a job was asked for lights and there are none.
template <typename Job>
Summary noting_no_lights(Summary summary, const Job& job) {
  if (summary.json.contains("lights")) return summary;
  if (job.extract_lights > 0) {
    summary.json["lights"] = Json::array();
    summary.notes.emplace_back("no source is small and bright enough to be a light");
  } else if (job.save.lights_file) {
    summary.diagnostics.push_back(make_warning(
        "no-lights", "the <lights-file> has no lights.\n<extract-lights=N> finds them."));
  }
  return summary;
}

}  // namespace pbrbake
