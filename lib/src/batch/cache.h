#pragma once

#include <optional>

#include "batch/recorder.h"

namespace pbrbake {

/// What a task read and wrote when it last succeeded.
struct Receipt {
  /// Hashes of the program and of the call.
  std::string tool;
  std::string call;
  std::vector<Seen> inputs{};
  std::vector<Seen> outputs{};
};

/// A folder with a receipt for each task, so that no two processes write one file. Whatever is
/// missing from it or damaged is only built again.
class Cache {
 public:
  explicit Cache(std::filesystem::path folder);

  /// Why the task must run. If it need not, this is empty and `receipt` is its own.
  /// With `may_write`, fresh stamps are stored, so that the next check reads no file.
  [[nodiscard]] std::string check(const std::string& id, std::string_view call, Receipt& receipt,
                                  bool may_write) const;
  [[nodiscard]] std::optional<Receipt> find(const std::string& id) const;
  void store(const std::string& id, std::string_view call, std::vector<Seen> inputs,
             std::vector<Seen> outputs) const;

  /// Makes the folder. Throws Error if it cannot be written.
  void prepare() const;
  /// Waits until no other process holds the task, and holds it until this one ends. Returns a tag
  /// for the FileObserver.
  [[nodiscard]] std::string lock(const std::string& id) const;

 private:
  void write(const std::string& id, const Receipt& receipt) const;

  std::filesystem::path folder_;
  std::string tool_;
};

}  // namespace pbrbake
