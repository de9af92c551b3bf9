#include "io/encoded.h"
#include "support/catch.h"
#include "support/photoshop.h"
#include "support/rooms.h"

namespace pbrbake::test {
namespace {

using namespace std::string_literals;

void check_refused(const Workspace& here, const std::string& command, const std::string& name,
                   const std::string& cause) {
  const std::vector<std::string> outputs = {"out.dds", "out.png", "out.json"};
  for (const std::string& output : outputs) here.write(output, "old");
  const Outcome outcome = here.run(command);
  CAPTURE(command);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err + outcome.out, says(name) && says(cause));
  for (const std::string& output : outputs) CHECK(here.read(output) == "old");
}

TEST_CASE(
    "every command refuses an LFS pointer, an empty file, a folder and a missing file by name") {
  const Workspace here;
  const std::vector<std::pair<std::string, std::string>> uses = {
      {"a.hdr", "prefilter {} -o out.dds"},
      {"a.hdr", "irradiance {} -o out.json"},
      {"a.hdr", "convert {} -o out.dds"},
      {"a.png", "compress {} -o out.dds"},
      {"a.dds", "info {} --sheet out.png"},
      {"a.dds", "compare {0} {0}"},
      {"a.png", "sky {} -o out.dds"},
      {"a.png", "calibrate {} -o out.png"},
      {"a.cube", "grade {} -o out.dds"},
      {"a.hdr", "preview --env {} -o out.png"},
      {"a.obj", "field {} -o out.dds"},
      {"a.glb", "rain depth {} -o out.dds"},
      {"a.png", "rain outline {} -o out.json"},
      {"a.toml", "probe weights {} --at 0,0,0"},
      {"a.toml", "build {}"},
      {"a.toml", "chart all --table {} -o charts"},
      {"a_albedo.png", "lint --map albedo={}"},
      {"a_albedo.png", "wet --map albedo={} -o wet"},
      {"a_albedo.png", "material --map albedo={} --mips dds -o new"}};
  for (const auto& [name, pattern] : uses) {
    const std::string command = "pbrbake " + fmt::format(fmt::runtime(pattern), name);
    check_refused(here, command, name, "No such file");
    here.write(name, "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n");
    check_refused(here, command, name, "Git LFS pointer");
    here.write(name, "");
    check_refused(here, command, name, "");
    here.must(fmt::format("rm {0} && mkdir {0}", name));
    check_refused(here, command, name, "folder");
    here.must("rmdir " + name);
  }
}

TEST_CASE("faces that are missing or differ in size are named") {
  const Workspace here;
  save(here / "f.png", as_texture(Shape::cube, noise(4, 24)), {.layout = Layout::faces});
  check_refused(here, "pbrbake convert f_p*.png f_nx.png -o out.dds", "f_px.png",
                "Missing: -Y, -Z");
  check_refused(here, "pbrbake prefilter f_px.png -o out.dds", "f_px.png", "pass all six");
  save(here / "f_ny.png", as_texture(Shape::flat, noise(5, 5)));
  check_refused(here, "pbrbake convert f_*.png -o out.dds", "f_ny.png", "one size");
}

TEST_CASE("a flag lowers and raises the limit on texels, in lint and in builds too") {
  const Workspace here;
  save(here / "a_albedo.png", as_texture(Shape::flat, noise(8, 8)));
  here.write("bake.toml", "[[job]]\nrun = 'compress'\ninputs = 'a_albedo.png'\noutput = 'out.dds'");
  for (const std::string command : {"info a_albedo.png", "lint .", "build bake.toml"})
    check_refused(here, "pbrbake " + command + " --max-texels 63", "a_albedo.png", "--max-texels");
  CHECK(here.run("pbrbake info a_albedo.png --max-texels 64").status == 0);
  here.write("huge.pfm", "Pf\n32768 16385\n-1\n0000");
  check_refused(here, "pbrbake info huge.pfm", "huge.pfm", "over the limit of 536870912");
  check_refused(here, "pbrbake info huge.pfm --max-texels 1G", "huge.pfm", "cut off");
}

TEST_CASE("a depfile that cannot be written stops the work before it starts") {
  const Workspace here;
  check_refused(here, "pbrbake brdf-table -o out.dds --depfile out.png/a.d", "out.png/a.d",
                "cannot write");
}

TEST_CASE("deep nesting is refused") {
  const Workspace here;
  here.write("a.gltf", R"({"asset":{"version":"2.0"},"materials":)" + std::string(200000, '[') +
                           std::string(200000, ']') + "}");
  check_refused(here, "pbrbake lint a.gltf", "a.gltf", "nested");
  check_refused(here, "pbrbake lint . --baseline a.gltf", "a.gltf", "nested");
  here.write("a.toml", "job = " + std::string(200000, '['));
  check_refused(here, "pbrbake build a.toml", "a.toml:1", "nested");
  here.must(R"(seq -f '"%g":0' -s , 10001 | sed 's/.*/{"extras":{&}}/' > wide.gltf)");
  check_refused(here, "pbrbake lint wide.gltf", "wide.gltf", "more members than the limit");
  std::string key = "\n";
  for (int i = 0; i < 200000; ++i) key += "a.";
  here.write("a.toml", key + "a = 1");
  check_refused(here, "pbrbake build a.toml", "a.toml:2", "32 parts");
}

TEST_CASE(
    "under a cap on memory, small files that claim much are refused, and running out is a "
    "message") {
  skip_on_other_systems("ulimit");
  if (with_address_sanitizer) skip("AddressSanitizer reserves more than any cap");
  const Workspace here;
  const std::string capped = "ulimit -v 400000 && pbrbake ";
  for (const char* name : {"a.png", "a.dds", "a.ktx", "a.ktx2", "a.hdr"})
    save(here / name, as_data(noise(8, 8)));
  here.write("a.psd", psd_file(noise(8, 8), {}));
  here.must("oiiotool a.png -o a.jpg -o a.tga");
  const auto claim = [&](const std::string& name, std::size_t at, const std::string& bytes) {
    here.write(name, here.read(name).replace(at, bytes.size(), bytes));
    const Outcome outcome = here.run(capped + "info " + name);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, says(name) && !says("memory"));
  };
  const std::string little = raw_bytes(std::array{22000, 22000});
  const std::string big = "\0\0\x55\xF0\0\0\x55\xF0"s;
  claim("a.png", 16, big);
  claim("a.psd", 14, big);
  claim("a.dds", 12, little);
  claim("a.ktx", 36, little);
  here.write("a.ktx2",
             here.read("a.ktx2").replace(96, 8, raw_bytes(std::uint64_t{8} * 22000 * 22000)));
  claim("a.ktx2", 20, little);
  claim("a.tga", 12, "\xF0\x55\xF0\x55");
  claim("a.jpg", here.read("a.jpg").find("\xFF\xC0") + 5, "\x55\xF0\x55\xF0");
  claim("a.hdr", here.read("a.hdr").find("-Y"), "-Y 22000 +X 22000\n");

  here.must("sample-sky sky.hdr 64");
  for (const std::string command : {"convert sky.hdr --size 4096", "prefilter sky.hdr --size 4096"})
    check_refused(here, capped + command + " -o out.dds", "error: ", "out of memory");
  here.must("oiiotool sky.hdr -o a.dpx");
  check_refused(here, capped + "convert a.dpx -o out.dds", "a.dpx", "out of memory");
}

}  // namespace
}  // namespace pbrbake::test
