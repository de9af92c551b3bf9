// Takes the place of io/profile.cpp in a build without Little CMS.

#include <algorithm>

#include "core/report.h"
#include "core/text.h"
#include "io/profile.h"

namespace pbrbake {

Profile open_profile(std::string_view content) {
  // Its description may be in UTF-16.
  std::string text = lower_case(std::string(content));
  std::erase(text, '\0');
  if (text.find("srgb") == std::string::npos || text.find("linear") != std::string::npos ||
      text.find("p3") != std::string::npos) {
    fail(Fault::missing_library,
         "its colour profile needs Little CMS, and this pbrbake was built without that");
  }
  return {};
}

}  // namespace pbrbake
