#include "console.h"
#include "parser.h"
#include "pbrbake/program.h"

int main(int argc, char** argv) {
  using namespace pbrbake;
  const Program program = start_program();
  cli::Console console(program.has_terminal);
  try {
    if (argc == 2 && argv[1] == worker_argument) {
      serve_build();
      return 0;
    }
    const std::optional<Call> call = cli::parse_command_line(argc, argv);
    if (!call) return 0;
    Context context{.worker = program.file};
    if (program.has_terminal)
      context.on_progress = std::bind_front(&cli::Console::show_progress, &console);
    const Report report = run(*call, context, [&](const Report& part) { console.show(part); });
    console.show(report);
    return static_cast<int>(report.status);
  } catch (const std::exception& error) {
    console.show_error(error.what());
    return static_cast<int>(ExitStatus::error);
  }
}
