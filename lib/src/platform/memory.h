#pragma once

#include <cstddef>
#include <memory>

namespace pbrbake {

inline constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// Clearing one huge page takes as long as faulting in about this much in small ones.
inline constexpr std::size_t least_paged_bytes = std::size_t{384} << 10;

/// Zeroed memory from the system, in huge pages where it has those: faulting in 4 KiB at a time
/// would take as long as the whole of a default bake. Throws std::bad_alloc.
[[nodiscard]] std::shared_ptr<void> allocate_pages(std::size_t bytes);

/// Zeroed memory of any size. Up to 48 MiB of what is freed is kept for the next call. Throws
/// std::bad_alloc.
[[nodiscard]] std::shared_ptr<void> allocate_zeroed(std::size_t bytes);

template <typename T>
[[nodiscard]] std::shared_ptr<T> allocate_zeroed(std::size_t count) {
  return std::static_pointer_cast<T>(allocate_zeroed(count * sizeof(T)));
}

/// Gives back what `allocate_zeroed` keeps.
void release_spare_memory();

/// The machine's memory, or the limit of this process's control group if that is less.
[[nodiscard]] std::size_t available_memory();

/// Whether a limit on this process, such as `ulimit -v`, still leaves room for this much.
[[nodiscard]] bool has_address_space(std::size_t bytes);

}  // namespace pbrbake
