#include "pbrbake/sky.h"

#include "core/colour.h"
#include "core/parallel.h"
#include "core/report.h"

namespace pbrbake {

Image inverse_tone_map(Image painted, const ToneMapper& mapper, const Context& context) {
  if (!(mapper.scale > 1 && mapper.scale < 1e6)) {
    fail(Fault::bad_option, "<tone-scale> is {}, but must be above 1, or white would be infinite",
         mapper.scale);
  }
  if (!(mapper.knee > 0 && mapper.knee < 1e6))
    fail(Fault::bad_option, "<tone-knee> is {}, but must be above 0", mapper.knee);
  parallel_rows(context, painted.width(), painted.height(), [&](int first, int end) {
    for (float* texel = painted.texel(0, first); texel < painted.texel(0, end);
         texel += painted.channels()) {
      for (float& value : std::span(texel, colour_channels(painted.channels()))) {
        if (value > 1)
          fail(Fault::unsuitable_input, "the sky has values above 1, so it is HDR already");
        value = static_cast<float>(mapper.knee * value / (mapper.scale - value));
      }
    }
  });
  return painted;
}

}  // namespace pbrbake
