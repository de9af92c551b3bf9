#include "platform/memory.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <new>
#include <vector>

#include "platform/per_process.h"

namespace pbrbake {
namespace {

constexpr std::size_t most_kept_bytes = std::size_t{48} << 20;

struct Block {
  std::shared_ptr<void> pages;
  std::size_t bytes = 0;

  /// What it may take, in huge pages.
  [[nodiscard]] std::size_t held() const {
    return (bytes + huge_page_bytes - 1) / huge_page_bytes * huge_page_bytes;
  }
};

/// Blocks that were freed. Clearing one takes a fraction of the time that new pages do.
class SpareBlocks {
 public:
  /// With this room, `keep` never allocates.
  SpareBlocks() { blocks_.reserve(most_kept_bytes / huge_page_bytes); }

  /// Without pages if none fits. As much is then given back as the caller is about to take.
  Block take(std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    const auto fits = std::ranges::find_if(blocks_, [&](const Block& one) {
      return one.bytes >= bytes && one.bytes <= bytes + bytes / 4;
    });
    if (fits == blocks_.end()) {
      shrink_to(total_ - std::min(Block{{}, bytes}.held(), total_));
      return {};
    }
    Block block = std::move(*fits);
    blocks_.erase(fits);
    total_ -= block.held();
    return block;
  }

  void keep(Block block) noexcept {
    if (block.bytes > most_kept_bytes / 2) return;
    const std::scoped_lock lock(mutex_);
    shrink_to(most_kept_bytes - block.held());
    total_ += block.held();
    blocks_.push_back(std::move(block));
  }

  void release() {
    const std::scoped_lock lock(mutex_);
    shrink_to(0);
  }

 private:
  void shrink_to(std::size_t bytes) {
    for (; total_ > bytes; blocks_.erase(blocks_.begin())) total_ -= blocks_.front().held();
  }

  std::mutex mutex_;
  /// The oldest first.
  std::vector<Block> blocks_;
  std::size_t total_ = 0;
};

}  // namespace

std::shared_ptr<void> allocate_zeroed(std::size_t bytes) {
  if (bytes < least_paged_bytes) {
    void* block = std::calloc(bytes + 1, 1);
    if (block == nullptr) throw std::bad_alloc();
    return {block, std::free};
  }
  Block block = of_this_process<SpareBlocks>().take(bytes);
  if (block.pages) {
    std::memset(block.pages.get(), 0, bytes);
  } else {
    block = {allocate_pages(bytes), bytes};
  }
  void* start = block.pages.get();
  return {start, [block = std::move(block)](void*) mutable {
            of_this_process<SpareBlocks>().keep(std::move(block));
          }};
}

void release_spare_memory() {
  of_this_process<SpareBlocks>().release();
}

}  // namespace pbrbake
