#include "effects/hair_strips.h"

#include "io/formats/formats.h"
#include "io/raster.h"
#include "scene/mesh_file.h"

namespace pbrbake {
namespace {

/// The first of these that has a length, scaled to 1.
Vec3 first_direction(std::initializer_list<Vec3> choices) {
  return normalized(*std::ranges::find_if(choices, [](Vec3 v) { return length(v) > 1e-3; }));
}

struct StripVertices {
  std::vector<double> positions, normals, uvs, centres, alongs;
  std::vector<std::uint32_t> indices;

  /// For viewers without the vertex shader, it starts out facing away from `middle`, and twists as
  /// little as it can.
  void add(const Polyline& guide, double width, Vec3 middle) {
    const auto append = [](std::vector<double>& list, Vec3 v) {
      list.insert(list.end(), {v.x, v.y, v.z});
    };
    const double whole = length_of(guide);
    double covered = 0;
    Vec3 normal = guide[0] == middle ? Vec3{} : normalized(guide[0] - middle);
    Vec3 before;
    for (std::size_t i = 0; i < guide.size(); ++i) {
      const Vec3 step = i + 1 < guide.size() ? guide[i + 1] - guide[i] : Vec3{};
      const Vec3 after = i + 1 < guide.size() ? normalized(step) : before;
      const Vec3 along = first_direction({before + after, after});
      const Vec3 across =
          first_direction({cross(along, normal), cross(along, {0, 0, 1}), cross(along, {1, 0, 0})});
      normal = cross(across, along);
      if (const auto at = static_cast<std::uint32_t>(uvs.size() / 2); i > 0)
        indices.insert(indices.end(), {at - 2, at - 1, at, at, at - 1, at + 1});
      for (const double side : {-0.5, 0.5}) {
        append(positions, guide[i] + across * (side * width));
        append(normals, normal);
        append(centres, guide[i]);
        append(alongs, along);
        alongs.push_back(side * width);
        uvs.insert(uvs.end(), {0.5 + side, covered / whole});
      }
      covered += length(step);
      before = after;
    }
  }
};

}  // namespace

double length_of(const Polyline& line) {
  double sum = 0;
  for (std::size_t i = 1; i < line.size(); ++i) sum += length(line[i] - line[i - 1]);
  return sum;
}

Polyline evenly_cut(const Polyline& line, int segments) {
  const double piece = length_of(line) / segments;
  Polyline cut;
  double covered = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Vec3 step = line[i] - line[i - 1];
    while (std::ssize(cut) < segments) {
      const double ahead = piece * static_cast<double>(cut.size()) - covered;
      if (ahead >= length(step)) break;
      cut.push_back(line[i - 1] + step * (ahead / length(step)));
    }
    covered += length(step);
  }
  cut.push_back(line.back());
  return cut;
}

GltfWriter hair_strips(const std::vector<Polyline>& guides, double width, const Image& strands,
                       const Context& context) {
  Bounds bounds;
  for (const Polyline& guide : guides) {
    for (const Vec3 point : guide) bounds.add(point);
  }
  StripVertices strips;
  for (const Polyline& guide : guides) strips.add(guide, width, bounds.centre());

  GltfWriter writer;
  const GltfJson primitive = {{"attributes",
                               {{"POSITION", writer.add_floats(strips.positions, 3)},
                                {"NORMAL", writer.add_floats(strips.normals, 3)},
                                {"TEXCOORD_0", writer.add_floats(strips.uvs, 2)},
                                {"_CENTRE", writer.add_floats(strips.centres, 3)},
                                {"_ALONG", writer.add_floats(strips.alongs, 4)}}},
                              {"indices", writer.add_indices(strips.indices)},
                              {"material", 0}};
  GltfJson image = {{"name", "strands"}};
  writer.embed_image(
      image, as_bytes(png_from_raster(to_raster(strands, true, {.container = "png"}, context))));
  constexpr int clamp_to_edge = 33071;
  GltfJson& json = writer.json();
  json["images"][0] = image;
  json["samplers"][0] = {{"wrapS", clamp_to_edge}, {"wrapT", clamp_to_edge}};
  json["textures"][0] = {{"source", 0}, {"sampler", 0}};
  json["materials"][0] = {
      {"name", "hair"},
      {"doubleSided", true},
      {"alphaMode", "MASK"},
      {"alphaCutoff", strand_cutoff},
      {"pbrMetallicRoughness",
       {{"baseColorTexture", {{"index", 0}}}, {"metallicFactor", 0}, {"roughnessFactor", 0.5}}}};
  json["meshes"][0]["primitives"][0] = primitive;
  json["nodes"][0] = {{"name", "hair"}, {"mesh", 0}};
  json["scenes"][0]["nodes"] = {0};
  json["scene"] = 0;
  return writer;
}

}  // namespace pbrbake
