#include <nlohmann/json.hpp>

#include "core/report.h"
#include "support/catch.h"
#include "support/examples.h"

namespace pbrbake::test {
namespace {

nlohmann::json diagnostics_of(const Workspace& here, const std::string& arguments) {
  return nlohmann::json::parse(here.run("pbrbake " + arguments + " --json").out).at("diagnostics");
}

TEST_CASE("a diagnostic has its options and its advice apart from what users wrote") {
  const std::filesystem::path file = "<size>\n--clip.png";
  const Diagnostic made = make_error(Fault::damaged, "{} is {}.\nPass <layout={}> or <max-texels>.",
                                     file, "<a>", "flat");
  CHECK(made.code == "damaged");
  CHECK(made.file == file);
  CHECK(made.options() == std::vector<std::string>{"layout", "max-texels"});
  CHECK(made.finding == "<size>\n--clip.png is <a>.");
  CHECK(Diagnostic::worded(made.advice) == "Pass --layout flat or --max-texels.");
  CHECK(Diagnostic::worded(made.advice, [](std::string_view name, std::string_view value) {
          return fmt::format("[{}|{}]", name, value);
        }) == "Pass [layout|flat] or [max-texels|].");
}

TEST_CASE("the JSON has each error with its code, file, place, options and advice") {
  const Examples here;
  here.write("a.gltf", R"({"asset": {"version": "2.0"}, "nodes": [{"mesh": 3}]})");
  here.write("b.obj", "v 0 0 0\nf 1 2 3\n");
  here.write("c.toml", "[[job]]\nrun = 'prefilter'\nsise = 3\n");
  here.must("convert -size 10x7 xc:red odd.png");
  for (const auto& [arguments, code, file, place] : std::to_array<std::array<std::string, 4>>(
           {{"field a.gltf -o a.dds", "damaged", "a.gltf", "nodes[0].mesh"},
            {"field b.obj -o a.dds", "damaged", "b.obj", "line 2"},
            {"build c.toml", "bad-settings", "c.toml", "line 3"},
            {"info gone.png", "cannot-read", "gone.png", ""},
            {"convert odd.png -o odd.png", "protected-file", "odd.png", ""},
            {"prefilter sky.hdr -o a.dds --size 3", "bad-option", "", ""},
            {"prefilter odd.png -o a.dds", "ambiguous-input", "odd.png", ""}})) {
    CAPTURE(arguments);
    const nlohmann::json error = diagnostics_of(here, arguments).at(0);
    CHECK(error["severity"] == "error");
    CHECK(error["code"] == code);
    CHECK(error["file"] == file);
    CHECK(error["place"] == place);
  }
  const nlohmann::json error = diagnostics_of(here, "prefilter odd.png -o a.dds").at(0);
  CHECK(error["options"] == nlohmann::json{"layout"});
  CHECK_THAT(error["advice"].get<std::string>(), says("--layout panorama"));
}

TEST_CASE("a warning keeps its code and its file through many inputs and a build's workers") {
  const Workspace here;
  here.must("convert -size 8x8 xc:#f008 a.png && cp a.png b.png");
  here.write("bake.toml",
             "[[job]]\nrun = 'compress'\ninputs = ['a.png', 'b.png']\n"
             "output = '{stem}.dds'\nformat = 'bc1'\n");
  for (const char* arguments :
       {"build bake.toml --threads 1", "compress a.png b.png -o . --format bc1"}) {
    const nlohmann::json all = diagnostics_of(here, arguments);
    REQUIRE(all.size() == 2);
    CHECK(all[1]["code"] == "alpha-dropped");
    CHECK(std::filesystem::path(all[1]["file"].get<std::string>()).filename() == "b.dds");
    CHECK(all[1]["options"] == nlohmann::json::array({"format", "alpha-cutoff"}));
  }
}

TEST_CASE("the manual explains the code of every error") {
  const std::string manual = Workspace().must(R"(cat "$SOURCE"/docs/commands.md)");
  for (const std::string_view code : Names<Fault>::all)
    CHECK_THAT(manual, says(fmt::format("`{}`", code)));
}

TEST_CASE("a mistake on the command line is a diagnostic too") {
  const Workspace here;
  for (const char* words : {"prefilter a.hdr", "prefilter a.hdr -o a.dds --siz 8", "nosuch"}) {
    const Outcome outcome = here.run(fmt::format("pbrbake {} --json", words));
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.out, says(R"("code": "bad-option")"));
  }
}

}  // namespace
}  // namespace pbrbake::test
