#include "scene/lit_primitives.h"

#include <bit>
#include <numeric>

namespace pbrbake {
namespace {

/// Until the lightmaps are attached, a lit primitive has its Batch under this key.
constexpr const char* batch_key = "pbrbake_batch";
/// The page, and whether the material is to be single-sided. An unlit primitive has the page −1.
using Batch = std::pair<int, bool>;

bool is_reversed(const LitTriangle& triangle) {
  return triangle.paired && triangle.side == LitSide::back;
}

std::uint64_t stirred(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 29;
}

void to_unit_length(std::span<double> vector) {
  const double size = length(Vec3{vector[0], vector[1], vector[2]});
  for (double& value : vector.first(3)) value /= size > 0 ? size : 1;
  if (vector.size() == 4) vector[3] = vector[3] < 0 ? -1 : 1;
}

/// Makes the variants of a model's materials.
class LitMaterials {
 public:
  LitMaterials(GltfJson& json, GltfJson uses)
      : json_(json),
        uses_(std::move(uses)),
        originals_(json.value("materials", GltfJson::array())) {}

  void assign(GltfJson& primitive, Batch batch) {
    if (primitive.contains("material") || batch.first >= 0)
      primitive["material"] = variant(primitive.value("material", originals_.size()), batch);
    if (extension_in(primitive, "KHR_materials_variants") == nullptr) return;
    for (GltfJson& mapping : primitive["extensions"]["KHR_materials_variants"].at("mappings"))
      mapping["material"] = variant(mapping.at("material"), batch);
  }

 private:
  /// The first variant keeps the material's place.
  std::size_t variant(std::size_t material, Batch batch) {
    const bool exists = material < originals_.size();
    const auto next = variants_.lower_bound({material, {-1, false}});
    const bool first = exists && (next == variants_.end() || next->first.first != material);
    const auto [entry, fresh] =
        variants_.try_emplace({material, batch}, first ? material : json_["materials"].size());
    if (!fresh) return entry->second;
    const double grey = plain_albedo;
    GltfJson made =
        exists ? originals_[material]
               : GltfJson{{"name", "default"},
                          {"pbrMetallicRoughness",
                           {{"baseColorFactor", {grey, grey, grey, 1}}, {"metallicFactor", 0}}}};
    if (batch.second) made.erase("doubleSided");
    if (batch.first >= 0) made["extensions"]["MOZ_lightmap"] = uses_.at(batch.first);
    json_["materials"][entry->second] = made;
    return entry->second;
  }

  GltfJson& json_;
  GltfJson uses_;
  GltfJson originals_;
  std::map<std::pair<std::size_t, Batch>, std::size_t> variants_;
};

}  // namespace

LitPrimitives::LitPrimitives(const Model& model, const LightmapLayout& layout, GltfWriter& writer)
    : model_(model),
      layout_(layout),
      writer_(writer),
      triangles_(model.parts.size()),
      cut_(model.parts.size()) {
  const LitSurface& surface = layout.surface;
  for (std::uint32_t triangle = 0; triangle < surface.triangles.size(); ++triangle) {
    const std::uint32_t part = surface.triangles[triangle].part;
    triangles_[part].push_back(triangle);
    if (std::ranges::max(surface.mesh.triangles[triangle]) >= model.mesh.vertices.size())
      cut_[part] = true;
  }
}

bool LitPrimitives::is_lit(std::size_t part, std::size_t use) const {
  return std::ranges::any_of(triangles_[part], [&](std::uint32_t triangle) {
    return layout_.place_of({triangle, static_cast<std::uint32_t>(use)}).scale > 0;
  });
}

void LitPrimitives::for_corners(std::size_t part, const auto& use) const {
  const ModelPart& own = model_.parts[part];
  for (std::size_t i = 0; i < triangles_[part].size(); ++i) {
    const std::uint32_t triangle = triangles_[part][i];
    const LitTriangle& lit = layout_.surface.triangles[triangle];
    const std::size_t number =
        cut_[part] ? i : 2 * (lit.source - own.first_triangle) + (is_reversed(lit) ? 1 : 0);
    for (int place = 0; place < 3; ++place)
      use(triangle, own.swapped != is_reversed(lit) ? (3 - place) % 3 : place, 3 * number + place);
  }
}

// Two corners share a vertex if they have the same UV in every part.
void LitPrimitives::split(std::span<const std::size_t> parts) {
  const LitSurface& surface = layout_.surface;
  first_vertex_ = model_.parts[parts[0]].first_vertex;
  own_count_ = model_.end_of_vertices(parts[0]) - first_vertex_;
  // Primitives may share one long list of vertices, and each then keeps only what it uses.
  if (own_count_ > 3 * triangles_[parts[0]].size()) own_count_ = 0;
  std::vector<std::uint64_t> hashes(6 * triangles_[parts[0]].size());
  for (const std::size_t part : parts) {
    for_corners(part, [&](std::uint32_t triangle, int corner, std::size_t key) {
      hashes[key] = stirred(stirred(hashes[key], surface.triangles[triangle].island),
                            std::bit_cast<std::uint64_t>(surface.uvs[triangle].at(corner)));
    });
  }
  vertices_.resize(own_count_);
  for (std::size_t i = 0; i < own_count_; ++i) vertices_[i] = {first_vertex_ + i, false};
  std::vector<std::optional<std::uint64_t>> taken_by(own_count_);
  std::map<std::pair<Vertex, std::uint64_t>, std::uint32_t> copies;
  const auto number_of = [&](Vertex vertex, std::uint64_t hash) {
    const auto own = static_cast<std::uint32_t>(vertex.first - first_vertex_);
    if (own < own_count_ && !vertex.second && taken_by[own].value_or(hash) == hash) {
      taken_by[own] = hash;
      return own;
    }
    const auto [entry, fresh] =
        copies.try_emplace({vertex, hash}, static_cast<std::uint32_t>(vertices_.size()));
    if (fresh) vertices_.push_back(vertex);
    return entry->second;
  };
  corners_.clear();
  index_accessors_.clear();
  for (const std::size_t part : parts) {
    std::vector<std::uint32_t>& corners = corners_[part];
    for_corners(part, [&](std::uint32_t triangle, int corner, std::size_t key) {
      const std::size_t vertex = surface.mesh.triangles[triangle].at(corner) -
                                 model_.parts[part].first_vertex + first_vertex_;
      corners.push_back(number_of({vertex, is_reversed(surface.triangles[triangle])}, hashes[key]));
    });
  }
}

std::vector<double> LitPrimitives::values_for(std::string_view name, std::span<const double> own,
                                              std::size_t components, bool of_morph_target) const {
  const bool is_direction = (name == "NORMAL" || name == "TANGENT") && components >= 3;
  const bool blends =
      !name.starts_with("JOINTS") && !name.starts_with("WEIGHTS") && !name.starts_with('_');
  std::vector<double> values(components * vertices_.size());
  for (std::size_t i = 0; i < vertices_.size(); ++i) {
    const auto [vertex, reversed] = vertices_[i];
    const std::span value = std::span(values).subspan(components * i, components);
    const auto add = [&](std::size_t source, double weight) {
      for (std::size_t c = 0; c < components; ++c) {
        value[c] += own[(source - first_vertex_) * components + c] *
                    (reversed && is_direction ? -weight : weight);
      }
    };
    if (vertex < model_.mesh.vertices.size()) {
      add(vertex, 1);
      continue;
    }
    const auto& blend = layout_.surface.blends[vertex - model_.mesh.vertices.size()];
    if (!blends) {
      add(blend.begin()->first, 1);
      continue;
    }
    for (const auto& [source, weight] : blend) add(source, weight);
    if (is_direction && !of_morph_target) to_unit_length(value);
  }
  return values;
}

std::vector<GltfJson> LitPrimitives::write(GltfJson like, std::size_t part, std::uint32_t use) {
  std::vector<double> uvs(2 * vertices_.size());
  std::map<Batch, std::vector<std::uint32_t>> batches;
  auto vertex = corners_.at(part).begin();
  // A triangle without area goes with the one before it.
  Batch batch{0, false};
  for_corners(part, [&](std::uint32_t triangle, int corner, std::size_t /*key*/) {
    const IslandPlace place = layout_.place_of({triangle, use});
    if (place.scale > 0) batch = {place.page, layout_.surface.triangles[triangle].paired};
    std::ranges::copy(place(layout_.surface.uvs[triangle].at(corner)),
                      &uvs[2 * std::size_t{*vertex}]);
    batches[batch].push_back(*vertex++);
  });
  const std::size_t accessor = writer_.add_floats(uvs, 2);
  like["attributes"].emplace("TEXCOORD_0", accessor);
  like["attributes"]["TEXCOORD_1"] = accessor;
  like.erase("mode");
  std::vector<GltfJson> primitives;
  for (const auto& [kind, indices] : batches) {
    const auto [entry, fresh] = index_accessors_.try_emplace(indices);
    if (fresh) entry->second = writer_.add_indices(indices);
    primitives.emplace_back(like).update({{"indices", entry->second}, {batch_key, kind}});
  }
  return primitives;
}

void mark_as_lit(GltfJson& primitive) {
  primitive[batch_key] = Batch{0, false};
}

void attach_lightmaps(GltfWriter& writer, std::span<const LightmapPicture> pages) {
  GltfJson& json = writer.json();
  constexpr int linear = 9729;
  constexpr int clamp = 33071;
  json["samplers"].push_back(
      {{"magFilter", linear}, {"minFilter", linear}, {"wrapS", clamp}, {"wrapT", clamp}});
  GltfJson uses;
  for (const LightmapPicture& page : pages) {
    GltfJson image = {{"name", "lightmap"}};
    writer.embed_image(image, as_bytes(page.png));
    json["images"].push_back(image);
    json["textures"].push_back(
        {{"sampler", json["samplers"].size() - 1}, {"source", json["images"].size() - 1}});
    uses.push_back({{"index", json["textures"].size() - 1},
                    {"texCoord", 1},
                    {"intensity", page.intensity},
                    {"extras", {{"file", page.file}}}});
  }
  writer.list_extension("MOZ_lightmap");
  // Its place must not move while the meshes are gone through.
  json.emplace("materials", GltfJson::array());
  LitMaterials materials(json, uses);
  for (const bool lit : {false, true}) {
    for (GltfJson& mesh : json.at("meshes")) {
      for (GltfJson& primitive : mesh.at("primitives")) {
        if (primitive.contains(batch_key) != lit) continue;
        materials.assign(primitive, primitive.value(batch_key, Batch{-1, false}));
        if (lit) primitive.erase(batch_key);
      }
    }
  }
}

}  // namespace pbrbake
