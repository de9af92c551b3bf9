#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "command.h"
#include "console.h"
#include "depfile.h"
#include "pbrbake/version.h"

namespace pbrbake::cli {
namespace {

void add_flag(CLI::App& app, const Flag& flag) {
  const auto set = [flag](const std::string& text) {
    flag.apply(text, flag.names.substr(flag.names.find(',') + 1));
  };
  if (flag.value_name.empty()) {
    app.add_flag_callback(flag.names, [set] { set("true"); }, flag.help);
    return;
  }
  const auto set_all = [set](const CLI::results_t& values) {
    for (const std::string& value : values) set(value);
    return true;
  };
  CLI::Option* option = app.add_option(flag.names, set_all, flag.help);
  option->type_name(flag.value_name)->required(flag.required);
  if (flag.repeated && flag.names.starts_with('-')) {
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  } else if (flag.repeated) {
    option->expected(1, -1)->allow_extra_args();
  } else if (flag.names.starts_with('-')) {
    option->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  }
}

CLI::App& add_command(CLI::App& app, const Command::About& about) {
  const std::size_t space = about.name.find(' ');
  if (space == std::string::npos)
    return *app.add_subcommand(about.name, about.summary)->group("Commands");
  const std::string name = about.name.substr(0, space);
  const auto found = app.get_subcommands([&](CLI::App* one) { return one->get_name() == name; });
  CLI::App* group =
      found.empty()
          ? app.add_subcommand(
                name, name == "probe" ? "Local reflections: weights, mixed cubes, maps and planes"
                                      : "The textures and meshes of rain")
          : found.front();
  group->group("Commands")
      ->require_subcommand(1)
      ->footer(fmt::format("`pbrbake {} COMMAND --help` explains each command.", name));
  return *group->add_subcommand(about.name.substr(space + 1), about.summary)->group("Commands");
}

ExitStatus run(int argc, char** argv, Console& console) {
  std::vector<std::unique_ptr<Command>> commands;
  for (const Maker make : command_makers()) commands.push_back(make());
  Depfile depfile;
  CLI::App app("Bakes assets for physically based rendering.", "pbrbake");
  app.set_version_flag("--version", fmt::format("pbrbake {}", version()));
  app.footer(
      "Example:\n  pbrbake prefilter sky.hdr -o sky.dds\n\n"
      "`pbrbake COMMAND --help` explains each command.");
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.require_subcommand(0, 1)->fallthrough(false);
  for (const Flag& flag : console.flags()) add_flag(app, flag);
  std::vector<const CLI::App*> parsers;
  for (const auto& command : commands) {
    const Command::About about = command->about();
    CLI::App& parser = add_command(app, about);
    parsers.push_back(&parser);
    parser.footer("Examples:\n" + about.examples);
    for (const Flag& flag : joined({depfile.flags(*command), console.flags()}))
      add_flag(parser, flag);
  }

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return ExitStatus::success;
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && argc > 1 && argv[1][0] != '-') {
      throw Error(fmt::format("there is no command '{}'.\nSee `pbrbake --help`.", argv[1]));
    }
    std::string names;
    for (const CLI::App* at = &app; !at->get_subcommands().empty();
         at = at->get_subcommands().front())
      names += at->get_subcommands().front()->get_name() + ' ';
    throw Error(fmt::format("{}\nSee `pbrbake {}--help`.", error.what(), names));
  }
  for (std::size_t i = 0; i < commands.size(); ++i) {
    if (parsers[i]->parsed()) return depfile.run(*commands[i], console);
  }
  std::cerr << app.help();
  return ExitStatus::error;
}

}  // namespace
}  // namespace pbrbake::cli

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // Over a file size limit, fail the write and clean up.
  pbrbake::cli::Console console;
  return static_cast<int>(console.attempt([&] { return pbrbake::cli::run(argc, argv, console); }));
}
