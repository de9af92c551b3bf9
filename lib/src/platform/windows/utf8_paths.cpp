// GCC's library before 12.3 writes paths as UTF-8, but reads them by the C locale (its bug 95048),
// and the C library of Windows has no locale for UTF-8. So the linker puts this in the place of
// mbrtowc.

#include <cwchar>
#include <string_view>

#include "platform/windows/api.h"

#ifdef __GLIBCXX__

/// A character of four bytes is taken in two halves, one for each surrogate. The name is the
/// linker's.
// NOLINTNEXTLINE(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" std::size_t __wrap_mbrtowc(wchar_t* to, const char* from, std::size_t room,
                                      std::mbstate_t* state) {
  if (to == nullptr || from == nullptr || state == nullptr || room == 0) return 0;
  if (*state != 0) {
    *to = static_cast<wchar_t>(*state);
    *state = 0;
    return 2;
  }
  const auto first = static_cast<unsigned char>(from[0]);
  const std::size_t length = first < 0xC0 ? 1 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
  const std::wstring wide = first < 0x80
                                ? std::wstring(1, first)
                                : pbrbake::to_wide(std::string_view(from, room).substr(0, length));
  *to = wide[0];
  if (*to == 0xFFFD) return 1;
  if (length == 4) *state = wide[1];
  return length == 4 ? 2 : length;
}

#endif
