#include "support/examples.h"
#include "support/catch.h"

namespace pbrbake::test {
namespace {

void check_runs(const Examples& here, const std::string& line) {
  here.write("../example.sh", line);
  const Outcome outcome = here.run("bash -o pipefail ../example.sh");
  CAPTURE(line, outcome.out, outcome.err);
  CHECK(outcome.status == 0);
}

TEST_CASE("every example in the help runs") {
  skip_under_qemu();
  const Examples here;
  const std::vector<std::string> commands = here.commands();
  CHECK(commands.size() >= 30);
  for (const std::string& command : commands) {
    for (const std::string& line :
         lines_of(here.must("pbrbake " + command + " --help | grep '^  pbrbake '")))
      check_runs(here, line);
  }
  check_runs(here, here.must("cubemapgen -help | grep '^  cubemapgen '"));
}

TEST_CASE("every command in the manual runs, with the manual's own TOML files") {
  skip_under_qemu();
  const Examples here;
  here.must(
      "git init -q -b main && git add wall_albedo.png && git -c user.name=test -c "
      "user.email=test@localhost commit -q -m test && git add textures");
  const std::vector<std::string> lines = lines_of(here.must(
      R"sh(cd "$SOURCE" && sed -n '/^```sh/,/^```$/p' README.md docs/*.md | grep -vE '^(```|scripts/|cmake )')sh"));
  CHECK(lines.size() > 60);
  for (const std::string& line : lines) check_runs(here, line);
  here.must(
      R"sh(sed -n '/^```make/,/^```$/p' "$SOURCE/docs/integration.md" | grep -v '^```' > Makefile && rm -r baked)sh");
  check_runs(here, "make baked/sky.dds && make -q baked/sky.dds");
}

TEST_CASE("every link in the manual leads to a file, and to a heading that it has") {
  const Workspace here;
  const std::vector<std::string> links = lines_of(
      here.must(R"sh(cd "$SOURCE" && grep -oP '\]\(\K(?!http)[^)]+' README.md docs/*.md)sh"));
  CHECK(links.size() > 100);
  for (const std::string& link : links) {
    const std::filesystem::path page = link.substr(0, link.find(':'));
    const std::string target = link.substr(link.find(':') + 1);
    const std::size_t hash = target.find('#');
    const std::string file = hash == 0 ? page : page.parent_path() / target.substr(0, hash);
    CAPTURE(link);
    CHECK(
        here.run(
                hash == std::string::npos
                    ? fmt::format(R"(test -e "$SOURCE/{}")", file)
                    : fmt::format(
                          R"(grep -oP '^#+ \K.*' "$SOURCE/{}" | tr 'A-Z ' a-z- | tr -cd 'a-z0-9\n-' | grep -x -e '{}')",
                          file, target.substr(hash + 1)))
            .status == 0);
  }
}

}  // namespace
}  // namespace pbrbake::test
