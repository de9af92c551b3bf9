#pragma once

#include <string_view>

namespace pbrbake::test {

/// Ends the test. CTest reports it as skipped, unless one of its checks has already failed.
[[noreturn]] void skip(std::string_view reason);

/// For a test that needs `what` of the programs that it starts, which those of another system lack.
void skip_on_other_systems(std::string_view what);

/// For a test that would take minutes there, as QEMU works out floats in software.
void skip_under_qemu();

/// For a test that needs one of the optional libraries.
void skip_without(std::string_view library);

}  // namespace pbrbake::test
