// Both ends of the talk between a build and its workers. Messages are CBOR. The build sends an
// order, and the worker answers with the task's result.

#include "build/workers.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "build/ownership.h"
#include "core/input_file.h"
#include "jobs/call.h"
#include "pbrbake/program.h"
#include "pbrbake/version.h"
#include "platform/interruption.h"
#include "platform/memory.h"

namespace pbrbake {
namespace {

constexpr std::chrono::milliseconds watch_interval(5);

void send_json(const Connection& connection, const Json& json) {
  connection.send(as_text(Json::to_cbor(json)));
}

Json json_of(const WorkOrder& order) {
  const auto& [cache, id, call, force, threads, max_texels, overwrite] = order;
  Json arguments = Json::array();
  for (const Argument& argument : call.arguments) {
    arguments.push_back(
        {argument.name, std::visit([](const auto& value) { return Json(value); }, argument.value)});
  }
  return {version(), cache.folder, cache.root, cache.program, id,        call.command,  call.inputs,
          arguments, force,        threads,    max_texels,    overwrite, cache.manifest};
}

WorkOrder order_in(const Json& json) {
  if (json.at(0) != version())
    fail(Fault::failed, "the worker is pbrbake {}, and the build is not", version());
  WorkOrder order{{json[1], json[2], json[3], json[12]},
                  json[4],
                  {json[5], json[6]},
                  json[8],
                  json[9],
                  json[10],
                  json[11]};
  for (const Json& argument : json[7]) {
    const Json& value = argument[1];
    order.call.arguments.push_back({argument[0], value.is_boolean()  ? Value(value.get<bool>())
                                                 : value.is_number() ? Value(value.get<double>())
                                                 : value.is_string()
                                                     ? Value(value.get<std::string>())
                                                     : Value(value.get<std::vector<double>>())});
  }
  return order;
}

void check_may_replace(const Cache& cache, const CacheEntry& entry,
                       const std::vector<StagedFile>& files) {
  std::vector<std::string> foreign;
  for (const StagedFile& file : files) {
    if (!file.hidden.empty() && !may_replace(cache, entry, file.given, file.hidden))
      foreign.push_back(file.given.generic_string());
  }
  if (foreign.empty()) return;
  fail(Fault::protected_file,
       "cannot write {}: the build did not write what is there, or someone has edited it.\nMove it "
       "away, or pass <overwrite> to replace it.",
       fmt::join(foreign, ", "));
}

/// The earlier outputs of a task that it has not written this time.
std::vector<FileStamp> left_over(const CacheEntry& earlier, const std::vector<FileStamp>& outputs) {
  std::set<std::string> written;
  for (const FileStamp& file : outputs) written.insert(file.path);
  std::vector<FileStamp> left = earlier.outputs;
  left.insert(left.end(), earlier.left.begin(), earlier.left.end());
  std::erase_if(left, [&](const FileStamp& file) { return written.contains(file.path); });
  return left;
}

/// The summary's JSON is the task's status, and then the files that it removed.
Summary carry_out(const WorkOrder& order, Context context) {
  const Cache& cache = order.cache;
  fs::current_path(cache.root);
  const auto& definitions = job_definitions();
  const std::unique_ptr<AnyJob> job =
      make_job(*std::ranges::find(definitions, order.call.command, &Definition::name), order.call);
  const std::string options = hash_of(job->cache_key);
  const std::shared_ptr<void> lock = cache.lock(order.id);
  const CacheEntry earlier = cache.find(order.id).value_or(CacheEntry());
  std::vector<std::string> removed;
  // Another build may have done it while this one waited for the lock.
  if (!order.force && cache.check(order.id, options, earlier, false).empty())
    return {{}, {TaskStatus::up_to_date, removed}};

  // Outputs that the cache never heard of would be taken for someone else's.
  std::optional<Uninterrupted> until_stored;
  Recorder recorder;
  recorder.tag = hash_of(fs::canonical(cache.folder).generic_string() + order.id).substr(0, 12);
  recorder.spares_same = !order.force;
  recorder.before_writing = [&](const std::vector<StagedFile>& files) {
    if (!order.overwrite) check_may_replace(cache, earlier, files);
    if (!until_stored) until_stored.emplace();
  };
  context.threads = order.threads;
  context.max_texels = order.max_texels;
  context.file_log = &recorder;
  Summary summary = run_job(*job, context, {});
  const bool succeeded = summary.status == ExitStatus::success;
  CacheEntry entry{cache.program,      succeeded ? options : "", recorder.inputs(),
                   recorder.outputs(), cache.manifest,           order.call.inputs};
  entry.left = left_over(earlier, entry.outputs);
  const auto is_unmounted = [&](const FileStamp& input) {
    return !input.hash.empty() && !unmounted_folder(cache.root, input.path).empty();
  };
  if (summary.status != ExitStatus::error && !entry.left.empty() &&
      std::ranges::none_of(earlier.inputs, is_unmounted)) {
    remove_stale(cache, entry.left, false, removed, collecting(summary.diagnostics, context));
  }
  entry.warnings = summary.diagnostics;
  std::erase_if(entry.warnings, std::mem_fn(&Diagnostic::is_error));
  if (succeeded || !entry.outputs.empty() || !removed.empty()) cache.store(order.id, entry);
  summary.json = {succeeded                             ? TaskStatus::built
                  : summary.status == ExitStatus::error ? TaskStatus::failed
                                                        : TaskStatus::failed_check,
                  removed};
  return summary;
}

}  // namespace

void serve_build() {
  const Connection parent = connection_to_parent();
  while (const std::optional<std::string> message = parent.receive()) {
    const Summary summary = attempt({}, [&](const Context& context) {
      return carry_out(order_in(Json::from_cbor(*message)), context);
    });
    release_spare_memory();  // The budget counts only workers that are busy.
    const Json ending =
        summary.json.is_null() ? Json{TaskStatus::failed, Json::array()} : summary.json;
    send_json(parent,
              {ending[0], summary.status, summary.output, packed(summary.diagnostics), ending[1]});
  }
}

Workers::Worker::Worker(const fs::path& program) : process(program, std::string(worker_argument)) {}

Workers::~Workers() {
  for (const Worker& worker : busy_) worker.process.interrupt();
}

bool Workers::has_room(std::size_t expected_bytes) const {
  for (const Worker& worker : busy_)
    expected_bytes += std::max(worker.expected_bytes, worker.result.peak_bytes);
  return busy_.empty() || (running() < most_ && expected_bytes <= budget_bytes_);
}

void Workers::start(int task, std::size_t expected_bytes, const WorkOrder& order) {
  if (idle_.empty()) idle_.emplace_back(program_);
  busy_.splice(busy_.end(), idle_, idle_.begin());
  busy_.back().result = {task};
  busy_.back().expected_bytes = expected_bytes;
  send_json(busy_.back().process, json_of(order));
}

void Workers::watch_memory() {
  std::size_t total = 0;
  for (Worker& worker : busy_) {
    if (worker.result.is_put_back) return;
    const std::size_t now = worker.process.resident_bytes();
    worker.result.peak_bytes = std::max(worker.result.peak_bytes, now);
    total += now;
  }
  if (total <= budget_bytes_ || busy_.size() < 2) return;
  busy_.back().result.is_put_back = true;
  busy_.back().process.kill();
}

std::optional<Workers::Ended> Workers::wait() {
  std::vector<const Connection*> connections;
  for (const Worker& worker : busy_) connections.push_back(&worker.process);
  while (true) {
    const std::optional<std::size_t> ready = Connection::wait_for_any(connections, watch_interval);
    if (is_interrupted()) return std::nullopt;
    watch_memory();
    if (!ready) continue;
    const auto worker = std::next(busy_.begin(), static_cast<std::ptrdiff_t>(*ready));
    const std::optional<std::string> message = worker->process.receive();
    const Json json = message ? Json::from_cbor(*message) : Json();
    Ended ended = worker->result;
    if (message) {
      ended = {
          .task = ended.task,
          .status = json[0],
          .report = {.status = json[1], .output = json[2], .diagnostics = diagnostics_in(json[3])},
          .peak_bytes = ended.peak_bytes,
          .removed = json[4]};
    } else {
      ended.report.status = ExitStatus::error;
      ended.death = worker->process.wait();
    }
    message && !worker->result.is_put_back ? idle_.splice(idle_.end(), busy_, worker)
                                           : static_cast<void>(busy_.erase(worker));
    return ended;
  }
}

}  // namespace pbrbake
