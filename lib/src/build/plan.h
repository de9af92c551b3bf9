#pragma once

#include <deque>
#include <map>
#include <set>

#include "build/manifest.h"

namespace pbrbake {

/// One run of a job's command.
struct Task {
  int job = 0;
  std::vector<std::string> inputs{};
  std::string dir{};
  /// The first output, if there is any. No other task has it.
  std::string output{};
  /// The hash of its options and inputs.
  std::string options{};
  /// Earlier tasks that write what it reads.
  std::vector<int> after{};
  /// It stands for all of a job whose inputs can be found only after those have run.
  bool is_deferred = false;
  /// Why it cannot run.
  std::string problem{};
  /// What was made from the inputs that it lacks. Tasks that need these are skipped.
  std::vector<std::string> held_outputs{};
};

/// What a manifest's earlier builds have left. Its paths are as `tidy_path` gives them.
struct EarlierBuilds {
  /// No pattern matches these on the disk, as their tasks may be gone.
  std::set<std::string> outputs;
  /// Those of other manifests that share the cache, and are still there.
  std::set<std::string> of_others;
  /// Each with the outputs that were made from it.
  std::vector<std::pair<std::string, std::vector<std::string>>> missing_inputs;
};

/// The tasks of a manifest, each after those that it needs. A pattern matches files that exist and
/// outputs of earlier jobs, so the plan is the same before, during and after a build.
class Plan {
 public:
  /// Throws Error if two tasks have one output, if jobs need each other, and for a wrong value.
  /// All paths start at `root`.
  Plan(std::vector<ManifestJob> jobs, fs::path root, EarlierBuilds earlier);

  [[nodiscard]] const std::deque<Task>& tasks() const { return tasks_; }
  [[nodiscard]] const ManifestJob& job_of(const Task& task) const { return jobs_[task.job]; }
  [[nodiscard]] Call call_of(const Task& task) const {
    return job_of(task).call_for(task.inputs, task.dir);
  }
  /// Bakes that no pattern has matched, as they seem to be left from a task that is gone. The cache
  /// does not know them.
  [[nodiscard]] const std::set<std::string>& strays() const { return strays_; }
  /// The same in every run and on every machine, whatever the options of a task with an output.
  [[nodiscard]] std::string id_of(const Task& task) const;

  /// Appends the tasks that a deferred one stands for. They need no other.
  void expand(int deferred);
  /// Says that a task has this output, so that deferred ones may match it.
  void note_output(const std::string& path) { earlier_builds_.outputs.erase(tidy(path)); }
  /// Whether a task that is not known yet may write this file.
  [[nodiscard]] bool may_yet_write(const std::string& path) const;

  /// For each task, its shard from 0 to `count` − 1. Tasks that need each other have the same.
  [[nodiscard]] std::vector<int> shards(int count) const;

 private:
  struct Claim {
    int job;
    int task;
    /// The claim of a deferred task, which may cover much more than it writes.
    bool is_guess = false;
  };
  struct Claims {
    std::map<std::string, Claim> files;
    std::multimap<std::string, Claim> prefixes;
    /// The files again, with the links among their folders followed.
    std::map<std::string, Claim> real_files;
  };

  [[nodiscard]] std::string tidy(const std::string& path) const;
  [[nodiscard]] std::string tidy_prefix(const std::string& prefix) const;
  [[nodiscard]] PlannedFiles files_of(const AnyJob& job) const;
  void plan_all();
  void add_job(int job, bool may_defer);
  [[nodiscard]] bool is_stray(int job, const std::string& path) const;
  void add_task(Task task);
  /// Lets it wait for the tasks that write these files.
  void find_makers(Task& task, const std::vector<std::filesystem::path>& reads);
  [[nodiscard]] Task lack_of_inputs(int job, const std::string& pattern, bool has_matches) const;
  void defer(int job);
  [[nodiscard]] std::set<std::string> matches(int job, const std::string& pattern) const;
  [[nodiscard]] bool is_made_later(int job, const std::string& path) const;
  [[nodiscard]] std::vector<Claim> makers(const std::string& pattern, bool folders) const;
  [[nodiscard]] bool move_a_job_down();

  std::vector<ManifestJob> jobs_;
  fs::path root_;
  EarlierBuilds earlier_builds_;
  std::deque<Task> tasks_;
  std::set<int> expanded_;
  Claims claims_;
  std::map<std::string, std::string> real_folders_;
  /// The claims of the pass before, which include those of later jobs.
  Claims earlier_pass_;
  /// For each job, what it reads and no earlier job or file provides.
  std::vector<std::vector<std::string>> wanted_;
  std::optional<Diagnostic> conflict_;
  mutable std::set<std::string> strays_;
};

}  // namespace pbrbake
