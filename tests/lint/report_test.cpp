#include <nlohmann/json.hpp>

#include "support/cases.h"
#include "support/catch.h"
#include "support/materials.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

constexpr std::string_view awkward = "<img src=x onerror=\"alert(1)\"> & 50% \x1B[31m\xFF";

/// An error, a warning, a file of no role and one that is unreadable.
struct Project : Studio {
  Project() {
    paint(std::string(awkward) + "_albedo.png", [](int x, int y) {
      return Codes{x < 5 ? 0.0 : x == 19 && y < 10 ? 255.0 : 100.0};
    });
    fill("logo.png", {0});
    write("b_normal.png", "");
  }
};

TEST_CASE("the text report is one line a finding, and is empty for sound work") {
  skip_on_other_systems("names that Windows forbids");
  const Studio sound;
  sound.fill("a_albedo.png", {128});
  const Outcome quiet = sound.run("pbrbake lint -q .");
  CHECK(quiet.status == 0);
  CHECK(quiet.out + quiet.err == "");
  CHECK(sound.run("pbrbake lint - </dev/null").status == 0);

  const Outcome outcome = Project().run("pbrbake lint .");
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.out, says("\\x1B[31m\\xFF_albedo.png: error: albedo-too-dark: 25 %") &&
                              !says("logo.png") && says("b_normal.png: cannot be read"));
  CHECK_THAT(outcome.err, says("1 error and 1 warning in 2 materials"));
}

TEST_CASE(
    "the HTML report lists a shared picture's finding once, and opens with the worst material") {
  const Studio here;
  here.paint("shared.png", [](int x, int) { return Codes{x < 5 ? 0.0 : 100.0}; });
  here.paint("worst.png", [](int x, int) { return Codes{x < 15 ? 0.0 : 100.0}; });
  here.write("a.mtl",
             "newmtl first\nmap_Kd shared.png\nnewmtl second\nmap_Kd shared.png\nnewmtl "
             "third\nmap_Kd worst.png\n");
  const std::string page = here.run("pbrbake lint a.mtl --report html").out;
  const auto count = [&](std::string_view text) {
    int found = 0;
    for (std::size_t at = page.find(text); at != std::string::npos; at = page.find(text, at + 1))
      ++found;
    return found;
  };
  CHECK_THAT(page, says("2 errors"));
  CHECK(count(">error</span>") == 2);
  CHECK(count("alt=\"overlay\"") == 2);
  CHECK_THAT(page, says("has findings under <a href=\"#material-0\">first</a>"));
  CHECK(page.find(">third</a>") < page.find(">first</a>"));
  here.fill("m_albedo.png", {100});
  here.fill("m_albedo.tga", {120});
  CHECK_THAT(here.run("pbrbake lint m_* --report html").out,
             says("<summary>m <") && says("<summary>m (2) <"));
}

TEST_CASE("the JSON report has the promised keys, on any number of threads") {
  skip_on_other_systems("names that Windows forbids");
  const Project here;
  const std::string text = here.run("pbrbake lint . --report json").out;
  CHECK(text == here.run("pbrbake lint . --report json --threads 1").out);
  const Json json = Json::parse(text);
  CHECK(json["version"] == 1);
  REQUIRE(json["findings"].size() == 2);
  const Json& finding = json["findings"][0];
  CHECK(finding["rule"] == "albedo-too-dark");
  CHECK(finding["severity"] == "error");
  CHECK(finding["fraction"] == 0.25);
  CHECK_THAT(finding["file"].get<std::string>(), says("onerror=\"alert(1)\""));
  CHECK(json["skipped"][0]["file"] == "logo.png");
  CHECK(json["unreadable"][0]["file"] == "b_normal.png");
}

TEST_CASE("the SARIF report has its rules by index and its files as URIs") {
  skip_on_other_systems("names that Windows forbids");
  const Json run = Json::parse(Project().run("pbrbake lint . --report sarif").out)["runs"][0];
  const Json& result = run["results"][1];
  CHECK(result["level"] == "warning");
  CHECK(run["tool"]["driver"]["rules"][result["ruleIndex"].get<int>()]["id"] ==
        "albedo-too-bright");
  CHECK(
      result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] ==
      "%3Cimg%20src%3Dx%20onerror%3D%22alert%281%29%22%3E%20%26%2050%25%20%1B%5B31m%FF_albedo.png");
}

TEST_CASE("SARIF leaves out what is excused, and counts a run with an unreadable file as done") {
  const Cases here;
  const Outcome outcome = here.run("pbrbake lint sarif --report sarif");
  CHECK(outcome.status == 2);
  const Json run = Json::parse(outcome.out)["runs"][0];
  REQUIRE(run["results"].size() == 1);
  CHECK(run["results"][0]["ruleId"] == "albedo-too-bright");
  CHECK(run["invocations"][0]["executionSuccessful"] == true);
  CHECK_THAT(run["invocations"][0]["toolExecutionNotifications"][0].dump(),
             says("cut_albedo.png") && says(R"("level":"error")"));
  here.must("rm sarif/cut_albedo.png && pbrbake lint sarif --write-baseline known.json");
  CHECK(Json::parse(here.must(
      "pbrbake lint sarif --baseline known.json --report sarif"))["runs"][0]["results"]
            .empty());
}

TEST_CASE("libxml2 reads file names as text in the JUnit and HTML reports") {
  skip_on_other_systems("names that Windows forbids");
  const Project here;
  CHECK(here.run("pbrbake lint . -o r.xml; pbrbake lint . -o r.html").status == 2);
  CHECK_THAT(here.must("xmllint --xpath 'string(//testcase[failure]/@name)' r.xml"),
             says("<img src=x onerror=\"alert(1)\"> & 50%"));
  CHECK_THAT(here.must("xmllint --xpath 'concat(//@tests, //@failures, //@errors, //@skipped, "
                       "count(//system-out))' r.xml"),
             says("31111"));
  CHECK_THAT(here.must("xmllint --html --xpath 'concat(count(//img), count(//img[starts-with(@src, "
                       "\"data:\")]), count(//svg))' r.html"),
             says("331"));
  CHECK_THAT(here.run("pbrbake lint . --report html -o logo.png").err, says("also an input"));
}

TEST_CASE("an overlay marks too dark in blue and too bright in orange") {
  const Studio here;
  here.paint("art/a_albedo.png", [](int x, int) {
    return Codes{x < 5 ? 0.0 : x < 15 ? 100.0 : 255.0};
  });
  here.fill("art/b_albedo.png", {100});
  CHECK(here.run("pbrbake lint art --overlays marks").status == 1);
  CHECK(here.must("ls marks") == "a_albedo.overlay.png\n");
  const Image overlay = here.load_with_oiiotool("marks/a_albedo.overlay.png");
  const auto blueness = [&](int x) { return overlay.texel(x, 3)[2] - overlay.texel(x, 3)[0]; };
  CHECK(blueness(4) > 0.5);
  CHECK(blueness(5) == 0);
  CHECK(blueness(15) < -0.5);
}

}  // namespace
}  // namespace pbrbake::test
