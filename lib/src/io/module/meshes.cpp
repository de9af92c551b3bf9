#include <draco/compression/decode.h>
#include <meshoptimizer.h>

#include <algorithm>
#include <cstring>

#include "io/formats/module_interface.h"

namespace {

struct MeshoptFilter {
  std::string_view name;
  void (*undo)(void* elements, std::size_t count, std::size_t stride);
  std::size_t least_stride;
  std::size_t most_stride;
};

constexpr auto meshopt_filters = std::to_array<MeshoptFilter>({
    {"NONE", [](void*, std::size_t, std::size_t) {}, 4, 256},
    {"OCTAHEDRAL", meshopt_decodeFilterOct, 4, 8},
    {"QUATERNION", meshopt_decodeFilterQuat, 8, 8},
    {"EXPONENTIAL", meshopt_decodeFilterExp, 4, 256},
#if MESHOPTIMIZER_VERSION >= 250
    {"COLOR", meshopt_decodeFilterColor, 4, 8},
#endif
});

/// meshoptimizer asserts these.
bool has_valid_sizes(const pbrbake::MeshoptStream& stream, const MeshoptFilter& filter) {
  const auto& [mode, name, count, stride] = stream;
  if (mode == "ATTRIBUTES")
    return stride % 4 == 0 && stride >= filter.least_stride && stride <= filter.most_stride;
  return name == "NONE" && (stride == 2 || stride == 4) &&
         (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0));
}

/// 0 for a type that glTF lacks.
std::size_t gltf_type_of(draco::DataType type) {
  if (type == draco::DT_FLOAT32) return 5126;
  return type >= draco::DT_INT8 && type <= draco::DT_UINT32 ? 5120 + type - draco::DT_INT8 : 0;
}

}  // namespace

PBRBAKE_ENTRY_POINT pbrbake::MeshoptRead pbrbake_meshopt_read_1;
PBRBAKE_ENTRY_POINT pbrbake::DracoRead pbrbake_draco_read_1;

void pbrbake_meshopt_read_1(std::span<const std::uint8_t> content,
                            const pbrbake::MeshoptStream& stream, void* elements,
                            std::string& error) {
  constexpr std::uint8_t second_vertex_format = 0xA1;
  const auto* filter = std::ranges::find(meshopt_filters, stream.filter, &MeshoptFilter::name);
  if (filter == meshopt_filters.end() ||
      (MESHOPTIMIZER_VERSION < 230 && !content.empty() && content[0] == second_vertex_format)) {
    error = "is newer than this build's meshoptimizer";
    return;
  }
  auto* decode = meshopt_decodeVertexBuffer;
  if (stream.mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  if (stream.mode == "INDICES") decode = meshopt_decodeIndexSequence;
  if (!has_valid_sizes(stream, *filter)) {
    error = "has a mode, filter, byteStride and count that do not go together";
  } else if (decode(elements, stream.count, stream.stride, content.data(), content.size()) != 0) {
    error = "is cut off or damaged";
  } else {
    filter->undo(elements, stream.count, stream.stride);
  }
}

void pbrbake_draco_read_1(std::span<const std::uint8_t> content, pbrbake::DracoMesh& mesh,
                          std::string& error) {
  draco::DecoderBuffer buffer;
  buffer.Init(reinterpret_cast<const char*>(content.data()), content.size());
  draco::Mesh read;
  if (const draco::Status status = draco::Decoder().DecodeBufferToGeometry(&buffer, &read);
      !status.ok()) {
    error = "is cut off or damaged (" + status.error_msg_string() + ')';
    return;
  }
  pbrbake::DracoValues& corners = mesh[pbrbake::draco_indices];
  corners = {gltf_type_of(draco::DT_UINT32), 1, std::size_t{3} * read.num_faces()};
  corners.bytes.resize(sizeof(std::uint32_t) * corners.count);
  for (std::size_t i = 0; i < corners.count; ++i) {
    const std::uint32_t index =
        read.face(draco::FaceIndex(static_cast<std::uint32_t>(i / 3))).at(i % 3).value();
    std::memcpy(&corners.bytes[sizeof index * i], &index, sizeof index);
  }
  for (int i = 0; i < read.num_attributes(); ++i) {
    const draco::PointAttribute& attribute = *read.attribute(i);
    pbrbake::DracoValues& values = mesh[attribute.unique_id()];
    values = {gltf_type_of(attribute.data_type()), attribute.num_components(), read.num_points()};
    const auto stride = static_cast<std::size_t>(attribute.byte_stride());
    values.bytes.resize(stride * values.count);
    for (draco::PointIndex point(0); point < read.num_points(); ++point) {
      if (attribute.mapped_index(point).value() >= attribute.size()) {
        error = "has a vertex without a value";
        return;
      }
      attribute.GetMappedValue(point, &values.bytes[stride * point.value()]);
    }
  }
}
