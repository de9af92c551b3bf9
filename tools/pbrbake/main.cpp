#include <algorithm>
#include <utility>

#include "console.h"
#include "parser.h"
#include "pbrbake/program.h"

int main(int argc, char** argv) {
  using namespace pbrbake;
  const bool has_terminal = start_program();
  cli::Console console(has_terminal);
  try {
    const std::vector<std::string> arguments = program_arguments(argc, argv);
    if (arguments.size() == 1 && arguments[0] == worker_argument) {
      serve_build();
      return 0;
    }
    std::optional<Call> call = cli::parse_command_line(arguments);
    if (!call) return 0;
    for (const std::string& input : std::exchange(call->inputs, {}))
      std::ranges::copy(expand_wildcards(input), std::back_inserter(call->inputs));
    Context context{.worker = this_program()};
    if (has_terminal) context.on_progress = std::bind_front(&cli::Console::show_progress, &console);
    const Report report = run(*call, context, [&](const Report& part) { console.show(part); });
    console.show(report);
    return static_cast<int>(report.status);
  } catch (const std::exception& error) {
    console.show_error(error.what());
    return static_cast<int>(ExitStatus::error);
  }
}
