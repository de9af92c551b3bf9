#include "depfile.h"

#include <algorithm>

#include "batch/recorder.h"
#include "console.h"
#include "core/output_files.h"

namespace pbrbake::cli {

std::vector<Flag> Depfile::flags(Command& command) {
  if (std::ranges::none_of(command.flags(), &Flag::writes)) return {};
  return {
      option("--depfile", "FILE", file_, "Write what was read, for Make or Ninja"),
      option("--depfile-target", "NAME", target_, "The depfile's target [the first file written]")};
}

ExitStatus Depfile::run(Command& command, Console& console) const {
  if (!file_ && !target_.empty()) throw Error("--depfile-target is for --depfile");
  if (!file_) return command.run(console);
  OutputFiles(std::vector<std::filesystem::path>())
      .add(*file_, {});  // A trial, before any output is replaced.
  Recorder recorder;
  const ExitStatus status = command.run(console);
  if (status != ExitStatus::error) recorder.write_depfile(*file_, target_, console.context());
  return status;
}

}  // namespace pbrbake::cli
