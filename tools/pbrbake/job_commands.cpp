#include "job_commands.h"

#include <fmt/core.h>

#include <algorithm>

#include "console.h"

namespace pbrbake::cli {
namespace {

constexpr std::size_t faces_of_a_cube = 6;

using Setter = std::function<void(const Flag&, const std::string&)>;

/// Gives each flag its values, in the order of the flags.
void for_each_value(const std::vector<Flag>& flags, const Call& call, const Setter& set) {
  std::size_t used = 0;
  for (const Flag& flag : flags) {
    std::vector<std::string> values;
    for (const auto& [key, value] : call.options) {
      if (key == flag.key()) values.push_back(value);
    }
    while (flag.is_positional() && used < call.inputs.size() && (values.empty() || flag.repeated)) {
      // Several files of an environment are the faces of one cube.
      if (flag.value_name == "FILE" && !values.empty() && call.inputs.size() != faces_of_a_cube)
        break;
      values.push_back(call.inputs[used++]);
    }
    if (flag.required && values.empty()) {
      throw Error(fmt::format("the key '{}' is missing",
                              flag.is_positional() && flag.is_path() ? "inputs" : flag.key()));
    }
    for (const std::string& value : values) set(flag, value);
  }
  if (used == call.inputs.size()) return;
  throw Error(
      used == 0
          ? fmt::format("{} takes no inputs", call.command)
          : fmt::format("{} inputs would all be written to one output. Put {{stem}} in its name.",
                        call.inputs.size()));
}

/// Of a value such as ROLE=FILE:CHANNEL.
std::string file_in(const Flag& flag, std::string value) {
  if (flag.value_name.starts_with("ROLE=")) value.erase(0, value.find('=') + 1);
  if (flag.value_name.ends_with("[:CHANNEL]") && value.size() > 2 && value[value.size() - 2] == ':')
    value.resize(value.size() - 2);
  return value;
}

}  // namespace

JobCommands::JobCommands(long long max_texels) : max_texels_(max_texels) {
  for (const Maker maker : command_makers()) {
    const std::unique_ptr<Command> command = maker();
    if (std::ranges::none_of(command->flags(), &Flag::writes)) continue;
    names_.push_back(command->about().name);
    makers_.push_back(maker);
  }
}

std::unique_ptr<Command> JobCommands::make(const std::string& name) const {
  return makers_.at(std::ranges::find(names_, name) - names_.begin())();
}

std::vector<JobKey> JobCommands::keys(const std::string& command) const {
  std::vector<JobKey> keys;
  for (const Flag& flag : make(command)->flags()) {
    keys.push_back({flag.key(), flag.value_name.empty(), flag.repeated, flag.is_path(),
                    flag.is_positional(), flag.value_name == "PATH"});
  }
  return keys;
}

Footprint JobCommands::footprint(const Call& call) const {
  const std::unique_ptr<Command> command = make(call.command);
  Footprint footprint;
  Outputs outputs;
  for_each_value(command->flags(), call, [&](const Flag& flag, const std::string& value) {
    flag.apply(value, flag.key());
    if (flag.writes && flag.value_name == "DIR") {
      outputs.prefixes.push_back(value + '/');
    } else if (flag.writes) {
      outputs.files.emplace_back(value);
    } else if (flag.is_path() && !flag.is_positional()) {
      footprint.reads.push_back(file_in(flag, value));
    }
  });
  command->foresee(outputs);
  footprint.writes.assign(outputs.files.begin(), outputs.files.end());
  footprint.reads.insert(footprint.reads.end(), outputs.needs.begin(), outputs.needs.end());
  footprint.prefixes = std::move(outputs.prefixes);
  return footprint;
}

int JobCommands::run(const Call& call, int threads, FileLog& log) const {
  const Setter apply = [](const Flag& flag, const std::string& value) {
    flag.apply(value, flag.key());
  };
  Console console;
  console.log_to(log);
  for_each_value(console.flags(),
                 {.command = {},
                  .options = {{"quiet", "true"},
                              {"threads", std::to_string(threads)},
                              {"max-texels", std::to_string(max_texels_)}}},
                 apply);
  return static_cast<int>(console.attempt([&] {
    const std::unique_ptr<Command> command = make(call.command);
    for_each_value(command->flags(), call, apply);
    return command->run(console);
  }));
}

}  // namespace pbrbake::cli
