#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "pbrbake/input.h"

/// Every command by name, for front ends such as the command line. A program that knows which
/// command it wants is better served by the typed jobs in jobs.h.
namespace pbrbake {

struct Command {
  /// One word, or two for a member of a group, as in "probe mix".
  std::string_view name{};
  std::string_view summary{};
  /// Command lines, one to a line.
  std::string_view examples{};
};

/// A `size` is a count that may be written with K, M or G.
enum class ValueKind { toggle, integer, number, numbers, size, choice, text, path };

/// A flag or a positional argument.
struct Option {
  /// Without dashes. The first is the one that the manual uses.
  std::vector<std::string> names{};
  /// The short flag, as in -o, or 0.
  char letter = 0;
  ValueKind kind = ValueKind::text;
  /// What the help calls its value, such as "FILE".
  std::string value_name{};
  /// It includes the choices, the range and the default.
  std::string help{};
  std::vector<std::string_view> choices{};
  bool positional = false;
  bool required = false;
  bool repeats = false;
  /// An output that a Call may leave out, to get the result in memory.
  bool may_stay_in_memory = false;
};

/// In the order of the help.
[[nodiscard]] std::vector<Command> commands();
[[nodiscard]] std::vector<Option> options_of(const Command& command);
/// The options that every command has besides its own: threads, max-texels, quiet and json.
[[nodiscard]] std::vector<Option> common_options();

/// Both throw Error for an unknown name, and suggest a similar one.
[[nodiscard]] Command find_command(std::string_view name);
[[nodiscard]] Option find_option(const Command& command, std::string_view name);

/// Text is accepted for every kind of option, and is read as on the command line.
using Value = std::variant<bool, double, std::string, std::vector<double>>;

struct Argument {
  /// An option's name, with or without its dashes.
  std::string name{};
  Value value{};
};

struct Call {
  std::string command{};
  /// The positional arguments that are paths.
  std::vector<std::string> inputs{};
  std::vector<Argument> arguments{};
  /// An input or an argument that has the name of one of these stands for it, and not for a file.
  std::vector<Input> textures{};
  /// The output may be left out.
  bool in_memory = false;
  /// How the report is to name options. Unset gives the command line's flags.
  OptionWording wording{};
};

enum class ExitStatus { success, failed_check, error };

/// What a command has to say.
struct Report {
  ExitStatus status = ExitStatus::success;
  /// For standard output: text, or JSON if the option `json` is set.
  std::string output{};
  std::vector<std::string> warnings{};
  std::vector<std::string> errors{};
  /// What was done, such as "wrote sky.dds". There are none if the option `quiet` is set.
  std::vector<std::string> notes{};
  /// The result of a call without an output. If it is one texture, that has no name.
  std::map<std::string, Texture> textures{};
  /// The warnings and the errors as values.
  std::vector<Diagnostic> diagnostics{};
};

/// What the option `json` prints for a call that failed with this error.
[[nodiscard]] std::string error_json(const Error& error);

/// Runs a command as the command line does: once for each input if its output has {stem} or is a
/// folder. Errors and warnings go into the report, and are not thrown or passed to the context.
/// If `on_part` is set, it gets what a build has to say along the way, and the report gets the
/// rest.
[[nodiscard]] Report run(const Call& call, const Context& context = {},
                         const std::function<void(const Report&)>& on_part = {});

}  // namespace pbrbake
