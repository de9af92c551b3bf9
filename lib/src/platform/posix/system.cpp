#include "platform/system.h"

#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#else
#include <sys/auxv.h>
#endif

#include <array>
#include <bit>
#include <climits>
#include <csignal>
#include <cstdlib>

#include "pbrbake/error.h"
#include "pbrbake/program.h"
#include "platform/interruption.h"

namespace pbrbake {

std::filesystem::path this_program() {
  std::error_code ignored;
#ifdef __APPLE__
  std::array<char, PATH_MAX> text{};
  std::uint32_t room = text.size();
  const char* name = _NSGetExecutablePath(text.data(), &room) == 0 ? text.data() : "";
#else
  // If the program was given to the dynamic loader as an argument, the process is the loader's.
  const char* name =
      getauxval(AT_BASE) != 0 ? "/proc/self/exe" : std::bit_cast<const char*>(getauxval(AT_EXECFN));
#endif
  return std::filesystem::canonical(name, ignored);
}

void end_by_signal(int signal) {
  std::signal(signal, SIG_DFL);
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_UNBLOCK, &all, nullptr);
  std::raise(signal);
  _exit(128 + signal);
}

bool start_program() {
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // nohup and background jobs ignore some on purpose.
    if (std::signal(signal, interrupt) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 &&
         (terminal == nullptr || terminal != std::string_view("dumb"));
}

std::vector<std::string> program_arguments(int argc, char** argv) {
  return {argv + std::min(argc, 1), argv + argc};
}

std::vector<std::string> expand_wildcards(const std::string& path) {
  return {path};
}

int process_id() {
  return getpid();
}

void* library_function(const std::filesystem::path& library, const char* name) {
  void* loaded = dlopen(library.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* function = loaded == nullptr ? nullptr : dlsym(loaded, name);
  if (function == nullptr) throw Error(dlerror());
  return function;
}

#ifdef __APPLE__

int current_core() {
  return -1;
}

void step_aside_from(int /*core*/) {}

#else

int current_core() {
  return sched_getcpu();
}

void step_aside_from(int core) {
  cpu_set_t allowed;
  if (core < 0 || sched_getcpu() != core || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
    return;
  cpu_set_t others = allowed;
  CPU_CLR(core, &others);
  if (sched_setaffinity(0, sizeof others, &others) == 0)
    sched_setaffinity(0, sizeof allowed, &allowed);
}

#endif

}  // namespace pbrbake
