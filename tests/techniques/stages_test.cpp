#include "support/catch.h"
#include "support/shader.h"
#include "support/workspace.h"

namespace pbrbake::test {
namespace {

TEST_CASE("glslang compiles the example's tessellation and hair stages for Vulkan") {
  const Workspace here;
  here.write("all.glsl", reference_shaders());
  // The passes have plain uniforms and varyings, which -R and the two options give places.
  here.must(R"(cp "$SOURCE"/shaders_ref/example/passes/* . &&
    for stage in curved:VERTEX:vert curved:CONTROL:tesc curved:EVALUATION:tese strips:VERTEX:vert strips:FRAGMENT:frag; do
      IFS=: read file name kind <<END
$stage
END
      printf '#version 450\n#extension GL_GOOGLE_include_directive : require\n#define %s\n#include "all.glsl"\n#include "%s.glsl"\n' $name $file > a.$kind
      glslangValidator -V -R --auto-map-bindings --auto-map-locations a.$kind -o $file.$kind.spv >&2 || exit 1
    done)");
  CHECK_THAT(here.must("ls *.spv"), says("curved.tese.spv") && says("strips.frag.spv"));
}

TEST_CASE("glslang compiles hull, domain and hair shaders in HLSL") {
  const Workspace here;
  here.write("stages.hlsl", R"(#include "all.glsl"
    Texture2D picture; SamplerState state;
    cbuffer View { float4x4 projection; float3 eye; };
    struct Vertex { float3 position : POSITION; float3 normal : NORMAL; };
    struct Factors { float edges[3] : SV_TessFactor; float inside : SV_InsideTessFactor; };
    PbrCorner corner(Vertex vertex) { PbrCorner made = {vertex.position, vertex.normal}; return made; }

    Factors factors(InputPatch<Vertex, 3> patch) {
      Factors made;
      for (int i = 0; i < 3; ++i)
        made.edges[i] = pbr_edge_factor(patch[(i + 1) % 3].position, patch[(i + 2) % 3].position, eye, 99.0);
      made.inside = max(made.edges[0], max(made.edges[1], made.edges[2]));
      return made;
    }
    [domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")] [outputcontrolpoints(3)]
    [patchconstantfunc("factors")]
    Vertex hull(InputPatch<Vertex, 3> patch, uint i : SV_OutputControlPointID) { return patch[i]; }

    [domain("tri")]
    float4 curved(Factors made, float3 weights : SV_DomainLocation, const OutputPatch<Vertex, 3> patch) : SV_Position {
      PbrTexture2D heights = {picture, state};
      PbrCorner at = pbr_pn_triangle(corner(patch[0]), corner(patch[1]), corner(patch[2]), weights);
      return mul(projection, float4(pbr_displace(at, heights, at.position.xy, 0.0, 0.1), 1.0));
    }
    float4 widened(float3 centre : CENTRE, float4 along : ALONG) : SV_Position {
      return mul(projection, float4(pbr_hair_vertex(centre, along, eye), 1.0));
    }
    float4 tested(float2 uv : TEXCOORD0, out uint mask : SV_Coverage) : SV_Target {
      PbrTexture2D strands = {picture, state};
      mask = pbr_hair_samples(strands, 512.0, uv, ddx(uv), ddy(uv));
      return 1.0;
    })");
  for (const std::string stage :
       {"tesc -e hull", "tese -e curved", "vert -e widened", "frag -e tested"}) {
    const Outcome outcome = here.run(
        R"(glslangValidator -D -V --spirv-val -I"$SOURCE/shaders_ref" stages.hlsl -S )" + stage);
    CAPTURE(stage, outcome.out);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out, !says("WARNING") && !says("rror"));
  }
}

}  // namespace
}  // namespace pbrbake::test
