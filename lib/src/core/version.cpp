#include "pbrbake/version.h"

namespace pbrbake {

std::string_view version() {
  return PBRBAKE_VERSION;
}

}  // namespace pbrbake
