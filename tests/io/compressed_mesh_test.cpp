#include "scene/gltf_file.h"
#include "scene/mesh_file.h"
#include "support/catch.h"
#include "support/quads.h"

namespace pbrbake::test {
namespace {

/// Two squares as a.gltf, and as packed.glb by one of these commands.
const auto mesh_packers = std::to_array<std::string>(
    {"gltfpack -i a.gltf -o packed.glb -c", "gltfpack -i a.gltf -o packed.glb -cc -noq",
     "draco_transcoder -i a.gltf -o packed.glb -qp 14 -qt 14"});

TEST_CASE("a mesh that gltfpack or Draco has compressed is the mesh that they were given") {
  for (const std::string& packer : mesh_packers) {
    CAPTURE(packer);
    const Quads model({{2, 0, 0, 100}, {2, 102, 0, 100}});
    model.must(packer);
    REQUIRE_THAT(model.read("packed.glb"), says("_compression"));
    const Mesh mesh = load_mesh(model / "packed.glb");
    const Bounds bounds = bounds_of(mesh);
    CHECK(mesh.triangles.size() == 4);
    CHECK(length(bounds.least) + length(bounds.most - Vec3{2, 2, 1}) < 1e-3);
    const LintResult result = model.lint_of({.paths = {"packed.glb"}});
    CHECK(result.materials.at(0).texel_density.value_or(0) == Approx(50).epsilon(0.005));
    CHECK(finding_of(result, "uv-gutter-thin").worst == Approx(2).margin(0.11));
  }
}

TEST_CASE("every command takes a compressed mesh, and a lightmap's model has it plain") {
  skip_on_other_systems("compressed meshes");
  for (const std::string& packer : mesh_packers) {
    CAPTURE(packer);
    const Quads model({{2, 0, 0, 100}, {2, 120, 0, 100}});
    model.must(packer + " && oiiotool --pattern constant:color=1,1,1 16x8 3 -o sky.hdr");
    model.must("pbrbake lightmap packed.glb --sky sky.hdr --size 32 --samples 1 -o lit.glb");
    CHECK_THAT(model.read("lit.glb"), !says("_compression"));
    model.must(
        "pbrbake preview packed.glb --shape model --size 16 -o a.png && pbrbake wet packed.glb -o "
        "wet");
    for (const char* name : {"lit.glb", "wet/packed.glb"}) {
      const Bounds bounds = bounds_of(load_mesh(model / name));
      CHECK(length(bounds.least) + length(bounds.most - Vec3{2, 2, 1}) < 1e-3);
    }
  }
}

TEST_CASE("compressed data that is cut off, or whose sizes are wrong, is refused with the cause") {
  const Quads model({{2, 0, 0, 100}});
  const auto error_with = [&](const std::string& packer, const std::string& place,
                              const GltfJson& value) {
    model.must(packer + " -i a.gltf -o packed.gltf");
    GltfJson gltf = GltfJson::parse(model.read("packed.gltf"));
    for (GltfJson& view : gltf["bufferViews"]) view[GltfJson::json_pointer(place)] = value;
    model.write("packed.gltf", gltf.dump());
    return error_of([&] { return load_mesh(model / "packed.gltf"); });
  };
  const std::string packed = "/extensions/EXT_meshopt_compression/";
  CHECK_THAT(error_with("gltfpack -c", packed + "byteLength", 5), says("meshopt data is cut off"));
  CHECK_THAT(error_with("gltfpack -c", packed + "byteStride", 7), says("do not go together"));
  CHECK_THAT(error_with("gltfpack -c", packed + "count", 1 << 30), says("would unpack to over"));
  CHECK_THAT(error_with("draco_transcoder", "/byteLength", 20), says("Draco data is cut off"));
}

}  // namespace
}  // namespace pbrbake::test
