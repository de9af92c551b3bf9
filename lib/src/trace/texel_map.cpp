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
  if (a.state != TexelSite::State::open || b.state != TexelSite::State::open)
    return TexelSite::Link::none;
  const Float4 step = load4(b.position.data()) - load4(a.position.data());
  const float reach = most_link_texels * std::max(a.size, b.size);
  if (dot3(step, step) > reach * reach ||
      dot(to_vec3(a.normal), to_vec3(b.normal)) < least_link_cosine)
    return TexelSite::Link::none;
  return geometry_.is_blocked(load4(a.position.data()), step, 1) ? TexelSite::Link::walled
                                                                 : TexelSite::Link::open;
}

std::vector<TexelLines> TexelMap::linked_lines(const Context& context) {
  parallel_texels(context, width_, height_, [&](int x, int y) {
    const int texel = y * width_ + x;
    if (x + 1 < width_) sites_[texel].links[0] = link_between(texel, texel + 1);
    if (y + 1 < height_) sites_[texel].links[1] = link_between(texel, texel + width_);
  });
  const auto line_along = [this](int axis, int index) {
    std::vector<LinkedTexel> line(axis == 0 ? width_ : height_);
    for (int i = 0; i < std::ssize(line); ++i) {
      const int texel = axis == 0 ? index * width_ + i : i * width_ + index;
      line[i] = {texel, sites_[texel].links.at(axis) == TexelSite::Link::open};
    }
    return line;
  };
  return {{height_, std::bind_front(line_along, 0)}, {width_, std::bind_front(line_along, 1)}};
}

}  // namespace pbrbake
