#include "build_summary.h"
#include "job_commands.h"

namespace pbrbake::cli {
namespace {

class Build final : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"build", "Run the jobs of a manifest whose inputs or options have changed",
            "  pbrbake build bake.toml\n"
            "  pbrbake build bake.toml --dry-run\n"
            "  pbrbake build bake.toml --shard 2/8 --memory 4G"};
  }

  std::vector<Flag> flags() override {
    return {
        required(option("manifest", "FILE", manifest_, "TOML, with a [[job]] for each step")),
        toggle("--dry-run", options_.dry_run, "Say what would run and why, and write nothing"),
        toggle("--force", options_.force, "Also run what is up to date"),
        {"--shard", "I/N", "Do only part I of N, from 1",
         [this](const std::string& text) { set_shard(text); }},
        {"--memory", "SIZE", "For all jobs together, such as 800M or 4G [half of the machine's]",
         [this](const std::string& text) {
           options_.memory_bytes = static_cast<std::size_t>(parse_size(text));
           if (options_.memory_bytes < std::size_t{1} << 20) throw Error("1M or more");
         }},
        option("--cache", "DIR", options_.cache,
               "Remembers what was built [.pbrbake-cache beside the manifest]")};
  }

  ExitStatus run(Console& console) override {
    BuildSummary summary(console);
    options_.on_task = [&](const TaskReport& task) { summary.add(task); };
    return summary.close(
        options_.dry_run,
        build(manifest_, JobCommands(console.context().max_texels), options_, console.context()));
  }

 private:
  void set_shard(const std::string& text) {
    const std::size_t slash = text.find('/');
    int index = -1;
    if (slash != std::string::npos) {
      parse(text.substr(0, slash), index);
      parse(text.substr(slash + 1), options_.shards);
    }
    if (index < 0 || options_.shards < std::max(index, 1))
      throw Error("I/N with I up to N, such as 2/8");
    options_.shard = index % options_.shards;
  }

  std::filesystem::path manifest_;
  BuildOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_build() {
  return std::make_unique<Build>();
}

}  // namespace pbrbake::cli
