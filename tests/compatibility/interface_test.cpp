#include <nlohmann/json.hpp>
#include <set>

#include "pbrbake/commands.h"
#include "pbrbake/lint.h"
#include "support/catch.h"
#include "support/examples.h"

namespace pbrbake::test {
namespace {

using Json = nlohmann::json;

/// The path of every key, with * for the places in a list.
void add_keys(const Json& json, const std::string& path, std::set<std::string>& keys) {
  if (!json.is_structured()) return;
  for (const auto& [key, value] : json.items()) {
    const std::string own = fmt::format("{}/{}", path, json.is_array() ? "*" : key);
    if (json.is_object()) keys.insert(own);
    add_keys(value, own, keys);
  }
}

Json released(const Workspace& here, const std::string& file) {
  return Json::parse(here.must(R"(cat "$SOURCE"/tests/compatibility/)" + file));
}

TEST_CASE("every released command, flag, rule and JSON key is still there") {
  const Examples here;
  const Json kept = released(
      here, GENERATE("interface.json", "release-2/interface.json", "release-3/interface.json"));
  for (const char* list : {"flags", "rules", "keys"}) REQUIRE(!kept.at(list).empty());
  for (const auto& [command, flags] : kept["flags"].items()) {
    const std::string help = here.must("pbrbake " + command + " --help");
    std::istringstream words(flags.get<std::string>());
    for (std::string flag; words >> flag;) CHECK_THAT(help, says(flag + ' ') || says(flag + ','));
  }
  for (const Json& rule : kept["rules"])
    CHECK(std::ranges::count(lint_rules(), rule.get<std::string>()) == 1);
  for (const auto& [command, paths] : kept["keys"].items()) {
    std::set<std::string> keys;
    add_keys(Json::parse(here.run(command).out), "", keys);
    std::istringstream words(paths.get<std::string>());
    for (std::string path; words >> path;) {
      CAPTURE(command, path);
      CHECK(keys.contains(path));
    }
  }
}

TEST_CASE("every released value of a flag is still taken") {
  const Json kept = released({}, GENERATE("release-2/interface.json", "release-3/interface.json"));
  REQUIRE(!kept.at("choices").empty());
  for (const auto& [values, flags] : kept["choices"].items()) {
    for (const std::string flag : flags) {
      const std::size_t slash = flag.find('/');
      const Option option =
          find_option(find_command(flag.substr(0, slash)), flag.substr(slash + 1));
      std::istringstream words(values);
      for (std::string value; words >> value;) {
        CAPTURE(flag, value);
        CHECK(std::ranges::count(option.choices, value) == 1);
      }
    }
  }
}

TEST_CASE("every released function, struct and macro of the shaders is as it was") {
  const Workspace here;
  const std::string source =
      here.must(R"(cat "$SOURCE"/shaders_ref/*.glsl | sed 's|//.*||' | tr -s ' \n' ' ')");
  const Json kept = released(here, "release-2/interface.json");
  REQUIRE(!kept.at("shaders").empty());
  for (const std::string declaration : kept["shaders"]) {
    CAPTURE(declaration);
    CHECK(source.find(declaration + ' ') != std::string::npos);
  }
}

}  // namespace
}  // namespace pbrbake::test
