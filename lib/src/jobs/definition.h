#pragma once

#include <memory>
#include <nlohmann/json.hpp>

#include "jobs/field.h"

namespace pbrbake {

using Json = nlohmann::ordered_json;

/// A job's result in words and as JSON. `output` is the text. Its warnings and errors are in
/// `diagnostics` alone.
struct Summary : Report {
  Json json = Json::object();
};

/// What is known of a job's files before it runs.
struct PlannedFiles {
  std::vector<fs::path> reads{};
  /// It also reads the files that this scene names.
  fs::path scene{};
  std::vector<fs::path> writes{};
  /// It also writes files whose paths start with one of these.
  std::vector<std::string> prefixes{};
};

/// A job with a member `reporting` is told how its result will be shown.
struct Reporting {
  bool json = false;
  std::function<void(const Report&)> on_part{};
  OptionWording wording{};
};

/// The functions of one kind of job. Only the first two are needed.
template <typename Job>
struct JobFunctions {
  Fields (*fields)(Job&);
  /// Runs the job, whose fields have been checked, and describes its result.
  Summary (*summarise)(Job&, const Context&);
  /// Corrects the plan, which starts as the paths in the fields, with -o first.
  void (*plan)(const Job&, PlannedFiles&) = [](const Job&, PlannedFiles&) {};
  /// The extension of its output in a folder. Empty is the first that -o allows.
  std::string (*extension)(const Job&) = [](const Job&) { return std::string(); };
  /// Whether it runs once for each input even without a placeholder.
  bool (*splits)(const Job&) = nullptr;
};

/// A job of any kind.
class AnyJob {
 public:
  virtual ~AnyJob() = default;

  [[nodiscard]] virtual Summary run(const Context& context, const Reporting& reporting) = 0;
  virtual void plan(PlannedFiles& files) const = 0;
  [[nodiscard]] virtual std::string extension() const = 0;
  [[nodiscard]] virtual bool splits() const = 0;

  /// They refer to this job's members.
  Fields fields;
  /// The values that were set, in the order and the spelling of the fields.
  std::string cache_key;

 protected:
  /// Adds --allow-path to the fields, if the job reads models or materials.
  void add_reference_fields();
  /// With the folders that the job's files may refer to.
  [[nodiscard]] Context allowing_paths(Context context) const;

 private:
  std::vector<fs::path> allowed_paths_;
};

struct Definition : Command {
  /// Makes a job with the default options.
  std::function<std::unique_ptr<AnyJob>()> make;
};

template <typename Job>
Definition define(const Command& command, const JobFunctions<Job>& functions) {
  class Typed final : public AnyJob {
   public:
    explicit Typed(const JobFunctions<Job>& own) : own_(own) {
      fields = own.fields(job_);
      add_reference_fields();
    }

    Summary run(const Context& context, [[maybe_unused]] const Reporting& reporting) override {
      if constexpr (requires(Job job) { job.reporting; }) job_.reporting = reporting;
      check(fields);
      return own_.summarise(job_, allowing_paths(context));
    }
    void plan(PlannedFiles& files) const override { own_.plan(job_, files); }
    [[nodiscard]] std::string extension() const override { return own_.extension(job_); }
    [[nodiscard]] bool splits() const override { return own_.splits && own_.splits(job_); }

   private:
    JobFunctions<Job> own_;
    Job job_;
  };
  return {command, [functions] { return std::unique_ptr<AnyJob>(new Typed(functions)); }};
}

/// Every command but `build`, in the order of the help.
[[nodiscard]] const std::vector<Definition>& job_definitions();

}  // namespace pbrbake
