#include "platform/system.h"

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "pbrbake/error.h"
#include "pbrbake/program.h"
#include "platform/interruption.h"
#include "platform/windows/api.h"

// It needs windows.h first.
#include <shellapi.h>

namespace pbrbake {
namespace {

/// The console outlives this process, so it gets its code page back.
UINT old_code_page = 0;

void restore_console() {
  SetConsoleOutputCP(old_code_page);
}

BOOL WINAPI on_interruption(DWORD /*event*/) {
  interrupt(SIGINT);
  // The process would end with this handler, if its console is being closed.
  Sleep(INFINITE);
  return TRUE;
}

/// Adds what matches `pattern` after `start`, which is empty or ends with a slash.
void add_matches(const std::wstring& start, const std::wstring& pattern,
                 std::vector<std::string>& found) {
  const std::size_t wild = pattern.find_first_of(L"*?");
  if (wild == std::wstring::npos) {
    if (GetFileAttributesW(long_path(start + pattern).c_str()) != INVALID_FILE_ATTRIBUTES)
      found.push_back(from_wide(start + pattern));
    return;
  }
  const std::size_t first = pattern.find_last_of(L"/\\", wild) + 1;
  const std::size_t end = std::min(pattern.find_first_of(L"/\\", wild), pattern.size());
  const std::wstring folder = start + pattern.substr(0, first);
  const std::wstring name = pattern.substr(first, end - first);
  // Windows matches short names too, so that *.ktx would find a .ktx2.
  const std::wstring ending = name.substr(name.find_last_of(L"*?") + 1);
  WIN32_FIND_DATAW entry{};
  const HANDLE search = FindFirstFileW((folder + name).c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return;
  do {
    const std::wstring match = entry.cFileName;
    if (match.size() < ending.size() ||
        _wcsicmp(&match[match.size() - ending.size()], ending.c_str()) != 0)
      continue;
    if (match[0] != '.' || name[0] == '.') add_matches(folder + match, pattern.substr(end), found);
  } while (FindNextFileW(search, &entry) != 0);
  FindClose(search);
}

}  // namespace

std::filesystem::path this_program() {
  std::wstring name(32768, 0);
  name.resize(GetModuleFileNameW(nullptr, name.data(), static_cast<DWORD>(name.size())));
  return name;
}

void end_by_signal(int /*signal*/) {
  restore_console();
  ExitProcess(STATUS_CONTROL_C_EXIT);
}

bool start_program() {
  // Output has the same bytes as on other systems.
  for (FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  old_code_page = GetConsoleOutputCP();
  if (SetConsoleOutputCP(CP_UTF8) != 0) std::atexit(restore_console);
  SetConsoleCtrlHandler(on_interruption, TRUE);
  const HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(console, &mode) != 0 &&
         SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

std::vector<std::string> program_arguments(int /*argc*/, char** /*argv*/) {
  int count = 0;
  const std::unique_ptr<LPWSTR, decltype(&LocalFree)> wide(
      CommandLineToArgvW(GetCommandLineW(), &count), LocalFree);
  std::vector<std::string> arguments;
  for (int i = 1; i < count; ++i) arguments.push_back(from_wide(wide.get()[i]));
  return arguments;
}

std::vector<std::string> expand_wildcards(const std::string& path) {
  std::vector<std::string> found;
  add_matches(L"", to_wide(path), found);
  std::ranges::sort(found);
  return found.empty() ? std::vector{path} : found;
}

int process_id() {
  return static_cast<int>(GetCurrentProcessId());
}

void* library_function(const std::filesystem::path& library, const char* name) {
  // With a folder, the DLLs that it needs are looked for beside it.
  const HMODULE loaded = library.has_parent_path()
                             ? LoadLibraryExW(absolute(library).lexically_normal().c_str(), nullptr,
                                              LOAD_WITH_ALTERED_SEARCH_PATH)
                             : LoadLibraryW(library.c_str());
  const FARPROC function = loaded == nullptr ? nullptr : GetProcAddress(loaded, name);
  if (function == nullptr) throw Error(last_error().message());
  return reinterpret_cast<void*>(function);
}

// Windows wakes a thread on an idle core by itself.
int current_core() {
  return -1;
}

void step_aside_from(int /*core*/) {}

}  // namespace pbrbake
