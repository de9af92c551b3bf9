#include "trace/texel_map.h"

#include "core/parallel.h"

namespace pbrbake {
namespace {

// Texels lie side by side if they are within this many texels, and face within 45° of each other.
constexpr float most_link_texels = 3;
constexpr float least_link_cosine = 0.7F;

}  // namespace

TexelSite::Link TexelMap::link_between(int first, int second) const {
  const TexelSite& a = sites_[first];
  const TexelSite& b = sites_[second];
  return a.state == TexelSite::State::open && b.state == TexelSite::State::open
             ? link_of_places(a, b)
             : TexelSite::Link::none;
}

TexelSite::Link TexelMap::link_of_places(const TexelSite& a, const TexelSite& b) const {
  const Float4 step = load4(b.position.data()) - load4(a.position.data());
  const float reach = most_link_texels * std::max(a.size, b.size);
  if (dot3(step, step) > reach * reach ||
      dot(to_vec3(a.normal), to_vec3(b.normal)) < least_link_cosine)
    return TexelSite::Link::none;
  return geometry_.is_blocked(load4(a.position.data()), step, 1) ? TexelSite::Link::walled
                                                                 : TexelSite::Link::open;
}

void TexelMap::spread_doubt() {
  std::vector<int> doubtful;
  for (int texel = 0; texel < count(); ++texel) {
    if (sites_[texel].state == TexelSite::State::doubtful) doubtful.push_back(texel);
  }
  while (!doubtful.empty()) {
    const int texel = doubtful.back();
    doubtful.pop_back();
    for_neighbours(texel, [&](int next) {
      if (sites_[next].state != TexelSite::State::hidden ||
          link_of_places(sites_[texel], sites_[next]) != TexelSite::Link::open)
        return;
      sites_[next].state = TexelSite::State::doubtful;
      doubtful.push_back(next);
    });
  }
}

void TexelMap::link_all(const Context& context) {
  parallel_texels(context, size_, size_, [&](int x, int y) {
    const int texel = y * size_ + x;
    if (x + 1 < size_) sites_[texel].links[0] = link_between(texel, texel + 1);
    if (y + 1 < size_) sites_[texel].links[1] = link_between(texel, texel + size_);
  });
}

}  // namespace pbrbake
