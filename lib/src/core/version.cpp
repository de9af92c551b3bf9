#include "pbrbake/version.h"

namespace pbrbake {

std::string_view version() {
  return PBRBAKE_VERSION;
}

std::vector<std::string_view> libraries() {
  return {PBRBAKE_LIBRARIES};
}

}  // namespace pbrbake
