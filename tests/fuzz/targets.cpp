#include "fuzz/targets.h"
#include "build/globs.h"
#include "build/manifest.h"
#include "codec/bc6h_block.h"
#include "core/base64.h"
#include "core/text.h"
#include "io/decode.h"
#include "io/formats/cube_lut.h"
#include "io/formats/formats.h"
#include "jobs/cubemapgen/flags.h"
#include "lint/baseline.h"
#include "lint/classified_material.h"
#include "lint/rule.h"
#include "lint/uv_groups.h"
#include "pbrbake/error.h"
#include "pbrbake/grading.h"
#include "pbrbake/rain.h"
#include "pbrbake/scene_jobs.h"
#include "project/engines/imports.h"
#include "project/engines/shader_graph.h"
#include "project/engines/unity.h"
#include "project/file_list.h"
#include "project/settings.h"
#include "render/chart_table.h"
#include "render/model_splitter.h"
#include "scene/gltf_edit.h"
#include "scene/gltf_file.h"
#include "scene/gltf_materials.h"
#include "scene/lit_gltf.h"
#include "scene/mesh_file.h"
#include "support/engines.h"
#include "support/gain_maps.h"
#include "support/photoshop.h"
#include "support/rooms.h"
#include "support/shader_graphs.h"
#include "trace/layout.h"

namespace pbrbake::test {
namespace {

using namespace std::string_literals;
using Seeds = std::vector<std::string>;

/// Small, so that no input takes long.
const Context context = {.threads = 1, .max_texels = 1 << 15};

const Workspace& folder() {
  static const Workspace here;
  return here;
}

std::filesystem::path as_file(Bytes bytes) {
  folder().write("input", as_text(bytes));
  return folder() / "input";
}

/// Beside those that `as_file` writes.
std::string kept(const std::string& name) {
  return folder().must(fmt::format(R"(cp "$SOURCE"/tests/compatibility/1/* . && cat {})", name));
}

/// With these files of tests/cases added.
Seeds with_cases(Seeds seeds, const std::vector<std::string>& names) {
  for (const std::string& name : names)
    seeds.push_back(folder().must(R"(cat "$SOURCE"/tests/cases/)" + name));
  return seeds;
}

/// Takes only files that start in this way, so that the search stays in one reader.
std::function<void(Bytes)> reader(const std::function<bool(Bytes)>& is_own) {
  return [is_own](Bytes bytes) {
    if (!is_own(bytes)) throw Error("another format");
    // Unlike a mapped file, this has an end that the sanitizer guards.
    static_cast<void>(decode_file(InputFile(bytes), "", context));
    static_cast<void>(
        load_texture({as_file(bytes)}, {.keep_alpha = true, .whole_stack = true}, context));
  };
}

std::function<void(Bytes)> reader(std::string_view signature) {
  return reader([signature](Bytes bytes) { return as_text(bytes).starts_with(signature); });
}

Seeds written(const std::string& extension) {
  const std::string name = "seed" + extension;
  const MipChain chain = prefilter(
      {Shape::cube, noise(4, 24)},
      {.size = 4,
       .levels = extension[1] == 'd' || extension[1] == 'k' || extension == ".env" ? 3 : 1},
      context);
  const Texture flat = as_data(picture(9, 5));
  SaveOptions options{.harmonics = irradiance_harmonics(Environment(chain.levels[0]), {}, context)};
  Seeds seeds;
  const auto add = [&](const auto&... what) {
    try {
      save(folder() / name, what..., options, context);
      seeds.push_back(folder().read(name));
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): no container takes all of these.
    }
  };
  for (std::size_t format = 0; format <= Names<TexelFormat>::all.size(); ++format) {
    // ASTC's block sizes share their code, and each takes milliseconds to set up.
    if (format < Names<TexelFormat>::all.size() &&
        Names<TexelFormat>::all.at(format).starts_with("astc") &&
        !Names<TexelFormat>::all.at(format).starts_with("astc5x4"))
      continue;
    options.encoding.format = format < Names<TexelFormat>::all.size()
                                  ? std::optional(static_cast<TexelFormat>(format))
                                  : std::nullopt;
    options.dx10 = extension == ".dds" && format % 2 == 0;
    options.zstd_level =
        extension == ".ktx2" ? std::optional(format % 3 == 0 ? 3 : 0) : std::nullopt;
    options.lights.assign(format % 2, {{0.6, 0, 0.8}, {3, 2, 1}, 0.5});
    add(chain);
    add(flat);
  }
  options.layout = Layout::octahedral;
  add(chain);
  options.layout.reset();
  options.encoding.format = TexelFormat::bc7;
  if (extension[1] == 'd' || extension[1] == 'k') {
    add(with_mips(stack({flat, flat})));
    add(with_mips(stack({flat, flat, flat}, Stack::volume)));
    add(stack({to_texture(chain), to_texture(chain)}));
  }
  options.encoding.format = std::nullopt;
  add(Volume{noise(2, 4, 1), {.slices = 2}}, VolumePrecision::half);
  return seeds;
}

Seeds targa_files() {
  Seeds seeds = with_cases(written(".tga"), {"no-alpha-bits.tga", "no-alpha-extension.tga"});
  for (const int channels : {1, 3, 4}) {
    const Raster raster =
        to_raster(channels_of(picture(9, 5), channels), false, {.container = "tga"}, context);
    seeds.push_back(tga_from_raster(raster));
  }
  return seeds;
}

void decode_blocks(Bytes bytes) {
  const Bytes block = take_bytes(bytes, 16);
  for (const auto decoder :
       {decode_bc1, decode_bc2, decode_bc3, decode_bc4, decode_bc5, decode_bc6h, decode_bc7,
        decode_signed_bc4, decode_signed_bc5, decode_signed_bc6h}) {
    const bool floats = decoder == decode_bc6h || decoder == decode_signed_bc6h;
    for (const Float4 texel : decoder(block.data())) {
      for (int c = 0; c < 4; ++c) {
        if (floats ? std::isnan(texel[c]) : !(texel[c] >= 0 && texel[c] <= 1)) std::abort();
      }
    }
  }
}

Seeds blocks() {
  Seeds seeds;
  for (const TexelFormat format :
       {TexelFormat::bc1, TexelFormat::bc3, TexelFormat::bc5, TexelFormat::bc6h})
    seeds.emplace_back(as_text(encode(as_data(picture(8, 4)), {format}, context).levels[0]));
  return seeds;
}

/// Succeeds if any of these does.
void try_each(const std::vector<std::function<void()>>& readers) {
  std::size_t refusals = 0;
  for (const auto& read : readers) {
    try {
      read();
    } catch (const Error&) {
      if (++refusals == readers.size()) throw;
    }
  }
}

void read_toml(Bytes bytes) {
  const std::filesystem::path file = as_file(bytes);
  try_each({[&] {
              static_cast<void>(
                  read_settings(file, {}, context).excludes(folder() / "ui/a/wall_preview.png"));
            },
            [&] { static_cast<void>(read_chart_table(file, context)); },
            [&] { static_cast<void>(probe_weights(ProbeScene(file), {})); },
            [&] {
              for (const ManifestJob& job : read_manifest(file, context)) {
                for (const std::string& pattern : job.call.inputs)
                  static_cast<void>(match_of(pattern, "probes/a/b.hdr", true));
                const std::vector<std::string> inputs(job.call.inputs.empty() ? 0 : 1,
                                                      "probes/a/b.hdr");
                const auto typed = make_job(*job.definition, job.call_for(inputs, "a"));
                check(typed->fields);
                static_cast<void>(planned_files(*typed));
              }
            }});
}

/// The small ones: baselines, lists of files, the roles in names, records and cubemapgen's flags.
void read_words(Bytes bytes) {
  const std::vector<std::filesystem::path> names = parse_file_list(as_text(bytes));
  for (const auto& name : names) static_cast<void>(usage_from_name(name));
  static_cast<void>(code_points(as_text(bytes)));
  try_each({[&] { static_cast<void>(Baseline(as_file(bytes), true, context)); },
            [&] { static_cast<void>(parse_cubemapgen({names.begin(), names.end()})); },
            [&] {
              if (!parse_record(as_text(bytes), context)) throw Error("no record");
            }});
}

Seeds models() {
  const std::array<float, 9> corners = {0, 0, 0, 1, 0, 0, 0, 1, 0};
  const std::string data = raw_bytes(corners);
  const auto model = [](const std::string& uri) {
    return R"({"asset":{"version":"2.0"},"scenes":[{"nodes":[0]}],"nodes":[{"rotation":[0,1,0,0],"children":[1]},{"scale":[1,2,3],"mesh":0}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0,"TEXCOORD_0":1},"material":0,"mode":5}]}],"images":[{"uri":"a%20b.png"},{"bufferView":0}],"textures":[{"source":0},{"source":1}],
"materials":[{"name":"m","alphaMode":"MASK","normalTexture":{"index":1},"pbrMetallicRoughness":{"baseColorTexture":{"index":0},"metallicFactor":0.5}}],
"accessors":[{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"},{"bufferView":0,"componentType":5123,"normalized":true,"count":3,"type":"VEC2"}],
"bufferViews":[{"buffer":0,"byteLength":36,"byteStride":12}],"buffers":[{"byteLength":36)" +
           uri + "}]}";
  };
  const std::string json = model("");
  const auto words = [](auto... values) {
    return raw_bytes(std::array{static_cast<std::uint32_t>(values)...});
  };
  return {model(R"(,"uri":"data:;base64,)" + to_base64(data) + '"'),
          "glTF" + words(2, 64 + json.size(), json.size()) + "JSON" + json + words(36) + "BIN\0"s +
              data};
}

void read_model(Bytes bytes) {
  const std::filesystem::path file = as_file(bytes);
  const auto lay_out = [](const LoadedMaterial& loaded) {
    const Limits limits;
    for (const LoadedMaterial& group : uv_groups(loaded, context)) {
      const ClassifiedMaterial surface(group, used_texels(group, context), limits, context);
      for (const Rule& rule : uv_rules) static_cast<void>(rule.check(surface));
    }
  };
  try_each(
      {[&] {
         std::vector<Material> materials = gltf_materials(file, context);
         // Only what lies within the file is read.
         for (Material& material : materials) {
           std::erase_if(material.maps, [](const Map& map) { return map.source.part.empty(); });
         }
         for_each_loaded(materials, context, lay_out);
       },
       [&] { static_cast<void>(load_mesh(file, context)); },
       [&] { static_cast<void>(ModelSplitter(load_model(file, context)).take_rest()); },
       [&] {
         const LevelGeometry geometry(load_model(file, context), std::vector<LevelMaterial>(1));
         const PathTracer tracer(geometry, {}, {}, context);
         const LightmapLayout layout = lay_out_lightmap(tracer, {.size = 64}, context);
         reading_gltf([&] {
           GltfWriter writer = lit_gltf(geometry.model(), layout, true, context);
           attach_lightmaps(writer,
                            std::array{LightmapPicture{std::string(png_signature), 1, "a.exr"}});
           return std::move(writer).finish(true);
         });
       },
       [&] { static_cast<void>(gltf_surfaces(file, context)); }});
  try {
    static_cast<void>(
        edited_gltf(file,
                    {.images = {{1, "picture"}},
                     .copy = "/copy/a.gltf",
                     .copy_of = [](const std::filesystem::path& used, bool) { return used; }},
                    context));
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): not every model has this image.
  }
}

void read_unity(Bytes bytes) {
  if (as_text(bytes).find("m_Shader") == std::string_view::npos) {
    static_cast<void>(unity_import(as_text(bytes)));
    return;
  }
  static_cast<void>(unity_materials("a.mat", UnityFile(as_text(bytes))));
  check_whole_material(as_text(bytes));
}

Seeds unity_files() {
  return {unity_material(unity_high_definition, {{"_BaseColorMap", "a"}, {"_MaskMap", "b"}},
                         {"_MetallicRemapMax: 0.5", "_SurfaceType: 1",
                          "_BaseColor: {r: 1, g: 0.5, b: 0, a: 1}"}),
          unity_material(unity_standard, {}, {"first:\n name: _Mode\n second: 1"}),
          unity_meta("a", "textureType: 1\n  alphaUsage: 2")};
}

void read_graph(Bytes bytes) {
  const ShaderGraph graph = read_shader_graph(as_text(bytes));
  MaterialBuilder builder("a.mat", "a");
  follow_graph(
      graph, [&](const std::string&) { return &graph; },
      UnityFile(unity_material("1", {{"_Skin", "a"}}, {"_Dye: 0.5"})), builder);
}

Seeds graph_files() {
  GraphText graph;
  const std::string skin = graph.sample("_Skin");
  graph.output("BaseColor",
               {graph.node("LerpNode", {{0, {skin, 0}}, {2, graph.property("Vector1", "_Dye", 1)}},
                           {{1, {{"x", 1}}}}),
                3});
  const std::string inner =
      graph.node("SubGraphNode", {{1, {skin, 7}}}, {},
                 {{"m_PropertyGuids", {"guid_Skin"}}, {"m_PropertyIds", {1}}});
  graph.output("Alpha",
               {graph.node("SwizzleNode", {{0, {inner, 1}}}, {}, {{"convertedMask", "wx"}}), 1});
  graph.node("SubGraphOutputNode", {{1, {skin, 4}}});
  return {graph.text(), old_graph_text()};
}

void read_godot_file(Bytes bytes) {
  static_cast<void>(godot_import(as_text(bytes)));
  static_cast<void>(godot_materials(folder() / "a.tscn", as_text(bytes)));
  folder().write("a.glb.import", as_text(bytes));
  static_cast<void>(replaced_materials(folder() / "a.glb", {}, context));
}

Seeds godot_files() {
  return {godot_material({"a.png", "b.glb"}, R"(albedo_texture = ExtResource("1")
albedo_color = Color(1, 0.5, 0, 1)
metallic_texture_channel = 2
[node name="a" parent="." instance=ExtResource( 2 )]
[node name="b" parent="a/c"]
material/0 = SubResource( 1 )
[node name="d" type="Decal"]
texture_orm = ExtResource("1"))"),
          R"([params]
process/channel_remap/green=5
_subresources={"materials": {"a\"": {"use_external/enabled": true}}})"};
}

Seeds materialx_files() {
  return {
      R"(<materialx fileprefix="a/"><nodegraph name="g"><input name="k" type="color3" value="1, 2, 3" colorspace="srgb_texture"/>
<image name="i" type="color3"><input name="file" value="a&lt;UDIM>.png"/></image>
<multiply name="m"><input name="in1" nodename="i"/><input name="in2" interfacename="k"/></multiply>
<extract name="e"><input name="in" nodename="m"/><input name="index" value="1"/></extract><output name="o" nodename="e"/></nodegraph>
<gltf_pbr name="s" type="surfaceshader"><input name="metallic" nodegraph="g" output="o" channels="x"/></gltf_pbr></materialx>)"};
}

}  // namespace

const std::vector<FuzzTarget>& fuzz_targets() {
  static const std::vector<FuzzTarget> targets = {
      {"hdr", reader("#?"), [] { return written(".hdr"); }},
      {"exr", reader("\x76\x2F\x31\x01"), [] { return written(".exr"); }},
      {"png", reader(png_signature), [] { return with_cases(written(".png"), {"pq.png"}); }},
      {"jpeg", reader(jpeg_signature),
       [] { return with_cases(written(".jpg"), {"display-p3.jpg", "turned.jpg"}); }},
      {"exif", [](Bytes bytes) { static_cast<void>(exif_orientation(bytes)); },
       [] { return Seeds{exif_with(6)}; }},
      {"gainmap", reader(jpeg_signature),
       [] {
         return Seeds{adobe_gain_map("g:GainMapMax='2'",
                                     "<g:Gamma><li>1</li><li>2</li><li>3</li></g:Gamma>"),
                      iso_gain_map('\x40', {0, 1, 4, 1, -2, 2, 4, 1, 1, 2, 1, 2, 1, 1})};
       }},
      {"tiff", reader("II*"),
       [] {
         return Seeds{write_tiff(blank_raster(5, 3, 4)),
                      write_tiff(blank_raster(2, 40, 1, Raster::Depth::floats)),
                      folder().must("convert -size 5x3 gradient:red-blue -type palette -depth 2 "
                                    "-define tiff:tile-geometry=16x16 -compress none tif:-")};
       }},
      {"webp", reader(looks_like_webp), [] { return with_cases({}, {"translucent.webp"}); }},
      {"dds", reader("DDS "),
       [] {
         return with_cases(written(".dds"), {"too-many-mips.dds", "premultiplied-dx10.dds",
                                             "d3dx-1010102.dds", "cube-alpha.dds"});
       }},
      {"ktx", reader(ktx_signature),
       [] { return with_cases(written(".ktx"), {"zero-faces.ktx"}); }},
      {"ktx2", reader(ktx2_signature),
       [] { return with_cases(written(".ktx2"), {"swizzle-rrrg.ktx2", "premultiplied.ktx2"}); }},
      {"env", reader(env_signature), [] { return with_cases(written(".env"), {"webp.env"}); }},
      {"tga", reader(looks_like_tga), targa_files},
      {"pfm", reader("P"),
       [] {
         return Seeds{"PF\n1 2\n-1.0\n" + std::string(24, '?'),
                      "Pf\r\n# a\n2 1\r\n1\r\n" + std::string(8, '@')};
       }},
      {"psd", reader("8BPS"),
       [] {
         return Seeds{psd_file(picture(5, 3), {}),
                      psd_file(picture(5, 3), {.bits = 16, .transparent = true, .large = true}),
                      psd_file(noise(3, 2, 1), {.bits = 32, .packed = false})};
       }},
      {"blocks", decode_blocks, blocks},
      {"cube",
       [](Bytes bytes) { static_cast<void>(CubeLut(to_utf8(as_text(bytes)))({0.2, 0.5, 1})); },
       [] {
         return Seeds{
             "TITLE \"a\"\nLUT_1D_SIZE 2\nDOMAIN_MIN 0 0 0\nDOMAIN_MAX 2 2 "
             "2\nLUT_IN_VIDEO_RANGE\n0 0 0\n1 1 1",
             "LUT_1D_SIZE 2\nLUT_3D_SIZE 2\r\nLUT_3D_INPUT_RANGE 0 1\n0 0 0\n1 1 1\n0 0 0\n1 0 "
             "0\n0 1 0\n1 1 0\n0 0 1\n1 0 1\n0 1 1\n1 1 1 # end"};
       }},
      {"guides",
       [](Bytes bytes) {
         Call call{"hair",
                   {as_file(bytes).string()},
                   {{"output", (folder() / "hair.glb").string()}, {"size", 4.0}, {"hairs", 1.0}}};
         if (bytes.size() % 2 == 0) call.arguments.push_back({"segments", 3.0});
         const Report report = run(call, context);
         if (report.status == ExitStatus::success) return;
         // Any other exception than an Error has this code.
         if (report.diagnostics.back().code == "failed")
           throw std::logic_error(report.errors.back());
         throw Error(report.diagnostics.back());
       },
       [] {
         return Seeds{
             "v 0 0 0\nv 0 1 0\nv 1 1 0\nv 0 0 0\nl 1 2 3/1 \\\n -1\nl 1 2\nl 3 2\nl 3 1 # a loop"};
       }},
      {"obj",
       [](Bytes bytes) {
         for (const bool with_attributes : {false, true}) {
           static_cast<void>(read_obj(as_text(bytes), with_attributes));
         }
       },
       [] {
         return Seeds{rain_cylinder(3),
                      "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 1 1 0\nv 0 2 0\nf 1 2 3 \\\n -2 -1",
                      "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 1\nvn 0 0 1\nusemtl red\n"
                      "f 1/1/1 2//1 -1/-1"};
       }},
      {"gltf", read_model,
       [] {
         return with_cases(models(), {"two-uv-sets.gltf", "sparse-uvs.gltf", "sparse-box.gltf",
                                      "skinned-box.gltf"});
       }},
      {"unity", read_unity, unity_files},
      {"shadergraph", read_graph, graph_files},
      {"godot", read_godot_file, godot_files},
      {"mtl",
       [](Bytes bytes) { static_cast<void>(mtl_materials(folder() / "a.mtl", as_text(bytes))); },
       [] {
         return Seeds{
             "newmtl a\nKd 1 0.5 0\nPm 1\nmap_Kd -s 1 1 -mm 0 1 a b.png # c\r\nmap_Ns -imfchan g "
             "a_rough.png\nbump C:\\n.png\nd 0.5"};
       }},
      {"mtlx",
       [](Bytes bytes) {
         static_cast<void>(materialx_materials(folder() / "a.mtlx", as_text(bytes)));
       },
       materialx_files},
      {"toml", read_toml,
       [] {
         return Seeds{kept("bake.toml"), kept("pbrbake.toml"), kept("level.toml"),
                      kept("table.toml")};
       }},
      {"words", read_words, [] {
         return Seeds{kept("baseline.json"),
                      "-exportCubeDDS\n-CosinePower:8\n-importFaceXPos:a\\b.png\n-flipFaceXPos:"
                      "HV\n\"-exportFilename:\\303\\251_nor_gl_1k.png\"",
                      record_text({.bake = BakeRecord{.size = 4, .levels = 3},
                                   .grading = GradingDepths{{1, 2}, 1},
                                   .grid = VolumeGrid{}})};
       }}};
  return targets;
}

}  // namespace pbrbake::test
