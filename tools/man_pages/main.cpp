// Writes the man pages, the manual's reference and Bash's completion into a folder, from the table
// of commands.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <map>
#include <span>

#include "pbrbake/commands.h"
#include "pbrbake/cubemapgen.h"
#include "pbrbake/error.h"
#include "pbrbake/version.h"

namespace pbrbake::cli {
namespace {

std::string roff(std::string_view text) {
  std::string result = "\\&";
  for (const char c : text)
    result += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '\n' ? "\n\\&" : std::string(1, c);
  return result;
}

std::string roff(const std::vector<Option>& flags) {
  std::string text;
  for (const Option& flag : flags) {
    std::string names = flag.positional ? "" : fmt::format("--{}", fmt::join(flag.names, ",--"));
    if (flag.letter != 0) names = fmt::format("-{},{}", flag.letter, names);
    text += fmt::format(".TP\n\\fB{}\\fR \\fI{}{}\\fR\n{}\n", roff(names), roff(flag.value_name),
                        flag.repeats ? "..." : "", roff(flag.help));
  }
  return text;
}

std::string heading(std::string_view name, std::string_view summary, std::string_view usage) {
  return fmt::format(
      ".TH {0} 1 \"\" \"pbrbake {1}\"\n.nh\n.ad l\n.SH NAME\n{0} \\- {2}\n.SH SYNOPSIS\n.B "
      "{0}\n{3}\n",
      name, version(), summary, roff(usage));
}

constexpr std::string_view see_also =
    ".SH SEE ALSO\nThe manual, in share/doc/pbrbake of the installation.\n";

std::string pbrbake_page() {
  std::string text = heading("pbrbake", "bake assets for physically based rendering",
                             "COMMAND [ARGUMENTS] [FLAGS]");
  text += ".SH FLAGS OF EVERY COMMAND\n" + roff(common_options()) + ".SH COMMANDS\n";
  for (const Command& command : commands()) {
    const auto [name, summary, examples] = command;
    text += fmt::format(".SS {}\n{}.\n.PP\n.EX\n{}\n.EE\n{}", roff(name), roff(summary),
                        roff(examples), roff(options_of(command)));
  }
  return text
      .append(
          ".SH EXIT STATUS\n0 for success, 1 for lint errors or a failed threshold, and 2 for "
          "anything that stopped the work.\n")
      .append(see_also);
}

std::string cubemapgen_page() {
  return fmt::format(
      "{}.SH FLAGS\nDefaults are in brackets.\n.PP\n.EX\n{}\n.EE\n{}",
      heading("cubemapgen", "filter cubes, with the command line of ModifiedCubemapgen",
              "-name:value ..."),
      roff(cubemapgen_flags()), see_also);
}

std::string table_cell(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (c == '|' || c == '*' || c == '<') result += '\\';
    result += c == '\n' ? ' ' : c;
  }
  return result;
}

std::string markdown(const std::vector<Option>& flags) {
  std::string text = "| Argument | Meaning |\n|---|---|\n";
  for (const Option& flag : flags) {
    std::string usage = flag.positional ? flag.names.front() : "--" + flag.names.front();
    if (flag.letter != 0) usage = fmt::format("-{}, {}", flag.letter, usage);
    if (!flag.positional && !flag.value_name.empty()) usage += ' ' + flag.value_name;
    const std::span others = std::span(flag.names).subspan(1);
    text += fmt::format(
        "| `{}{}` | {}{}{} |\n", table_cell(usage), flag.repeats ? "..." : "",
        table_cell(flag.help), flag.required ? ". Required" : "",
        others.empty() ? "" : fmt::format(". Also `--{}`", fmt::join(others, "`, `--")));
  }
  return text;
}

std::string reference() {
  std::string text =
      "# Reference\n\nEvery command and flag, as `pbrbake COMMAND --help` lists them. A command's "
      "own flags are also keys of a\n"
      "[manifest](build.md) and keywords in [Python](python.md). This page is generated from the "
      "program.\n\n";
  for (const Command& command : commands()) {
    std::string anchor(command.name);
    std::ranges::replace(anchor, ' ', '-');
    text += fmt::format("- [`{}`](#{}): {}\n", command.name, anchor, command.summary);
  }
  text += "\n## Flags of every command\n\n" + markdown(common_options());
  for (const Command& command : commands()) {
    text += fmt::format("\n## {}\n\n{}.\n\n```text\n{}\n```\n\n{}", command.name, command.summary,
                        command.examples, markdown(options_of(command)));
  }
  return text;
}

std::string completion() {
  std::string names;
  std::string cases;
  std::map<std::string, std::string> groups;
  for (const Command& command : commands()) {
    const std::string name(command.name);
    const std::size_t space = name.find(' ');
    if (space != std::string::npos) groups[name.substr(0, space)] += name.substr(space);
    if (space == std::string::npos) names += name + ' ';
    std::string flags = "--help";
    std::string words;
    std::vector<Option> options = options_of(command);
    std::ranges::copy(common_options(), std::back_inserter(options));
    for (const Option& flag : options) {
      if (flag.positional) words += fmt::format("{}", fmt::join(flag.choices, " "));
      if (flag.positional) continue;
      flags += " --" + flag.names.front();
      if (flag.value_name.empty()) continue;
      cases += fmt::format("    '{}':--{}{}) words='{}' ;;\n", name, flag.names.front(),
                           flag.letter != 0 ? fmt::format(" | '{}':-{}", name, flag.letter) : "",
                           fmt::join(flag.choices, " "));
    }
    cases += fmt::format("    '{}':*) [[ $2 == -* ]] && words='{}' || words='{}' ;;\n", name, flags,
                         words);
  }
  for (const auto& [group, members] : groups) {
    names += group + ' ';
    cases += fmt::format("    {}:*) words='{}' ;;\n", group, members);
  }
  return fmt::format(R"(# Bash's completion for pbrbake. Where it offers nothing, files are offered.
_pbrbake() {{
  local words= command=${{COMP_WORDS[1]}}
  [[ $command == probe || $command == rain ]] && ((COMP_CWORD > 2)) && command+=" ${{COMP_WORDS[2]}}"
  case $command:$3 in
{}  esac
  ((COMP_CWORD == 1)) && words='{}--help --version'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _pbrbake pbrbake
)",
                     cases, names);
}

}  // namespace
}  // namespace pbrbake::cli

int main(int argc, char** argv) {
  using namespace pbrbake::cli;
  try {
    if (argc != 2) throw pbrbake::Error("usage: man_pages FOLDER");
    const std::filesystem::path folder = argv[1];
    std::filesystem::create_directories(folder);
    for (const auto& [name, text] : {std::pair("pbrbake.1", pbrbake_page()),
                                     {"cubemapgen.1", cubemapgen_page()},
                                     {"reference.md", reference()},
                                     {"pbrbake.bash", completion()}}) {
      if (!(std::ofstream(folder / name) << text << std::flush))
        throw pbrbake::Error(fmt::format("cannot write {}", name));
    }
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 2;
  }
}
