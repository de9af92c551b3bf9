#include "io/packed_size.h"

#include <zstd.h>

#include <numeric>

#include "core/parallel.h"
#include "core/report.h"

namespace pbrbake {

std::size_t packed_size(const Encoded& content, const Container& container,
                        const SaveOptions& options, const Context& context) {
  if (options.encoding.rdo == 0) return 0;
  if (container.is(".ktx2") && zstd_level_of(options) != 0) return content.size();
  // Blocks copy only from those nearby, so pieces of this size pack as well as the whole.
  constexpr std::size_t piece_bytes = 1 << 20;
  std::vector<std::vector<Bytes>> pieces(content.size() / piece_bytes + 1);
  std::size_t at = 0;
  for (Bytes part : content.parts()) {
    while (!part.empty()) {
      const std::size_t count = std::min(part.size(), piece_bytes - at % piece_bytes);
      pieces[at / piece_bytes].push_back(part.first(count));
      part = part.subspan(count);
      at += count;
    }
  }
  std::vector<std::size_t> sizes(pieces.size());
  const auto pack = [&](int piece, int /*worker*/) {
    std::string plain;
    for (const Bytes part : pieces[piece]) plain += as_text(part);
    std::string packed(ZSTD_compressBound(plain.size()), 0);
    sizes[piece] =
        ZSTD_compress(packed.data(), packed.size(), plain.data(), plain.size(), rdo_zstd_level);
    if (ZSTD_isError(sizes[piece]) != 0)
      fail(Fault::failed, "zstd failed: {}", ZSTD_getErrorName(sizes[piece]));
  };
  parallel_for(context, static_cast<int>(pieces.size()), pack);
  return std::accumulate(sizes.begin(), sizes.end(), std::size_t{0});
}

}  // namespace pbrbake
