#include "scene/polylines.h"

#include <algorithm>

namespace pbrbake {

std::vector<Polyline> joined_polylines(const ObjLines& obj) {
  // For each vertex, the lines of two points that end there.
  std::vector<std::vector<std::size_t>> edges(obj.vertices.size());
  for (std::size_t i = 0; i < obj.lines.size(); ++i) {
    if (obj.lines[i].size() != 2) continue;
    for (const std::uint32_t end : obj.lines[i]) edges[end].push_back(i);
  }
  std::vector<bool> taken(obj.lines.size());
  const auto lengthen = [&](std::vector<std::uint32_t>& chain) {
    for (std::uint32_t end = chain.back(); edges[end].size() == 2; chain.push_back(end)) {
      const std::size_t next = edges[end][taken[edges[end][0]] ? 1 : 0];
      if (taken[next]) break;
      taken[next] = true;
      end = obj.lines[next][obj.lines[next][0] == end ? 1 : 0];
    }
  };
  std::vector<Polyline> polylines;
  for (std::size_t i = 0; i < obj.lines.size(); ++i) {
    if (taken[i]) continue;
    taken[i] = true;
    std::vector<std::uint32_t> chain = obj.lines[i];
    if (chain.size() == 2) {
      for (int end = 0; end < 2; ++end) {
        lengthen(chain);
        std::ranges::reverse(chain);
      }
      if (chain.size() > 2 && chain.front() > chain.back()) std::ranges::reverse(chain);
    }
    Polyline& line = polylines.emplace_back();
    for (const std::uint32_t vertex : chain) line.push_back(obj.vertices[vertex]);
  }
  return polylines;
}

}  // namespace pbrbake
