// libFuzzer's entry points. PBRBAKE_FUZZ names the target, and its seeds are written to the current
// folder. Without it, the names are printed.

#include <algorithm>
#include <fstream>
#include <iostream>

#include "fuzz/targets.h"
#include "pbrbake/error.h"
#include "support/skip.h"

namespace {

using pbrbake::test::fuzz_targets;
using pbrbake::test::FuzzTarget;

const FuzzTarget* chosen = nullptr;

}  // namespace

// Only another system's programs make a Workspace skip, and the fuzzer runs none.
void pbrbake::test::skip(std::string_view /*reason*/) {
  std::abort();
}

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* name = std::getenv("PBRBAKE_FUZZ");
  const auto found =
      std::ranges::find(fuzz_targets(), name == nullptr ? "" : name, &FuzzTarget::name);
  if (found == fuzz_targets().end()) {
    for (const FuzzTarget& target : fuzz_targets()) std::cout << target.name << '\n';
    std::exit(name == nullptr ? 0 : 2);
  }
  chosen = &*found;
  int count = 0;
  for (const std::string& seed : chosen->seeds())
    std::ofstream("seed-" + std::to_string(count++), std::ios::binary) << seed;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen->run({data, size});
  } catch (const pbrbake::Error&) {
    return 0;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
