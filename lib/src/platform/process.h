#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace pbrbake {

#ifdef _WIN32
using SystemHandle = void*;
#else
using SystemHandle = int;
#endif

/// Carries whole messages between a process and its child.
class Connection {
 public:
  explicit Connection(SystemHandle socket) : socket_(socket) {}
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  /// A message to a process that has ended is dropped.
  void send(std::string_view message) const;
  /// Waits for a message. Unset if the other process has ended.
  [[nodiscard]] std::optional<std::string> receive() const;

  /// The index of a connection on which `receive` need not wait, if there is one in time.
  [[nodiscard]] static std::optional<std::size_t> wait_for_any(
      std::span<const Connection* const> connections, std::chrono::milliseconds limit);

 protected:
  SystemHandle socket_;
};

/// A program that was started with one argument, and that talks through `connection_to_parent`.
class ChildProcess : public Connection {
 public:
  /// Throws Error if it cannot be started.
  ChildProcess(const std::filesystem::path& program, std::string argument);
  /// Waits for it to end, which it should when its connection closes.
  ~ChildProcess();

  void kill() const;
  /// Ends it as Ctrl-C does, so that it leaves no unfinished files.
  void interrupt() const;
  [[nodiscard]] std::size_t resident_bytes() const;
  /// Waits for it to end, and says how it did, as in "it was ended by a signal: Killed".
  [[nodiscard]] std::string wait();

 private:
  SystemHandle process_{};
};

/// For a ChildProcess to call once. From then on it dies with its parent, its standard input is
/// empty and its standard output goes to standard error.
[[nodiscard]] Connection connection_to_parent();

/// The full path of a program. A bare name is looked for on the PATH.
[[nodiscard]] std::filesystem::path find_program(const std::filesystem::path& name);

}  // namespace pbrbake
