#include "platform/system.h"

#include <dlfcn.h>
#include <sched.h>
#include <sys/auxv.h>
#include <unistd.h>

#include <bit>
#include <csignal>
#include <cstdlib>

#include "pbrbake/error.h"
#include "pbrbake/program.h"

namespace pbrbake {

std::filesystem::path this_program() {
  std::error_code ignored;
  // If the program was given to the dynamic loader as an argument, the process is the loader's.
  const char* name =
      getauxval(AT_BASE) != 0 ? "/proc/self/exe" : std::bit_cast<const char*>(getauxval(AT_EXECFN));
  return std::filesystem::canonical(name, ignored);
}

Program start_program() {
  std::signal(SIGXFSZ, SIG_IGN);
  const char* terminal = std::getenv("TERM");
  return {this_program(), isatty(STDERR_FILENO) != 0 &&
                              (terminal == nullptr || terminal != std::string_view("dumb"))};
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

int available_cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0
             ? CPU_COUNT(&allowed)
             : static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN));
}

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

}  // namespace pbrbake
