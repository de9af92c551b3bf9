// Stands in for support/commands.cpp on another system. A test that starts a program is skipped
// here. It is run by this machine's unit tests, with that system's programs.

#include "support/skip.h"
#include "support/workspace.h"

namespace pbrbake::test {

// NOLINTBEGIN(readability-convert-member-functions-to-static)
Outcome Workspace::run(const std::string& command) const {
  skip("it runs " + command);
}

Image Workspace::load_with_oiiotool(const std::string& name) const {
  skip("oiiotool reads " + name);
}
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace pbrbake::test
