#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pbrbake/io.h"

namespace pbrbake::test {

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

/// The target of scripts/cross.sh whose programs Workspace runs. Empty for this build's own.
[[nodiscard]] std::string_view system_under_test();

/// A temporary folder to make files and run commands in.
class Workspace {
 public:
  Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const {
    return folder_ / name;
  }
  void write(const std::string& name, std::string_view content) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  /// Copies in all that a folder of the project holds.
  void copy_from_project(const std::string& folder) const;
  /// Sorted, hidden files too.
  [[nodiscard]] std::vector<std::string> files() const;

  /// Runs a shell command here, with our programs on the path, the project's root in SOURCE and its
  /// build folder in BUILD. Throws if a sanitizer finds a fault in one of them.
  [[nodiscard]] Outcome run(const std::string& command) const;
  /// Returns its standard output. Throws if it fails, so a missing tool fails the test.
  std::string must(const std::string& command) const;  // NOLINT(modernize-use-nodiscard)

  /// Level 0 of a file as a flat picture, by our reader.
  [[nodiscard]] Image load_flat(const std::string& name,
                                Transfer transfer = Transfer::linear) const;
  /// The same by OpenImageIO's `oiiotool`, as stored: integers are scaled to 0..1.
  [[nodiscard]] Image load_with_oiiotool(const std::string& name) const;

  /// Saves a texture and loads it again.
  [[nodiscard]] LoadedTexture round_trip(const Texture& texture, const EncodeOptions& encoding,
                                         const std::string& name = "trip.dds") const;

 private:
  std::filesystem::path folder_;
};

/// Collects warnings.
struct Listener {
  std::string warnings;
  [[nodiscard]] Context context() {
    return {.on_warning = [this](std::string_view message) { warnings.append(message) += '\n'; }};
  }
};

/// Sets an environment variable until it goes out of scope.
class ScopedVariable {
 public:
  ScopedVariable(const char* name, std::string_view value);
  ScopedVariable(const ScopedVariable&) = delete;
  ScopedVariable& operator=(const ScopedVariable&) = delete;
  ~ScopedVariable();

 private:
  const char* name_;
};

}  // namespace pbrbake::test
