#pragma once

#include "core/report.h"
#include "platform/system.h"

namespace pbrbake {

/// A function of a library that is loaded on first need, as linking it would slow every start.
/// `purpose` says what needs it, as in "a mesh".
inline void* late_function(const char* library, const char* name, std::string_view purpose) {
  try {
    return library_function(library, name);
  } catch (const Error& error) {
    fail(Fault::missing_library, "{} needs {}, which did not load: {}", purpose, library, error);
  }
}

}  // namespace pbrbake
