#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace pbrbake {

/// How a front end names an option. `name` has no dashes, and `value` may be empty.
using OptionWording = std::function<std::string(std::string_view name, std::string_view value)>;

/// A warning or an error. Its words may change between releases, and its code does not.
struct Diagnostic {
  /// Such as "over-limit" or "alpha-dropped".
  std::string code{};
  bool is_error = false;
  /// Both may be empty. A place is "line 12", or a member such as "meshes[0].primitives[0]".
  std::filesystem::path file{};
  std::string place{};
  /// What stands before the finding, such as "cannot read sky.hdr". It may be empty.
  std::string subject{};
  /// What was found, and what to do. Options are marked in them, so show them through `worded`.
  std::string finding{};
  std::string advice{};

  /// The names of the options that it mentions.
  [[nodiscard]] std::vector<std::string> options() const;
  /// The whole message. Without a wording, options are the command line's flags.
  [[nodiscard]] std::string text(const OptionWording& wording = {}) const;
  /// The same for a finding or an advice.
  [[nodiscard]] static std::string worded(std::string_view part, const OptionWording& wording = {});
};

/// What the library throws when it cannot do as asked. The message is meant for the user: it says
/// what was found, what was expected and what to do.
class Error : public std::runtime_error {
 public:
  explicit Error(Diagnostic diagnostic);
  explicit Error(const std::string& finding, std::string code = "failed");

  [[nodiscard]] const Diagnostic& diagnostic() const { return *diagnostic_; }

 private:
  /// Shared, so that copying an exception cannot throw.
  std::shared_ptr<const Diagnostic> diagnostic_;
};

}  // namespace pbrbake
