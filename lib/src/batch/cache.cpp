#include "batch/cache.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "core/output_files.h"
#include "core/report.h"
#include "io/encoded.h"
#include "pbrbake/version.h"

namespace pbrbake {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr int current_version = 1;

Json json_of(const std::vector<Seen>& all) {
  Json json = Json::array();
  for (const Seen& seen : all) {
    json.push_back(
        {seen.path, static_cast<int>(seen.look), seen.hash, seen.stamp, seen.bytes, seen.format});
  }
  return json;
}

std::vector<Seen> seen_in(const Json& json) {
  std::vector<Seen> all;
  for (const Json& one : json) {
    all.push_back({one.at(0), static_cast<Dependency>(one.at(1).get<int>()), one.at(2), one.at(3),
                   one.at(4), one.at(5)});
  }
  return all;
}

std::string change_of(const Seen& now, bool was_there, bool is_output) {
  if (now.look != Dependency::content)
    return fmt::format("the folder {} has other files", now.path);
  return fmt::format("{} {}", now.path,
                     now.hash.empty() ? "is missing"
                     : !was_there     ? "is new"
                     : is_output      ? "was altered"
                                      : "has changed");
}

}  // namespace

Cache::Cache(fs::path folder) : folder_(std::move(folder)) {
  Seen program{"/proc/self/exe"};
  program.update();
  tool_ = program.hash + std::string(version());
}

std::optional<Receipt> Cache::find(const std::string& id) const {
  try {
    std::ifstream file(folder_ / id, std::ios::binary);
    if (!file) return std::nullopt;
    const Json json = Json::from_cbor(file);
    if (json.at("version") != current_version) return std::nullopt;
    return Receipt{json.at("tool"), json.at("call"), seen_in(json.at("inputs")),
                   seen_in(json.at("outputs"))};
  } catch (const std::exception&) {
    return std::nullopt;
  }
}

std::string Cache::check(const std::string& id, std::string_view call, Receipt& receipt,
                         bool may_write) const {
  std::optional<Receipt> found = find(id);
  if (!found) return "it has not run, or it failed";
  receipt = std::move(*found);
  if (receipt.tool != tool_) return "pbrbake has changed";
  if (receipt.call != hash_of(call)) return "its options or its list of inputs have changed";
  bool restamped = false;
  for (std::vector<Seen>* files : {&receipt.inputs, &receipt.outputs}) {
    for (Seen& seen : *files) {
      const Seen before = seen;
      if (!seen.update()) return change_of(seen, !before.hash.empty(), files == &receipt.outputs);
      restamped |= seen.stamp != before.stamp;
    }
  }
  try {
    if (restamped && may_write) write(id, receipt);
  } catch (const Error&) {
    return {};  // The stamps only save time.
  }
  return {};
}

void Cache::write(const std::string& id, const Receipt& receipt) const {
  // CBOR takes any bytes in a path, which JSON does not.
  const std::vector<std::uint8_t> content = Json::to_cbor({{"version", current_version},
                                                           {"tool", receipt.tool},
                                                           {"call", receipt.call},
                                                           {"inputs", json_of(receipt.inputs)},
                                                           {"outputs", json_of(receipt.outputs)}});
  OutputFiles files({}, {});
  files.add(folder_ / id, {content});
  files.commit();
}

void Cache::store(const std::string& id, std::string_view call, std::vector<Seen> inputs,
                  std::vector<Seen> outputs) const {
  write(id, {tool_, hash_of(call), std::move(inputs), std::move(outputs)});
}

void Cache::prepare() const {
  if (std::error_code ignored; fs::exists(folder_, ignored)) return;
  OutputFiles files({}, {});
  files.add(folder_ / ".gitignore", Encoded("*\n").parts());
  files.commit();
}

std::string Cache::lock(const std::string& id) const {
  // Each task has one byte of one file. The kernel lets go of it when the process dies.
  const fs::path file = folder_ / "lock";
  const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  struct flock range{};
  range.l_type = F_WRLCK;
  range.l_start = std::stol(id.substr(0, 7), nullptr, 16);
  range.l_len = 1;
  if (descriptor < 0 || fcntl(descriptor, F_SETLKW, &range) != 0) {
    fail("cannot lock {}: {}. --cache can name another folder.", file.string(),
         std::generic_category().message(errno));
  }
  return hash_of(fs::canonical(file).string() + id).substr(0, 12);
}

}  // namespace pbrbake
