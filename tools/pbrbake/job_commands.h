#pragma once

#include "batch/commands.h"
#include "command.h"

namespace pbrbake::cli {

/// Lets a manifest run each command that can write a file, by that command's own flags.
class JobCommands final : public Commands {
 public:
  explicit JobCommands(long long max_texels);

  [[nodiscard]] std::vector<std::string> names() const override { return names_; }
  [[nodiscard]] std::vector<JobKey> keys(const std::string& command) const override;
  [[nodiscard]] Footprint footprint(const Call& call) const override;
  [[nodiscard]] int run(const Call& call, int threads, FileLog& log) const override;

 private:
  [[nodiscard]] std::unique_ptr<Command> make(const std::string& name) const;

  std::vector<std::string> names_;
  std::vector<Maker> makers_;
  long long max_texels_;
};

}  // namespace pbrbake::cli
