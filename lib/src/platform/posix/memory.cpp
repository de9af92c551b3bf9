#include "platform/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <new>

namespace pbrbake {
namespace {

constexpr std::size_t worth_checking = std::size_t{128} << 20;

}  // namespace

std::size_t available_memory() {
  std::size_t bytes = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (!line.starts_with("0::")) continue;
    for (std::filesystem::path group = line.substr(3);; group = group.parent_path()) {
      if (std::size_t limit = 0;
          std::ifstream("/sys/fs/cgroup" / group.relative_path() / "memory.max") >> limit)
        bytes = std::min(bytes, limit);
      if (!group.has_relative_path()) break;
    }
  }
  return bytes;
}

bool has_address_space(std::size_t bytes) {
  void* trial = mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

std::shared_ptr<void> allocate_pages(std::size_t bytes) {
  // Linux would promise it, and then kill the process.
  if (bytes > worth_checking && bytes > available_memory()) throw std::bad_alloc();
  const std::size_t used =
      (bytes + huge_page_bytes - least_paged_bytes) / huge_page_bytes * huge_page_bytes;
  // One page spare for the alignment, and one for a tail too short to be worth a huge page.
  const std::size_t mapped = used + 2 * huge_page_bytes;
  void* mapping = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  void* block = mapping;
  std::size_t space = mapped;
  std::align(huge_page_bytes, bytes, block, space);
#ifdef MADV_HUGEPAGE
  madvise(block, used, MADV_HUGEPAGE);
#endif
  return {block, [mapping, mapped](void*) { munmap(mapping, mapped); }};
}

}  // namespace pbrbake
