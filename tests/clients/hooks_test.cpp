#include "support/catch.h"
#include "support/engines.h"

namespace pbrbake::test {
namespace {

struct Repository : Studio {
  Repository() {
    must(
        "git init -q . && git config user.name test && git config user.email test@example.invalid");
    fill("art/my wall_albedo.png", {100});
    must("git add -A && git commit -qm first");
  }
  [[nodiscard]] Outcome commit(const std::string& flags = "") const {
    return run("PRE_COMMIT_HOME=$PWD/../cache git commit -qm next " + flags);
  }
};

/// A texture is judged with its material, and a material with its textures.
void check_engine_files(const Repository& here) {
  const auto tinted = [&](const std::string& grey) {
    here.write("Assets/Looks/a.mat",
               unity_material(unity_universal, {{"_BaseMap", "white"}},
                              {fmt::format("_BaseColor: {{r: {0}, g: {0}, b: {0}, a: 1}}", grey)}));
  };
  tinted("0.5");
  here.must("git add -A");
  CHECK(here.commit().status == 0);
  here.fill("Assets/Maps/a_albedo.png", {255});
  here.write("Assets/Maps/a_albedo.png.meta", unity_meta("white"));
  here.must("git add -A");
  // Neither of these is staged.
  tinted("1");
  here.must("cp Assets/Looks/a.mat Assets/Maps/other.mat");
  CHECK(here.commit().status == 0);
  const Outcome refused = here.commit("-a");
  CHECK(refused.status == 1);
  CHECK_THAT(refused.out + refused.err, says("Assets/Maps/a_albedo.png: error: albedo-too-bright"));
}

void check_hook(const Repository& here) {
  // A metallic map that makes its committed sibling too dark.
  here.fill("art/my wall_metallic.png", {255});
  here.must("git add -A");
  here.fill("art/my wall_metallic.png", {0});
  here.write("pbrbake.toml", "[severities]\nmetal-too-dark = 'off'");
  const Outcome refused = here.commit();
  CHECK(refused.status == 1);
  CHECK_THAT(refused.out + refused.err,
             says("art/my wall_albedo.png: error: metal-too-dark") &&
                 says("Start from a measured colour") && says("end of pbrbake.toml") &&
                 says(R"(paths = ["art/my wall_albedo.png"])") &&
                 says(".git/pbrbake-overlays/my wall_albedo.overlay.png"));
  CHECK(exists(here / ".git/pbrbake-overlays/my wall_albedo.overlay.png"));

  // Now what is staged is sound, and the working tree is not.
  here.must("rm pbrbake.toml && git add -A");
  here.fill("art/my wall_albedo.png", {0});
  const std::string unstaged = here.read("art/my wall_albedo.png");
  CHECK(here.commit().status == 0);
  CHECK(here.must("git rev-list --count HEAD") == "2\n");
  CHECK_THAT(here.must("ls .git"), !says("pbrbake"));
  CHECK(here.read("art/my wall_albedo.png") == unstaged);
  CHECK(here.commit("-a").status == 1);

  here.must("git rm -qrf art");
  CHECK(here.commit().status == 0);
  check_engine_files(here);
}

TEST_CASE("the Git hook judges what is staged") {
  const Repository here;
  here.must("mkdir -p .git/hooks && cp \"$SOURCE/hooks/pre-commit\" .git/hooks/");
  check_hook(here);
}

TEST_CASE("the hook for pre-commit judges what is staged") {
  const Repository here;
  const std::string revision = here.must(
      "git init -q ../ours && cd ../ours && cp -r \"$SOURCE/hooks\" "
      "\"$SOURCE/.pre-commit-hooks.yaml\" . && git add -A && "
      "git -c user.name=test -c user.email=test@example.invalid commit -qm hooks && git rev-parse "
      "HEAD");
  here.write(".pre-commit-config.yaml",
             "repos:\n- repo: " + (here / "../ours").lexically_normal().string() +
                 "\n  rev: " + revision + "  hooks:\n  - id: pbrbake-lint\n");
  here.must("PRE_COMMIT_HOME=$PWD/../cache pre-commit install");
  check_hook(here);
}

}  // namespace
}  // namespace pbrbake::test
