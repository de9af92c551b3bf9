#include "depfile.h"

#include <algorithm>

#include "batch/recorder.h"
#include "console.h"
#include "core/output_files.h"
#include "material/material.h"

namespace pbrbake::cli {

std::vector<Flag> Depfile::flags(Command& command) {
  std::vector<Flag> flags = command.flags();
  if (std::ranges::none_of(flags, &Flag::writes)) return flags;
  for (Flag& flag : flags) {
    if (!flag.is_path()) continue;
    flag.set = [this, set = flag.set](const std::string& text) {
      set(text);
      named_.emplace_back(text);
    };
  }
  flags.push_back(option("--depfile", "FILE", file_, "Write what was read, for Make or Ninja"));
  flags.push_back(
      option("--depfile-target", "NAME", target_, "The depfile's target [the first file written]"));
  return flags;
}

ExitStatus Depfile::run(Command& command, Console& console) const {
  if (!file_ && !target_.empty()) throw Error("--depfile-target is for --depfile");
  if (!file_) return command.run(console);
  if (std::ranges::count(named_, full_path(*file_), full_path) > 0)
    throw Error("--depfile is '" + file_->string() + "', which is also an input or an output");
  OutputFiles(named_, {}).add(*file_, {});  // A trial, before any output is replaced.
  Recorder recorder;
  console.log_to(recorder);
  const ExitStatus status = command.run(console);
  if (status != ExitStatus::error) recorder.write_depfile(*file_, target_, console.context());
  return status;
}

}  // namespace pbrbake::cli
