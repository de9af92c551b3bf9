#include "platform/memory.h"

#include <new>

#include "platform/windows/api.h"

namespace pbrbake {

std::size_t available_memory() {
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  GlobalMemoryStatusEx(&status);
  return status.ullTotalPhys;
}

bool has_address_space(std::size_t bytes) {
  void* trial = VirtualAlloc(nullptr, bytes, MEM_RESERVE, PAGE_NOACCESS);
  return trial != nullptr && VirtualFree(trial, 0, MEM_RELEASE) != 0;
}

// Huge pages need a privilege that few users have.
std::shared_ptr<void> allocate_pages(std::size_t bytes) {
  void* block = VirtualAlloc(nullptr, bytes + 64, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (block == nullptr) throw std::bad_alloc();
  return {block, [](void* start) { VirtualFree(start, 0, MEM_RELEASE); }};
}

}  // namespace pbrbake
