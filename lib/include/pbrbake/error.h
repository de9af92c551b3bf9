#pragma once

#include <stdexcept>

namespace pbrbake {

/// What the library throws when it cannot do as asked. The message is meant for the user: it says
/// what was found, what was expected and what to do.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace pbrbake
