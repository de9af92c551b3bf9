#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "flag.h"

namespace pbrbake::cli {

class Console;

enum class ExitStatus { success, failed_check, error };

/// What a command is going to write.
struct Outputs {
  std::vector<std::filesystem::path> files;
  /// Any files whose paths start like this.
  std::vector<std::string> prefixes;
  /// Files that it will read, and that no flag names.
  std::vector<std::filesystem::path> needs{};
};

/// A subcommand. Its flags write into its own members, which `run` then reads.
class Command {
 public:
  struct About {
    /// Two words for one of a group, as in "probe mix".
    std::string name;
    std::string summary;
    std::string examples;
  };

  Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  virtual ~Command() = default;

  [[nodiscard]] virtual About about() const = 0;
  [[nodiscard]] virtual std::vector<Flag> flags() = 0;
  virtual ExitStatus run(Console& console) = 0;
  /// Corrects what its flags say by themselves, in which -o comes first.
  virtual void foresee(Outputs& /*outputs*/) const {}
};

using Maker = std::unique_ptr<Command> (*)();
/// In the order of the help.
[[nodiscard]] const std::vector<Maker>& command_makers();

std::unique_ptr<Command> make_prefilter();
std::unique_ptr<Command> make_irradiance();
std::unique_ptr<Command> make_brdf_table();
std::unique_ptr<Command> make_convert();
std::unique_ptr<Command> make_compress();
std::unique_ptr<Command> make_info();
std::unique_ptr<Command> make_compare();
std::unique_ptr<Command> make_lint();
std::unique_ptr<Command> make_wet();
std::unique_ptr<Command> make_material();
std::unique_ptr<Command> make_calibrate();
std::unique_ptr<Command> make_sky();
std::unique_ptr<Command> make_grade();
std::unique_ptr<Command> make_chart();
std::unique_ptr<Command> make_preview();
std::unique_ptr<Command> make_probe_weights();
std::unique_ptr<Command> make_probe_mix();
std::unique_ptr<Command> make_probe_reproject();
std::unique_ptr<Command> make_probe_planar();
std::unique_ptr<Command> make_probe_map();
std::unique_ptr<Command> make_field();
std::unique_ptr<Command> make_occlusion();
std::unique_ptr<Command> make_rain_ripples();
std::unique_ptr<Command> make_rain_streaks();
std::unique_ptr<Command> make_rain_cylinder();
std::unique_ptr<Command> make_rain_depth();
std::unique_ptr<Command> make_rain_outline();
std::unique_ptr<Command> make_build();
std::unique_ptr<Command> make_power();
std::unique_ptr<Command> make_f0();

}  // namespace pbrbake::cli
