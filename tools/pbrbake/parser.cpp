#include "parser.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "pbrbake/error.h"
#include "pbrbake/version.h"

namespace pbrbake::cli {
namespace {

/// Whatever is given for the option goes into `call` as text.
void add_option(CLI::App& parser, const Option& option, Call& call) {
  const std::string name = (option.positional ? "" : "--") + option.names.front();
  std::string names =
      option.positional ? name : fmt::format("--{}", fmt::join(option.names, ",--"));
  if (option.letter != 0) names = fmt::format("-{},{}", option.letter, names);
  if (option.kind == ValueKind::toggle) {
    parser.add_flag_callback(
        names, [&call, name] { call.arguments.push_back({name, true}); }, option.help);
    return;
  }
  const bool is_input = option.positional && option.kind == ValueKind::path;
  const auto take = [&call, name, is_input](const CLI::results_t& values) {
    for (const std::string& value : values)
      is_input ? call.inputs.push_back(value) : call.arguments.push_back({name, value});
    return true;
  };
  CLI::Option* added = parser.add_option(names, take, option.help)
                           ->type_name(option.value_name)
                           ->required(option.required);
  if (!option.positional) {
    added->multi_option_policy(option.repeats ? CLI::MultiOptionPolicy::TakeAll
                                              : CLI::MultiOptionPolicy::TakeLast);
  }
  if (option.positional && option.repeats) added->expected(1, -1)->allow_extra_args();
}

CLI::App& add_command(CLI::App& app, const Command& command) {
  static const std::map<std::string, std::string> group_summaries = {
      {"probe", "Local reflections: weights, mixed cubes, maps and planes"},
      {"rain", "The textures and meshes of rain"}};
  CLI::App* parent = &app;
  const std::size_t space = command.name.find(' ');
  if (space != std::string_view::npos) {
    const std::string name(command.name.substr(0, space));
    const auto found = app.get_subcommands([&](CLI::App* one) { return one->get_name() == name; });
    parent = found.empty()
                 ? app.add_subcommand(
                       name, group_summaries.contains(name) ? group_summaries.at(name) : "")
                 : found.front();
    parent->group("Commands")
        ->require_subcommand(1)
        ->footer(fmt::format("`pbrbake {} COMMAND --help` explains each command.", name));
  }
  return *parent
              ->add_subcommand(std::string(command.name.substr(space + 1)),
                               std::string(command.summary))
              ->group("Commands");
}

/// Those that the first argument names, or else all. Setting up every one would slow each start.
std::vector<Command> commands_for(const std::vector<std::string>& arguments) {
  std::vector<Command> named = commands();
  std::erase_if(named, [&](const Command& command) {
    return arguments.empty() || command.name.substr(0, command.name.find(' ')) != arguments[0];
  });
  return named.empty() ? commands() : named;
}

/// An unknown word is the likeliest cause of whatever else is wrong, so it is reported first.
Error explained(const CLI::App& app, const std::string& command, const CLI::ParseError& error) {
  std::string words;
  for (const CLI::App* at = &app; !at->get_subcommands().empty();
       at = at->get_subcommands().front())
    words += at->get_subcommands().front()->get_name() + ' ';
  std::string message = error.what();
  try {
    for (const std::string& word : app.remaining(true)) {
      if (command.empty() && !word.starts_with('-')) static_cast<void>(find_command(words + word));
      if (!command.empty() && word.starts_with('-') && word != "--")
        static_cast<void>(find_option(find_command(command), word.substr(0, word.find('='))));
    }
  } catch (const Error& unknown) {
    message = unknown.what();
  }
  return Error(Diagnostic{.code = "bad-option",
                          .is_error = true,
                          .finding = message,
                          .advice = fmt::format("See `pbrbake {}--help`.", words)});
}

}  // namespace

std::optional<Call> parse_command_line(const std::vector<std::string>& arguments) {
  const std::string about =
      fmt::format("pbrbake {}\nwith {}", version(), fmt::join(libraries(), ", "));
  // Build systems ask this at every run.
  if (arguments.size() == 1 && arguments[0] == "--version") {
    std::cout << about << '\n';
    return std::nullopt;
  }
  Call call;
  CLI::App app("Bakes assets for physically based rendering.", "pbrbake");
  app.set_version_flag("--version", about);
  app.footer(
      "Example:\n  pbrbake prefilter sky.hdr -o sky.dds\n\n`pbrbake COMMAND --help` explains each "
      "command.");
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.require_subcommand(0, 1)->fallthrough(false)->ignore_case();
  // On Windows, CLI11 would take /art/sky.hdr for a flag.
  app.allow_windows_style_options(false);
  for (const Option& option : common_options()) add_option(app, option, call);
  for (const Command& command : commands_for(arguments)) {
    CLI::App& parser = add_command(app, command);
    // Only the command that is named gets its options.
    parser.preparse_callback([&call, &parser, command](std::size_t) {
      call.command = command.name;
      std::string examples = "Examples:\n  ";
      for (const char c : command.examples) examples.append(c == '\n' ? "\n  " : std::string(1, c));
      parser.footer(examples);
      for (const Option& option : options_of(command)) add_option(parser, option, call);
      for (const Option& option : common_options()) add_option(parser, option, call);
    });
  }
  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    const Error refusal = explained(app, call.command, error);
    if (std::ranges::count(arguments, "--json") > 0) std::cout << error_json(refusal);
    throw Error(refusal.diagnostic());
  }
  if (call.command.empty()) {
    std::cerr << app.help();
    throw Error("no command was given");
  }
  return call;
}

}  // namespace pbrbake::cli
