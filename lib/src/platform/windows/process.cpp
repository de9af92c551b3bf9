#include "platform/process.h"

#include <fmt/core.h>

#include <array>
#include <atomic>
#include <bit>
#include <cstdio>
#include <utility>

#include "pbrbake/error.h"
#include "platform/windows/api.h"

// It needs windows.h first.
#include <psapi.h>

namespace pbrbake {
namespace {

/// False if the other end has closed.
template <typename Byte, typename Move>
bool move_all(HANDLE pipe, std::span<Byte> bytes, Move move) {
  for (DWORD moved = 0; !bytes.empty(); bytes = bytes.subspan(moved)) {
    const auto count = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1 << 20));
    if (move(pipe, bytes.data(), count, &moved, nullptr) == 0) return false;
  }
  return true;
}

/// Whatever is in it is ended when this process is, by Ctrl-C or in any other way.
HANDLE job_of_children() {
  static const HANDLE job = [] {
    const HANDLE made = CreateJobObjectW(nullptr, nullptr);
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    SetInformationJobObject(made, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    return made;
  }();
  return job;
}

}  // namespace

Connection::~Connection() {
  if (socket_ != nullptr) CloseHandle(socket_);
}

void Connection::send(std::string_view message) const {
  const auto length = std::bit_cast<std::array<char, sizeof(std::size_t)>>(message.size());
  const std::string whole = std::string(length.data(), length.size()).append(message);
  move_all(socket_, std::span(whole), WriteFile);
}

std::optional<std::string> Connection::receive() const {
  std::array<char, sizeof(std::size_t)> length{};
  if (!move_all(socket_, std::span<char>(length), ReadFile)) return std::nullopt;
  std::string message(std::bit_cast<std::size_t>(length), 0);
  return move_all(socket_, std::span(message), ReadFile) ? std::optional(message) : std::nullopt;
}

// Windows cannot wait for data in several plain pipes, so they are asked in turn.
std::optional<std::size_t> Connection::wait_for_any(std::span<const Connection* const> connections,
                                                    std::chrono::milliseconds limit) {
  const auto end = std::chrono::steady_clock::now() + limit;
  for (;; Sleep(1)) {
    for (std::size_t i = 0; i < connections.size(); ++i) {
      DWORD waiting = 0;
      if (PeekNamedPipe(connections[i]->socket_, nullptr, 0, nullptr, &waiting, nullptr) == 0 ||
          waiting > 0)
        return i;
    }
    if (limit.count() >= 0 && std::chrono::steady_clock::now() >= end) return std::nullopt;
  }
}

ChildProcess::ChildProcess(const std::filesystem::path& program, std::string argument)
    : Connection(nullptr) {
  static std::atomic<int> serial = 0;
  constexpr DWORD buffer_bytes = 1 << 16;
  const std::wstring name =
      to_wide(fmt::format(R"(\\.\pipe\pbrbake-{}-{})", GetCurrentProcessId(), serial++));
  socket_ = CreateNamedPipeW(name.c_str(), PIPE_ACCESS_DUPLEX | FILE_FLAG_FIRST_PIPE_INSTANCE,
                             PIPE_TYPE_BYTE | PIPE_REJECT_REMOTE_CLIENTS, 1, buffer_bytes,
                             buffer_bytes, 0, nullptr);
  SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
  const auto other_end = owned(CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE, 0,
                                           &inherited, OPEN_EXISTING, 0, nullptr));
  STARTUPINFOW start{};
  start.cb = sizeof start;
  start.dwFlags = STARTF_USESTDHANDLES;
  start.hStdInput = other_end.get();
  start.hStdOutput = start.hStdError = GetStdHandle(STD_ERROR_HANDLE);
  argument = fmt::format("\"{}\" {}", program.string(), argument);
  std::wstring line = to_wide(argument);
  PROCESS_INFORMATION made{};
  if (!other_end || CreateProcessW(program.c_str(), line.data(), nullptr, nullptr, TRUE,
                                   CREATE_SUSPENDED, nullptr, nullptr, &start, &made) == 0) {
    throw Error(
        fmt::format("cannot start {}: {}", program.generic_string(), last_error().message()));
  }
  process_ = made.hProcess;
  AssignProcessToJobObject(job_of_children(), process_);
  ResumeThread(made.hThread);
  CloseHandle(made.hThread);
}

ChildProcess::~ChildProcess() {
  if (process_ != nullptr) static_cast<void>(wait());
}

void ChildProcess::interrupt() const {
  // The console passes Ctrl-C on to all of its processes.
  constexpr DWORD time_to_clear_up_ms = 2000;
  if (process_ != nullptr && WaitForSingleObject(process_, time_to_clear_up_ms) != WAIT_OBJECT_0)
    kill();
}

void ChildProcess::kill() const {
  if (process_ != nullptr) TerminateProcess(process_, 1);
}

std::size_t ChildProcess::resident_bytes() const {
  PROCESS_MEMORY_COUNTERS counters{};
  K32GetProcessMemoryInfo(process_, &counters, sizeof counters);
  return counters.WorkingSetSize;
}

std::string ChildProcess::wait() {
  DisconnectNamedPipe(socket_);
  WaitForSingleObject(process_, INFINITE);
  DWORD status = 0;
  GetExitCodeProcess(process_, &status);
  CloseHandle(std::exchange(process_, nullptr));
  return status < 256 ? fmt::format("its process ended with status {}", status)
                      : fmt::format("its process ended with status {:#X}", status);
}

Connection connection_to_parent() {
  HANDLE pipe = nullptr;
  DuplicateHandle(GetCurrentProcess(), GetStdHandle(STD_INPUT_HANDLE), GetCurrentProcess(), &pipe,
                  0, FALSE, DUPLICATE_SAME_ACCESS);
  static_cast<void>(std::freopen("NUL", "rb", stdin));
  return Connection(pipe);
}

std::filesystem::path find_program(const std::filesystem::path& name) {
  std::wstring found(32768, 0);
  found.resize(SearchPathW(nullptr, name.c_str(), L".exe", static_cast<DWORD>(found.size()),
                           found.data(), nullptr));
  return found.empty() ? absolute(name) : std::filesystem::path(found);
}

}  // namespace pbrbake
