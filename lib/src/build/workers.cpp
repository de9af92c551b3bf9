// Both ends of the talk between a build and its workers. Messages are CBOR. The build sends an
// order. The worker may send the files that it is about to replace, and then waits for any answer.
// Last, it sends the task's result.

#include "build/workers.h"

#include "core/input_file.h"
#include "jobs/call.h"
#include "pbrbake/program.h"
#include "pbrbake/version.h"
#include "platform/memory.h"

namespace pbrbake {
namespace {

constexpr std::chrono::milliseconds watch_interval(5);

void send_json(const Connection& connection, const Json& json) {
  connection.send(as_text(Json::to_cbor(json)));
}

Json json_of(const WorkOrder& order) {
  const auto& [cache, id, call, force, threads, max_texels] = order;
  Json arguments = Json::array();
  for (const Argument& argument : call.arguments) {
    arguments.push_back(
        {argument.name, std::visit([](const auto& value) { return Json(value); }, argument.value)});
  }
  return {version(),   cache.folder, cache.root, cache.program, id,        call.command,
          call.inputs, arguments,    force,      threads,       max_texels};
}

WorkOrder order_in(const Json& json) {
  if (json.at(0) != version()) fail("the worker is pbrbake {}, and the build is not", version());
  WorkOrder order{
      {json[1], json[2], json[3]}, json[4], {json[5], json[6]}, json[8], json[9], json[10]};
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

/// The summary's JSON is the task's status.
Summary carry_out(const WorkOrder& order, const Connection& parent, Context context) {
  const Cache& cache = order.cache;
  fs::current_path(cache.root);
  const auto& definitions = job_definitions();
  const std::unique_ptr<AnyJob> job =
      make_job(*std::ranges::find(definitions, order.call.command, &Definition::name), order.call);
  const std::string options = hash_of(job->cache_key);
  const std::shared_ptr<void> lock = cache.lock(order.id);
  // Another build may have done it while this one waited for the lock.
  if (CacheEntry entry; !order.force && cache.check(order.id, options, entry, false).empty())
    return {{}, TaskStatus::up_to_date};

  Recorder recorder;
  recorder.tag = hash_of(fs::canonical(cache.folder).generic_string() + order.id).substr(0, 12);
  recorder.before_writing = [&](const std::vector<fs::path>& files) {
    const std::vector<std::string> foreign = cache.foreign_files(order.id, files);
    if (foreign.empty()) return;
    send_json(parent, {{"replacing", foreign}});
    static_cast<void>(parent.receive());
  };
  context.threads = order.threads;
  context.max_texels = order.max_texels;
  context.file_log = &recorder;
  Summary summary = run_job(*job, context, {});
  const bool succeeded = summary.status == ExitStatus::success;
  if (std::vector<FileStamp> outputs = recorder.outputs(); succeeded || !outputs.empty()) {
    cache.store(order.id,
                {cache.program, succeeded ? options : "", recorder.inputs(), std::move(outputs)});
  }
  summary.json = succeeded                             ? TaskStatus::built
                 : summary.status == ExitStatus::error ? TaskStatus::failed
                                                       : TaskStatus::failed_check;
  return summary;
}

}  // namespace

void serve_build() {
  const Connection parent = connection_to_parent();
  while (const std::optional<std::string> message = parent.receive()) {
    const Summary summary = attempt({}, [&](const Context& context) {
      return carry_out(order_in(Json::from_cbor(*message)), parent, context);
    });
    release_spare_memory();  // The budget counts only workers that are busy.
    send_json(parent, {summary.json.is_null() ? Json(TaskStatus::failed) : summary.json,
                       summary.status, summary.output, summary.warnings, summary.errors});
  }
}

Workers::Worker::Worker(const fs::path& program) : process(program, std::string(worker_argument)) {}

Workers::~Workers() {
  for (const Worker& worker : busy_) worker.process.kill();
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

Workers::Ended Workers::wait(const OnReplacing& on_replacing) {
  std::vector<const Connection*> connections;
  for (const Worker& worker : busy_) connections.push_back(&worker.process);
  while (true) {
    const std::optional<std::size_t> ready = Connection::wait_for_any(connections, watch_interval);
    watch_memory();
    if (!ready) continue;
    const auto worker = std::next(busy_.begin(), static_cast<std::ptrdiff_t>(*ready));
    const std::optional<std::string> message = worker->process.receive();
    const Json json = message ? Json::from_cbor(*message) : Json();
    if (json.is_object()) {
      on_replacing(json.at("replacing"));
      worker->process.send("");
      continue;
    }
    Ended ended = worker->result;
    if (message) {
      ended = {.task = ended.task,
               .status = json[0],
               .report = {json[1], json[2], json[3], json[4]},
               .peak_bytes = ended.peak_bytes};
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
