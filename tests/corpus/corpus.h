#pragma once

#include <cstdlib>
#include <filesystem>

#include "support/catch.h"

namespace pbrbake::test {

/// The folder of real files that PBRBAKE_CORPUS names. docs/development.md says what it holds.
/// Skips the test if there is none.
inline std::filesystem::path corpus() {
  const char* folder = std::getenv("PBRBAKE_CORPUS");
  if (folder == nullptr || *folder == '\0') skip("PBRBAKE_CORPUS is not set");
  return folder;
}

}  // namespace pbrbake::test
