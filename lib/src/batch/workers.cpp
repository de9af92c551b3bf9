#include "batch/workers.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <fstream>
#include <future>

#include "core/report.h"

namespace pbrbake {
namespace {

constexpr timespec watch_interval = {0, 5'000'000};

sigset_t child_signal() {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGCHLD);
  return set;
}

/// Closes it too.
std::string content_of(int descriptor) {
  std::string text(std::max<off_t>(lseek(descriptor, 0, SEEK_END), 0), 0);
  text.resize(std::max<ssize_t>(pread(descriptor, text.data(), text.size(), 0), 0));
  close(descriptor);
  return text;
}

std::size_t resident_bytes(pid_t process) {
  std::size_t pages = 0;
  std::ifstream(fmt::format("/proc/{}/statm", process)) >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE);
}

}  // namespace

Workers::Workers(int most, std::size_t budget_bytes) : most_(most), budget_bytes_(budget_bytes) {
  std::signal(SIGCHLD, SIG_DFL);
  const sigset_t set = child_signal();
  sigprocmask(SIG_BLOCK, &set, nullptr);
}

Workers::~Workers() {
  for (const Worker& worker : running_) {
    kill(worker.process, SIGKILL);
    waitpid(worker.process, nullptr, 0);
  }
}

bool Workers::has_room(std::size_t expected_bytes) const {
  for (const Worker& worker : running_) expected_bytes += worker.bytes;
  return running_.empty() || (running() < most_ && expected_bytes <= budget_bytes_);
}

void Workers::start(int task, std::size_t expected_bytes, const std::function<int()>& work) {
  const int out = memfd_create("out", MFD_CLOEXEC);
  const int err = memfd_create("err", MFD_CLOEXEC);
  const pid_t parent = getpid();
  const pid_t process = out < 0 || err < 0 ? -1 : fork();
  if (process < 0) fail("cannot start a job: {}", std::generic_category().message(errno));
  if (process > 0) {
    running_.push_back({task, process, out, err, expected_bytes});
    return;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(2);
  if (const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC); nothing >= 0)
    dup2(nothing, STDIN_FILENO);
  dup2(out, STDOUT_FILENO);
  dup2(err, STDERR_FILENO);
  try {
    // A new thread gets a heap of its own. This one would fill the holes in the parent's, at the
    // cost of a page's copy for each, and the longer the manifest the more there are.
    _exit(std::async(std::launch::async, work).get());
  } catch (const std::exception& error) {
    dprintf(STDERR_FILENO, "error: %s\n", error.what());
    _exit(2);
  }
}

void Workers::watch_memory() {
  std::size_t total = 0;
  for (Worker& worker : running_) {
    if (worker.is_put_back) return;
    const std::size_t now = resident_bytes(worker.process);
    worker.bytes = std::max(worker.bytes, now);
    total += now;
  }
  if (total <= budget_bytes_ || running_.size() < 2) return;
  running_.back().is_put_back = true;
  kill(running_.back().process, SIGKILL);
}

Workers::Ended Workers::wait() {
  const sigset_t set = child_signal();
  while (true) {
    int status = 0;
    rusage usage{};
    const auto worker =
        std::ranges::find(running_, wait4(-1, &status, WNOHANG, &usage), &Worker::process);
    if (worker == running_.end()) {
      if (sigtimedwait(&set, nullptr, &watch_interval) < 0) watch_memory();
      continue;
    }
    Ended ended{.task = worker->task,
                .peak_bytes = static_cast<std::size_t>(usage.ru_maxrss) << 10,
                .out = content_of(worker->out),
                .err = content_of(worker->err)};
    if (WIFEXITED(status)) {
      ended.status = WEXITSTATUS(status);
    } else {
      ended.signal = WTERMSIG(status);
      ended.is_put_back = worker->is_put_back;
    }
    running_.erase(worker);
    return ended;
  }
}

}  // namespace pbrbake
