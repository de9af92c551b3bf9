#pragma once

#include "render/map_sampler.h"
#include "render/subject.h"

namespace pbrbake {

/// A Subject, ready to be sampled.
struct Coating {
  Coating(Subject subject, const Context& context)
      : limits(subject.limits),
        repeats(subject.repeats),
        has_specular(subject.maps.contains(Role::specular)),
        has_porosity(subject.maps.contains(Role::porosity)),
        mesh(std::move(subject.mesh)) {
    for (auto& [role, image] : subject.maps)
      maps.at(static_cast<std::size_t>(role)) = MapSampler(std::move(image), context);
  }

  Limits limits;
  std::array<float, 2> repeats;
  bool has_specular;
  bool has_porosity;
  SubjectMesh mesh;
  std::array<MapSampler, Names<Role>::all.size()> maps;
};

}  // namespace pbrbake
