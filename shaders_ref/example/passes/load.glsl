// Reads the G-buffer.
#include "kinds.glsl"
uniform sampler2DMS gbuffer[4];

PbrGbuffer load(ivec2 pixel, int index) {
  return PbrGbuffer(texelFetch(gbuffer[0], pixel, index), texelFetch(gbuffer[1], pixel, index),
                    texelFetch(gbuffer[2], pixel, index), texelFetch(gbuffer[3], pixel, index));
}

int kind_of(PbrGbuffer stored) {
  return int(round(255.0 * stored.albedo.a));
}
