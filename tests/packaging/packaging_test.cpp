#include <sstream>

#include "support/builds.h"

namespace pbrbake::test {
namespace {

/// With an installation in "moved here", which is not where it was installed.
struct Installed : Level {
  Installed() : Level(1, std::string(probes_job)) {
    must(R"(cmake --install "$BUILD" --prefix first && mv first 'moved here')");
  }
};

void check_consumer(const Workspace& here) {
  here.must(
      "sample-sky sky.hdr 128 && build/bake_sky && pbrbake prefilter sky.hdr -o ours.dds --size 64 "
      "--lobe ggx");
  CHECK((here.read("sky.dds") == here.read("ours.dds")));
  CHECK(load_texture({here / "build/table.dds"}).texture.levels[0].width() == 8);
}

TEST_CASE("a program outside bakes through find_package, and is the README's example") {
  const Installed here;
  here.must(
      R"(cp -r "$SOURCE/tests/packaging/consumer" . && cmake -S consumer -B build -G Ninja -DCMAKE_PREFIX_PATH="$PWD/moved here" >&2 && cmake --build build >&2)");
  check_consumer(here);
  CHECK_THAT(here.must("cat \"$SOURCE/README.md\""),
             says("```cpp\n" + here.read("consumer/main.cpp") + "```"));
  // The package names neither the source nor the folder that it was installed in.
  CHECK_THAT(
      here.must("cat 'moved here'/lib/cmake/pbrbake/*"),
      says("libpbrbake.a") && !says(here.must(R"(printf %s "$SOURCE")")) && !says(here / "first"));
}

TEST_CASE("and through FetchContent, without OpenImageIO, where a file that needs it says so") {
  const Workspace here;
  here.must(
      R"(mkdir repository && (cd "$SOURCE" && tar c CMakeLists.txt charts cmake lib shaders_ref tools) | tar x -C repository &&
    mkdir repository/build && touch repository/build/folder &&
    git -C repository init -q -b main && git -C repository add . &&
    git -C repository -c user.name=test -c user.email=test@localhost commit -q -m test &&
    cp -r "$SOURCE/tests/packaging/consumer" .)");
  // ccache knows an object by its flags and by the paths from where it runs to the sources. With
  // these files they are those of the main build, whose objects then serve. Of two declarations,
  // the first counts.
  here.write("layout.cmake", R"(include(FetchContent)
    FetchContent_Declare(pbrbake GIT_REPOSITORY ${PBRBAKE_URL} GIT_TAG main
      SOURCE_DIR ${CMAKE_CURRENT_LIST_DIR}/copy BINARY_DIR ${CMAKE_CURRENT_LIST_DIR}/copy/build))");
  here.write("launcher.cmake",
             "set(CMAKE_CXX_COMPILER_LAUNCHER env -C ${PROJECT_BINARY_DIR} ccache)");
  here.must(R"(export CCACHE_BASEDIR=$PWD &&
    cmake -S consumer -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DPBRBAKE_URL="file://$PWD/repository" \
      -DPBRBAKE_WITH_OIIO=OFF -DCMAKE_DISABLE_FIND_PACKAGE_OpenImageIO=ON \
      -DCMAKE_PROJECT_consumer_INCLUDE="$PWD/layout.cmake" -DCMAKE_PROJECT_pbrbake_INCLUDE="$PWD/launcher.cmake" >&2 &&
    cmake --build build -j $(nproc) >&2)");
  check_consumer(here);
  here.must(
      "oiiotool sky.hdr -o sky.tif -o sky.dpx && copy/build/bin/pbrbake convert sky.tif -o sky.png "
      "--clip");
  const Outcome outcome = here.run("copy/build/bin/pbrbake info sky.dpx");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, says("sky.dpx") && says("built without OpenImageIO"));
}

TEST_CASE("pbrbake_add_bake rebuilds what has changed and no more, with Ninja and with Make") {
  for (const std::string generator : {"Ninja", "Unix Makefiles"}) {
    const Installed here;
    const auto paint_map = [&](const std::string& name, unsigned seed) {
      save(here / ("art/" + name), as_data(noise(8, 8, 3, seed)));
    };
    paint_map("m_albedo.png", 1);
    paint_map("m_roughness.png", 2);
    here.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.25)
      project(game NONE)
      find_package(pbrbake REQUIRED COMPONENTS tools)
      set(SIZE 8 CACHE STRING "")
      pbrbake_add_bake(sky ALL COMMAND prefilter INPUTS probes/p0.exr OUTPUT "a b/sky.dds" OPTIONS --size ${SIZE})
      pbrbake_add_bake(packed ALL COMMAND convert INPUTS "${CMAKE_BINARY_DIR}/a b/sky.dds" OUTPUT sky.ktx2)
      pbrbake_add_bake(wet ALL COMMAND wet INPUTS art/m_albedo.png OUTPUT wet PRODUCES wet/m_albedo.png OPTIONS --wet-mask masks/rain.exr)
      pbrbake_add_bake(orm COMMAND material INPUTS art OUTPUT orm OPTIONS --pack orm)
      pbrbake_add_bake(view COMMAND preview INPUTS "${CMAKE_BINARY_DIR}/orm" OUTPUT view.png OPTIONS --size 16)
    )");
    here.probe("masks/rain.exr", 1);
    here.must(fmt::format("cmake -S . -B build -G '{}' -DCMAKE_PREFIX_PATH=\"$PWD/moved here\" >&2",
                          generator));
    const auto baked = [&](const std::string& change, const std::string& target = "all") {
      return here.must(fmt::format(
          R"(sleep 0.05 && {} >&2 && cmake --build build -j 4 -t {} > log && grep -oP 'Baking \K\w+' log | sort | xargs)",
          change, target));
    };
    CAPTURE(generator);
    CHECK(baked("true") == "packed sky wet\n");
    CHECK(baked("true") == "\n");
    CHECK(baked("touch probes/p0.exr") == "packed sky\n");
    CHECK(baked("touch art/m_roughness.png") == "wet\n");
    CHECK(baked("touch masks/rain.exr") == "wet\n");
    CHECK(baked("cp art/m_roughness.png art/m_height.png") == "wet\n");
    CHECK(baked("rm build/sky.ktx2 build/wet/m_albedo.png") == "packed wet\n");
    CHECK(baked("cmake build -DSIZE=4") == "packed sky\n");
    CHECK(baked("true") == "\n");
    CHECK(baked("true", "view") == "orm view\n");
    CHECK(baked("true", "view") == "\n");
    CHECK(baked("rm -r build/orm", "view") == "orm view\n");
    CHECK(load_texture({here / "build/sky.ktx2"}).texture.levels[0].width() == 4);
  }
}

TEST_CASE("the .deb and the tarball work where they are unpacked") {
  const Level here(1, std::string(probes_job));
  here.must(
      R"(cpack --config "$BUILD/CPackConfig.cmake" -B "$PWD/packages" >&2 && dpkg-deb -x packages/*.deb deb &&
    mkdir tar && tar xf packages/*.tar.gz -C tar --strip-components 1 && oiiotool probes/p0.exr -o probe.tif &&
    pbrbake prefilter probe.tif -o expected.dds --format bc1)");
  for (const std::string root : {"deb/usr", "tar"}) {
    here.must(
        fmt::format("rm -rf baked; env -i {0}/bin/pbrbake prefilter probe.tif -o a.dds --format "
                    "bc1 && env -i {0}/bin/pbrbake build bake.toml && "
                    "env -i {0}/bin/cubemapgen -importCubeDDS:baked/p0.dds -exportCubeDDS && env "
                    "-i {0}/bin/pbrbake chart albedo -o charts",
                    root));
    CHECK((here.read("a.dds") == here.read("expected.dds")));
    CHECK(
        (here.read("charts/albedo.json") == here.read(root + "/share/pbrbake/charts/albedo.json")));
    CHECK_THAT(here.read(root + "/share/pbrbake/shaders_ref/wet.glsl"), says("pbr_wet"));
    // An empty or a relative entry would load libraries from the current folder.
    CHECK(
        here.must(fmt::format(
            R"(readelf -d {0}/bin/* {0}/lib/pbrbake/pbrbake_* | grep -oP 'PATH.*\[\K.*(?=\])' | LC_ALL=C sort -u)",
            root)) == "$ORIGIN\n$ORIGIN/../lib/pbrbake\n");
  }
  // The tarball carries all but the C and C++ libraries.
  CHECK(
      here.must(
          R"(ldd tar/bin/* tar/lib/pbrbake/pbrbake_formats.so | awk '/=>/ && !/tar\// { print $1 }' | LC_ALL=C sort -u | xargs)") ==
      "libc.so.6 libgcc_s.so.1 libm.so.6 libstdc++.so.6\n");
  CHECK_THAT(here.must("ls tar/lib/pbrbake"),
             says("libembree") && says("liblcms2") && says("libastcenc"));
  // Each library that is linked belongs to a package that is depended on.
  const std::string depends = here.must("dpkg-deb -f packages/*.deb Depends");
  std::istringstream packages(here.must(
      R"sh(objdump -p deb/usr/bin/* deb/usr/lib/pbrbake/* | awk '/NEEDED/ { print "*-linux-gnu/" $2 }' | sort -u |
    xargs dpkg -S > owners && cut -d : -f 1 owners)sh"));
  int count = 0;
  for (std::string package; packages >> package; ++count) CHECK_THAT(depends, says(package));
  CHECK(count > 8);
}

TEST_CASE("docs/reference.md is what the table of commands gives") {
  const Workspace here;
  CHECK(here.must(R"(cat "$SOURCE/docs/reference.md")") ==
        here.must(R"(cat "$BUILD/pages/reference.md")"));
}

TEST_CASE("the man pages and the completion know the commands, their flags and their values") {
  const Installed here;
  const Outcome pages =
      here.run("MANWIDTH=200 man --warnings -M \"$PWD/moved here/share/man\" pbrbake cubemapgen");
  CHECK(pages.err.empty());
  CHECK_THAT(pages.out, says("--gloss-scale S") && says("pbrbake build bake.toml --dry-run") &&
                            says("-edgeFixupTech"));
  const auto offers = [&](const std::string& line) {
    return here.must(fmt::format(
        R"(bash -c '. moved*/share/bash-completion/completions/pbrbake; COMP_WORDS=(pbrbake {}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
      _pbrbake pbrbake "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[*]}}"')",
        line));
  };
  CHECK(offers("pre") == "prefilter preview\n");
  CHECK(offers("prefilter sky.hdr --ed") == "--edge --edge-width\n");
  CHECK(offers("prefilter --lobe bl") == "blinn-brdf blinn\n");
  CHECK(offers("chart s") == "specular smoothness\n");
  CHECK(offers("chart all -o s") == "\n");
}

}  // namespace
}  // namespace pbrbake::test
