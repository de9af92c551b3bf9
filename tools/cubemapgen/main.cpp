#include <algorithm>
#include <iostream>

#include "pbrbake/cubemapgen.h"
#include "pbrbake/program.h"
#include "pbrbake/version.h"

int main(int argc, char** argv) {
  pbrbake::start_program();
  try {
    const std::vector<std::string> arguments = pbrbake::program_arguments(argc, argv);
    const auto asks_for_help = [](std::string_view word) {
      return word == "-help" || word == "--help" || word == "-h";
    };
    if (arguments.empty() || std::ranges::any_of(arguments, asks_for_help)) {
      (arguments.empty() ? std::cerr : std::cout)
          << "cubemapgen of pbrbake " << pbrbake::version()
          << ": ModifiedCubemapgen's command line.\n\nExample:\n"
          << "  cubemapgen -importCubeDDS:sky.dds -exportCubeDDS -exportMipChain "
             "-exportFilename:out.dds\n\nFlags, with their defaults:\n"
          << pbrbake::cubemapgen_flags();
      return arguments.empty() ? 2 : 0;
    }
    const auto warn = [](std::string_view message) { std::cerr << "warning: " << message << '\n'; };
    const auto files = pbrbake::run_cubemapgen(arguments, {.on_warning = warn});
    std::cerr << "wrote " << files.front().generic_string();
    if (files.size() > 1) std::cerr << " and " << files.size() - 1 << " more";
    std::cerr << '\n';
    return 0;
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
  }
  return 2;
}
