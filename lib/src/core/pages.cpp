#include "core/pages.h"

#include <sys/mman.h>

#include <cstdlib>
#include <new>

namespace pbrbake {
namespace {

// Clearing one huge page takes as long as faulting in about this much in small ones.
constexpr std::size_t huge_page_break_even = std::size_t{384} << 10;

}  // namespace

std::shared_ptr<void> allocate_zeroed(std::size_t bytes) {
  if (bytes < huge_page_break_even) {
    void* block = std::calloc(bytes + 1, 1);
    if (block == nullptr) throw std::bad_alloc();
    return {block, std::free};
  }
  const std::size_t used =
      (bytes + huge_page_bytes - huge_page_break_even) / huge_page_bytes * huge_page_bytes;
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
