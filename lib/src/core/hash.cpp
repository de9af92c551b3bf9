#include "core/hash.h"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>
#include <fstream>
#include <vector>

namespace pbrbake {
namespace {

std::string digits_of(XXH128_hash_t hash) {
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace

std::string hash_of(std::string_view bytes) {
  return digits_of(XXH3_128bits(bytes.data(), bytes.size()));
}

std::string hash_of_file(const std::filesystem::path& path) {
  if (std::error_code ignored; !is_regular_file(path, ignored)) return {};
  std::ifstream file(path, std::ios::binary);
  if (!file) return {};
  XXH3_state_t state{};
  XXH3_128bits_reset(&state);
  std::vector<char> buffer(1 << 16);
  while (file.read(buffer.data(), std::ssize(buffer)).gcount() > 0)
    XXH3_128bits_update(&state, buffer.data(), file.gcount());
  return digits_of(XXH3_128bits_digest(&state));
}

}  // namespace pbrbake
