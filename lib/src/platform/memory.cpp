#include "platform/memory.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <new>
#include <vector>

namespace pbrbake {
namespace {

constexpr std::size_t most_kept_bytes = std::size_t{48} << 20;

struct Block {
  std::shared_ptr<void> pages;
  std::size_t bytes = 0;
};

/// Blocks that were freed. Clearing one takes a fraction of the time that new pages do.
class SpareBlocks {
 public:
  /// With this room, `keep` never allocates.
  SpareBlocks() { blocks_.reserve(most_kept_bytes / least_paged_bytes); }

  /// Without pages if none fits. As much is then given back, so that no peak of memory is raised.
  Block take(std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    const auto fits = std::ranges::find_if(blocks_, [&](const Block& one) {
      return one.bytes >= bytes && one.bytes <= bytes + bytes / 4;
    });
    if (fits == blocks_.end()) {
      shrink_to(total_ - std::min(bytes, total_));
      return {};
    }
    Block block = std::move(*fits);
    blocks_.erase(fits);
    total_ -= block.bytes;
    return block;
  }

  void keep(Block block) noexcept {
    if (block.bytes > most_kept_bytes / 2) return;
    const std::scoped_lock lock(mutex_);
    shrink_to(most_kept_bytes - block.bytes);
    total_ += block.bytes;
    blocks_.push_back(std::move(block));
  }

 private:
  void shrink_to(std::size_t bytes) {
    for (; total_ > bytes; blocks_.erase(blocks_.begin())) total_ -= blocks_.front().bytes;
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
  // It is never destroyed, as a static image may be freed after it would be.
  static SpareBlocks& spare = *new SpareBlocks;
  Block block = spare.take(bytes);
  if (block.pages) {
    std::memset(block.pages.get(), 0, bytes);
  } else {
    block = {allocate_pages(bytes), bytes};
  }
  void* start = block.pages.get();
  return {start, [block = std::move(block)](void*) mutable { spare.keep(std::move(block)); }};
}

}  // namespace pbrbake
