#include "platform/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <csignal>
#include <cstring>
#include <fstream>
#include <sstream>
#include <utility>
#include <vector>

#include "pbrbake/error.h"
#include "platform/interruption.h"

#ifdef __linux__
#include <sys/prctl.h>
#else
extern char** environ;
#endif

namespace pbrbake {
namespace {

/// Calls `move(at, count)` until all bytes are through. False if the other end has closed.
template <typename Byte, typename Move>
bool move_all(std::span<Byte> bytes, Move move) {
  while (!bytes.empty()) {
    const ssize_t moved = move(bytes.data(), bytes.size());
    if (moved == 0 || (moved < 0 && errno != EINTR)) return false;
    if (moved > 0) bytes = bytes.subspan(moved);
  }
  return true;
}

}  // namespace

Connection::~Connection() {
  close(socket_);
}

void Connection::send(std::string_view message) const {
  const auto length = std::bit_cast<std::array<char, sizeof(std::size_t)>>(message.size());
  const std::string whole = std::string(length.data(), length.size()).append(message);
  move_all(std::span(whole), [&](const char* at, std::size_t count) {
    return ::send(socket_, at, count, MSG_NOSIGNAL);
  });
}

std::optional<std::string> Connection::receive() const {
  const auto read = [&](char* at, std::size_t count) { return recv(socket_, at, count, 0); };
  std::array<char, sizeof(std::size_t)> length{};
  if (!move_all(std::span<char>(length), read)) return std::nullopt;
  std::string message(std::bit_cast<std::size_t>(length), 0);
  return move_all(std::span(message), read) ? std::optional(message) : std::nullopt;
}

std::optional<std::size_t> Connection::wait_for_any(std::span<const Connection* const> connections,
                                                    std::chrono::milliseconds limit) {
  std::vector<pollfd> watched;
  for (const Connection* connection : connections)
    watched.push_back({connection->socket_, POLLIN, 0});
  if (poll(watched.data(), watched.size(), static_cast<int>(limit.count())) <= 0)
    return std::nullopt;
  return std::ranges::find_if(watched, &pollfd::revents) - watched.begin();
}

ChildProcess::ChildProcess(const std::filesystem::path& program, std::string argument)
    : Connection(-1) {
  std::array<int, 2> ends = {-1, -1};
  int cause = socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0 ? 0 : errno;
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  socket_ = ends[0];
  std::string name = program.string();
  const std::array<char*, 3> arguments = {name.data(), argument.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  if (cause == 0)
    cause = posix_spawn(&process_, name.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (cause != 0)
    throw Error(fmt::format("cannot start {}: {}", name, std::generic_category().message(cause)));
}

ChildProcess::~ChildProcess() {
  if (process_ != 0) static_cast<void>(wait());
}

void ChildProcess::kill() const {
  if (process_ != 0) ::kill(process_, SIGKILL);
}

void ChildProcess::interrupt() const {
  if (process_ != 0) ::kill(process_, SIGTERM);
}

std::size_t ChildProcess::resident_bytes() const {
  std::size_t pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", process_)) >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

std::string ChildProcess::wait() {
  shutdown(socket_, SHUT_RDWR);
  int status = 0;
  while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
  }
  process_ = 0;
  return WIFSIGNALED(status)
             ? fmt::format("it was ended by a signal: {}", strsignal(WTERMSIG(status)))
             : fmt::format("its process ended with status {}", WEXITSTATUS(status));
}

Connection connection_to_parent() {
  const int socket = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  std::signal(SIGTERM, interrupt);
#ifdef __linux__
  prctl(PR_SET_PDEATHSIG, SIGTERM);
#endif
  // The parent may have died before that, and left a message behind.
  if (pollfd watched{socket, 0, 0}; poll(&watched, 1, 0) > 0) _exit(0);
  if (const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC); nothing >= 0)
    dup2(nothing, STDIN_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  return Connection(socket);
}

std::filesystem::path find_program(const std::filesystem::path& name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(path == nullptr || name.has_parent_path() ? "" : path);
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access((folder / name).c_str(), X_OK) == 0) return absolute(folder / name);
  }
  return absolute(name);
}

}  // namespace pbrbake
