#pragma once

#include <functional>

#include "pbrbake/lint.h"
#include "support/workspace.h"

namespace pbrbake::test {

/// Values from 0 to 255, as an artist sees them.
struct Codes {
  double red;
  double green = red;
  double blue = red;
  double alpha = 255;
};
using Painter = std::function<Codes(int x, int y)>;

/// A folder of textures.
class Studio : public Workspace {
 public:
  /// Writes a square PNG with just these codes, and without alpha if it is opaque.
  void paint(const std::string& name, const Painter& painter, int size = 20) const;
  void fill(const std::string& name, Codes codes, int size = 20) const;
  /// Its first `count` texels are `odd`. At the default size, four texels are 1 %.
  void spot(const std::string& name, Codes usual, Codes odd, int count) const;

  /// The codes of one texel, by OpenImageIO. Grey is spread, and a missing alpha is 255.
  [[nodiscard]] std::array<double, 4> codes(const std::string& name, int x = 0, int y = 0) const;

  /// Relative paths are within this folder. With none, it is the whole folder.
  [[nodiscard]] LintResult lint_of(MaterialSources sources, LintOptions options = {},
                                   const Context& context = {}) const;
  [[nodiscard]] LintResult lint(const LintOptions& options = {},
                                const Context& context = {}) const {
    return lint_of({}, options, context);
  }
  /// The open findings, as "error albedo-too-dark" with commas between them.
  [[nodiscard]] std::string faults_of(const MaterialSources& sources,
                                      const LintOptions& options = {}) const;
  [[nodiscard]] std::string faults(const LintOptions& options = {}) const {
    return faults_of({}, options);
  }
};

/// Throws if there is none.
[[nodiscard]] Finding finding_of(const LintResult& result, std::string_view rule);

}  // namespace pbrbake::test
