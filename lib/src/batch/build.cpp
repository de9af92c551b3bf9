#include "batch/build.h"

#include <algorithm>
#include <cstring>
#include <unordered_map>

#include "batch/plan.h"
#include "batch/workers.h"
#include "core/report.h"
#include "platform/memory.h"
#include "platform/system.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using enum TaskStatus;

/// A worker's exit status if another build did the task while it waited for the lock.
constexpr int done_meanwhile = 3;
constexpr std::size_t least_task_bytes = std::size_t{24} << 20;
/// A task with this much input gets every core, so that it cannot be left running alone on one.
constexpr std::size_t large_input_bytes = std::size_t{16} << 20;

std::size_t input_bytes(const Task& task) {
  std::size_t bytes = 1;
  for (const std::string& input : task.inputs) {
    std::error_code error;
    const std::uintmax_t size = fs::file_size(input, error);
    // A folder may hold anything.
    bytes += error ? large_input_bytes : size;
  }
  return bytes;
}

class Scheduler {
 public:
  Scheduler(Plan& plan, const Cache& cache, const Commands& commands, const BuildOptions& options,
            const Context& context)
      : plan_(plan),
        cache_(cache),
        commands_(commands),
        options_(options),
        context_(context),
        cores_(context.threads > 0 ? std::min(context.threads, available_cores())
                                   : available_cores()),
        budget_(options.memory_bytes > 0 ? options.memory_bytes : available_memory() / 2),
        workers_(cores_, budget_) {}

  int run() {
    const std::vector<int> shards = plan_.shards(options_.shards);
    states_.resize(shards.size());
    for (int task = 0; task < std::ssize(shards); ++task) {
      if (shards[task] == options_.shard) enlist(task);
    }
    int most_at_once = 0;
    while (!ready_.empty() || !stale_.empty() || workers_.running() > 0) {
      while (!ready_.empty()) examine(ready_.extract(ready_.begin()).value());
      while (!stale_.empty() && workers_.has_room(expected_bytes(*stale_.begin())))
        start(stale_.extract(stale_.begin()).value());
      most_at_once = std::max(most_at_once, workers_.running());
      if (workers_.running() > 0) collect(workers_.wait());
    }
    return most_at_once;
  }

 private:
  struct State {
    int waiting = 0;
    std::vector<int> needed_by;
    /// A task that it needs, and that failed or would run.
    std::optional<int> held_by;
    bool is_expanded = false;
    bool runs_alone = false;
    std::string reason;
  };
  struct Measure {
    std::size_t input_bytes;
    std::size_t peak_bytes;
  };

  [[nodiscard]] const Task& task_at(int index) const { return plan_.tasks()[index]; }

  void enlist(int index) {
    ++total_;
    for (const int other : task_at(index).after) states_[other].needed_by.push_back(index);
    states_[index].waiting = static_cast<int>(task_at(index).after.size());
    if (states_[index].waiting == 0) ready_.insert(index);
  }

  [[nodiscard]] TaskReport report_for(int index, TaskStatus status, std::string reason) const {
    const Task& task = task_at(index);
    const Job& job = plan_.job_of(task);
    return {job.call.command, job.place, task.inputs, task.output, status, std::move(reason)};
  }

  void release(int index, std::optional<int> held_by) {
    for (const int other : states_[index].needed_by) {
      if (!states_[other].held_by) states_[other].held_by = held_by;
      if (--states_[other].waiting == 0) ready_.insert(other);
    }
    if (context_.on_progress)
      context_.on_progress("building", static_cast<double>(++done_) / total_);
  }

  void finish(int index, TaskReport report) {
    for (const Seen& file : report.files) {
      const int writer = writers_.emplace(std::hash<std::string>()(file.path), index).first->second;
      if (writer == index) continue;
      report.status = failed;
      report.reason = fmt::format("{} is also written by the job at {}", file.path,
                                  plan_.job_of(task_at(writer)).place);
    }
    options_.on_task(report);
    release(index, report.status > up_to_date
                       ? std::optional(states_[index].held_by.value_or(index))
                       : std::nullopt);
  }

  void expand(int index) {
    const auto first = static_cast<int>(states_.size());
    plan_.expand(index);
    states_.resize(plan_.tasks().size());
    states_[index].is_expanded = true;
    for (int task = first; task < std::ssize(states_); ++task) {
      enlist(task);
      states_[task].needed_by.push_back(index);
      ++states_[index].waiting;
    }
  }

  void examine(int index) {
    const Task& task = task_at(index);
    const std::optional<int> held_by = states_[index].held_by;
    if (states_[index].is_expanded) {
      release(index, held_by);
    } else if (held_by) {
      const Task& other = task_at(*held_by);
      const std::string name =
          other.output.empty() ? "the job at " + plan_.job_of(other).place : other.output;
      finish(index,
             options_.dry_run
                 ? report_for(index, would_run, fmt::format("{} may change", name))
                 : report_for(index, skipped, fmt::format("it needs {}, which failed", name)));
    } else if (task.is_deferred) {
      expand(index);
    } else if (!task.problem.empty()) {
      finish(index, report_for(index, failed, task.problem));
    } else {
      check(index);
    }
  }

  void check(int index) {
    const Task& task = task_at(index);
    Receipt receipt;
    std::string reason = options_.force
                             ? "--force was given"
                             : cache_.check(plan_.id_of(task), call_text(plan_.call_of(task)),
                                            receipt, !options_.dry_run);
    if (reason.empty()) {
      TaskReport report = report_for(index, up_to_date, "");
      report.files = std::move(receipt.outputs);
      finish(index, std::move(report));
    } else if (options_.dry_run) {
      finish(index, report_for(index, would_run, std::move(reason)));
    } else {
      states_[index].reason = std::move(reason);
      stale_.insert(index);
    }
  }

  /// In proportion to the last task of the same job. Workers catches what this misjudges.
  [[nodiscard]] std::size_t expected_bytes(int index) const {
    if (states_[index].runs_alone) return budget_;
    const std::size_t bytes = input_bytes(task_at(index));
    const auto last = measures_.find(task_at(index).job);
    if (last == measures_.end()) return least_task_bytes + 4 * bytes;
    const double ratio = static_cast<double>(bytes) / static_cast<double>(last->second.input_bytes);
    return std::max(least_task_bytes,
                    static_cast<std::size_t>(static_cast<double>(last->second.peak_bytes) *
                                             std::min(ratio, 4.0)));
  }

  void start(int index) {
    const Task& task = task_at(index);
    const std::size_t bytes = expected_bytes(index);
    const auto sharing =
        std::min<std::size_t>(stale_.size() + workers_.running() + 1, budget_ / bytes);
    const int threads = input_bytes(task) >= large_input_bytes
                            ? cores_
                            : std::max(1, cores_ / std::max(1, static_cast<int>(sharing)));
    workers_.start(index, bytes, [&] {
      const std::string id = plan_.id_of(task);
      const Call call = plan_.call_of(task);
      const std::string tag = cache_.lock(id);
      if (Receipt receipt;
          !options_.force && cache_.check(id, call_text(call), receipt, false).empty())
        return done_meanwhile;
      Recorder recorder(tag);
      const int status = commands_.run(call, threads, recorder);
      if (status == 0) cache_.store(id, call_text(call), recorder.inputs(), recorder.outputs());
      return status;
    });
  }

  void collect(Workers::Ended ended) {
    const int index = ended.task;
    if (ended.is_put_back) {
      states_[index].runs_alone = true;
      stale_.insert(index);
      return;
    }
    const int code = ended.status.value_or(-1);
    TaskReport report = report_for(index,
                                   code == 0                ? built
                                   : code == 1              ? failed_check
                                   : code == done_meanwhile ? up_to_date
                                                            : failed,
                                   std::move(states_[index].reason));
    if (report.status != built) {
      report.reason =
          ended.status ? "" : fmt::format("it was ended by a signal: {}", strsignal(ended.signal));
    }
    report.out = std::move(ended.out);
    report.err = std::move(ended.err);
    if (code == 0) measures_[task_at(index).job] = {input_bytes(task_at(index)), ended.peak_bytes};
    if (report.status <= up_to_date)
      report.files = cache_.find(plan_.id_of(task_at(index))).value_or(Receipt{}).outputs;
    finish(index, std::move(report));
  }

  Plan& plan_;
  const Cache& cache_;
  const Commands& commands_;
  const BuildOptions& options_;
  const Context& context_;
  int cores_;
  std::size_t budget_;
  Workers workers_;
  std::vector<State> states_;
  /// Tasks that wait for no other: those yet to be checked, and those that must run.
  std::set<int> ready_;
  std::set<int> stale_;
  std::map<int, Measure> measures_;
  /// By the hash of a file's path.
  std::unordered_map<std::size_t, int> writers_;
  int total_ = 0;
  int done_ = 0;
};

}  // namespace

int build(const fs::path& manifest, const Commands& commands, const BuildOptions& options,
          const Context& context) {
  if (context.threads < 0) fail("--threads is {}, but cannot be negative", context.threads);
  std::vector<Job> jobs = read_manifest(manifest, commands);
  const Cache cache(options.cache ? fs::absolute(*options.cache) : ".pbrbake-cache");
  fs::current_path(fs::absolute(manifest).parent_path());
  Plan plan(std::move(jobs), commands);
  for (const Task& task : plan.tasks()) {
    if (task.output == manifest.filename())
      fail("{}: the job would replace its own manifest", plan.job_of(task).place);
  }
  if (!options.dry_run) cache.prepare();
  return Scheduler(plan, cache, commands, options, context).run();
}

}  // namespace pbrbake
