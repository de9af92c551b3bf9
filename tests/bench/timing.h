#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

namespace pbrbake::test {

/// The median seconds of each job. Taking turns spreads a machine's changes of pace over all alike.
inline std::vector<double> median_seconds(const std::vector<std::function<void()>>& jobs,
                                          int rounds) {
  std::vector<std::vector<double>> times(jobs.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      const auto start = std::chrono::steady_clock::now();
      jobs[i]();
      times[i].push_back(
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
  }
  std::vector<double> medians;
  for (std::vector<double>& all : times) {
    std::ranges::sort(all);
    medians.push_back(all[all.size() / 2]);
  }
  return medians;
}

}  // namespace pbrbake::test
