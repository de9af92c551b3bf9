#include <clocale>
#include <locale>
#include "core/toml_file.h"
#include "pbrbake/grading.h"
#include "support/catch.h"
#include "support/rooms.h"

namespace pbrbake::test {
namespace {

/// The same text as Windows and its editors save it.
std::vector<std::string> saved_elsewhere(const std::string& ascii) {
  std::string crlf;
  for (const char c : ascii) crlf += c == '\n' ? "\r\n" : std::string(1, c);
  std::string little;
  std::string big;
  for (const char c : crlf) {
    little += {c, 0};
    big += {0, c};
  }
  return {crlf, "\xEF\xBB\xBF" + crlf, "\xFF\xFE" + little, "\xFE\xFF" + big};
}

TEST_CASE(
    "settings, manifests, scenes, tables and meshes may have a BOM, UTF-16, CRLF and backslashes") {
  const Stage here;
  here.plain_cube("new/tower", {1, 2, 3});
  save(here / "art/tar/a_albedo.png", as_texture(Shape::flat, Image(4, 4)));
  const std::vector<std::array<std::string, 3>> cases = {
      {"pbrbake.toml", "version = 1\n[[waivers]]\npaths = ['art/tar/*']\nreason = 'Tar'\n",
       "pbrbake lint art"},
      {"bake.toml",
       "[[job]]\nrun = 'convert'\ninputs = ['new/*.dds']\noutput = 'baked/{stem}.ktx'\nexposure = "
       "0.5\n",
       "pbrbake build bake.toml --force && cksum baked/tower.ktx && rm -r baked"},
      {"level.toml",
       probe_text("new/tower", {0.5, 0, 0}, "shape = 'sphere', inner = 1.5, outer = 2"),
       "pbrbake probe mix level.toml --at 0,0,0 -o x.dds && cksum x.dds"},
      {"a.CUBE", "LUT_1D_SIZE 2\n0 0 0.25\n1 0.5 1\n",
       "pbrbake grade a.CUBE -o x.dds && cksum x.dds"},
      {"table.txt", "LUT_1D_SIZE 2\n0 0 0.25\n1 0.5 1\n",
       "pbrbake grade table.txt -o x.dds && cksum x.dds"},
      {"box.glb", obj_text(box_mesh({}, {0.5, 1, 1})),
       "pbrbake field box.glb --size 8 -o x.dds && cksum x.dds"}};
  for (const auto& [name, text, command] : cases) {
    here.write(name, text);
    const std::string expected = here.must(command);
    std::vector<std::string> forms = saved_elsewhere(text);
    std::ranges::replace(forms[0], '/', '\\');
    std::ranges::replace(forms.emplace_back(forms[0]), '\'', '"');
    for (const std::string& form : forms) {
      CAPTURE(name, form);
      here.write(name, form);
      CHECK(here.must(command) == expected);
    }
  }
}

TEST_CASE("in TOML, a backslash escapes only another, a quote and a Unicode number") {
  const auto value = [](const std::string& text) {
    const TomlFile file("a.toml", "# it's \"here\nkey = " + text + " # \"\nnext = 1");
    return file.texts(file.root().at("key")).back();
  };
  CHECK(value(R"("C:\users\new\\t\u00e9")") == R"(C:\users\new\té)");
  CHECK(value(R"(["a\", "b\"])") == "b\\");
  CHECK(value(R"("say \"yes\", then")") == R"(say "yes", then)");
  CHECK(value(R"('a\"b')") == R"(a\"b)");
  CHECK(value(R"("""a\t"b"""")") == "a\t\"b\"");
  CHECK_THAT(error_of([&] { return value("'caf\xE9'"); }), says("a.toml:") && says("UTF-8"));
}

TEST_CASE("in TOML, a letter beyond ASCII is no white space, and needs quotes") {
  for (const std::string letter : {"é", "ж", "あ", "ﻻ"}) {
    CAPTURE(letter);
    for (const std::string& text : {letter + "=1", "a=" + letter, "a=1" + letter, "[" + letter}) {
      CHECK_THAT(error_of([&] { return TomlFile("a.toml", text); }),
                 says("a.toml:1: it is not valid TOML"));
    }
    const TomlFile file("a.toml", "a = \"\"\"x\\\n  " + letter + "\"\"\"");
    CHECK(file.text(file.root().at("a")) == "x" + letter);
  }
}

TEST_CASE("a decimal-comma locale changes nothing, in the command or in a program that sets it") {
  const Stage here;
  here.must("localedef -i de_DE -f ISO-8859-1 \"$PWD/de\"");
  here.plain_cube("a", {1, 2, 3});
  here.write("a.cube", "LUT_1D_SIZE 2\n0 0 0.25\n1 0.5 1\n");
  const std::string text =
      probe_text("a", {0.5, 0, 0}, "shape = 'sphere', inner = 0.25, outer = 1.75");
  const auto work = [&] {
    const Environment source = load_environment({here / "a.dds"});
    save(here / "a.ktx", prefilter(source, {.size = 2, .recipe = {.gloss_bias = 1.5}}),
         {.harmonics = irradiance_harmonics(source, {})});
    save(here / "a.json", irradiance_harmonics(source, {}));
    CHECK(load_texture({here / "a.ktx"}).texture.recipe.value_or(Recipe{}).gloss_bias == 1.5);
    CHECK(load_grading({here / "a.cube"}).layers[0].texel(0, 0)[2] == 0.25);
    CHECK(probe_weights(here.scene(text), {2.2, 0, 0}).size() == 1);
    return here.read("a.ktx") + here.read("a.json") +
           here.must("pbrbake power --roughness 0.5 && pbrbake info a.ktx");
  };
  const std::string expected = work();
  const ScopedVariable folder("LOCPATH", (here / "").string());
  const ScopedVariable chosen("LC_ALL", "de");
  REQUIRE(std::setlocale(LC_ALL, "") != nullptr);
  REQUIRE(std::localeconv()->decimal_point[0] == ',');
  struct Comma : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
  };
  std::locale::global(std::locale(std::locale::classic(), new Comma));
  const std::string found = work();
  std::locale::global(std::locale::classic());
  CHECK((found == expected));
}

}  // namespace
}  // namespace pbrbake::test
