#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "support/catch.h"
#include "support/scenes.h"
#include "support/workspace.h"

namespace pbrbake::test {

inline constexpr std::string_view probes_job = R"(
[[job]]
run = "prefilter"
inputs = ["probes/*.exr"]
output = "baked/{stem}.dds"
size = 16
)";

inline constexpr std::string_view packing_job = R"(
[[job]]
run = "convert"
inputs = ["baked/*.dds"]
output = "packed/{stem}.ktx2"
format = "bc6h"
)";

/// Bakes the probes, then packs what was baked.
inline const std::string both_jobs = std::string(probes_job).append(packing_job);

/// A folder with probes/p0.exr and so on, and a manifest.
struct Level : Workspace {
  Level(int probes, const std::string& jobs) {
    for (int i = 0; i < probes; ++i) probe(fmt::format("probes/p{}.exr", i), i + 1);
    manifest(jobs);
  }

  void probe(const std::string& name, unsigned seed) const {
    save(*this / name, as_texture(Shape::panorama, noise(64, 32, 3, seed)));
  }
  void manifest(const std::string& jobs) const { write("bake.toml", "version = 1" + jobs); }

  [[nodiscard]] nlohmann::json build(const std::string& flags = "", int status = 0) const {
    const Outcome outcome = run("pbrbake build bake.toml --json " + flags);
    CAPTURE(outcome.err);
    REQUIRE(outcome.status == status);
    return nlohmann::json::parse(outcome.out);
  }

  /// The outputs of the tasks that a build runs, sorted and with spaces between them.
  [[nodiscard]] std::string rebuilt(const std::string& flags = "") const {
    const nlohmann::json result = build(flags);
    std::vector<std::string> outputs;
    for (const auto& task : result["tasks"]) {
      if (task["status"] != "up-to-date")
        outputs.push_back(task["output"] == "" ? task["run"] : task["output"]);
    }
    std::ranges::sort(outputs);
    std::string text;
    for (const std::string& output : outputs) text.append(text.empty() ? "" : " ").append(output);
    return text;
  }

  /// A checksum and a name for each file in these folders, hidden ones too.
  [[nodiscard]] std::string sums_if_any(const std::string& folders = "baked packed") const {
    return run("find " + folders + " -type f -exec md5sum {} + | sort -k 2").out;
  }
  /// The same, but the test fails if there are none, since two empty lists would be equal.
  [[nodiscard]] std::string sums(const std::string& folders = "baked packed") const {
    std::string lines = sums_if_any(folders);
    REQUIRE(!lines.empty());
    return lines;
  }
};

}  // namespace pbrbake::test
