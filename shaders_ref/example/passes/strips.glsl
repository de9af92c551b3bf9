// Hair. Without the technique, the strips lie as they were baked and alpha is tested once a pixel.
#include "camera.glsl"
uniform float with_hair;

#ifdef VERTEX
in vec3 POSITION, NORMAL, _CENTRE;
in vec4 _ALONG;
in vec2 TEXCOORD_0;
centroid out vec3 position, normal, along;
out vec2 uv;

void main() {
  position = mix(POSITION, pbr_hair_vertex(_CENTRE, _ALONG, eye), with_hair);
  normal = NORMAL;
  along = _ALONG.xyz;
  uv = TEXCOORD_0;
  gl_Position = project(position);
}
#endif

#ifdef FRAGMENT
#include "store.glsl"
centroid in vec3 position, normal, along;
in vec2 uv;
uniform sampler2D strands;
uniform vec3 colour;

void main() {
  vec4 texel = texture(strands, uv);
  int samples = pbr_hair_samples(strands, float(textureSize(strands, 0).x), uv, dFdx(uv), dFdy(uv));
  gl_SampleMask[0] = with_hair > 0.0 ? samples : texel.a >= 0.5 ? 15 : 0;
  // A hair's highlight depends on its direction, which takes the place of the specular normal.
  store(position, pbr_metallic_surface(colour * texel.rgb, 0.0, 0.6, normalize(along)),
        normalize(normal), HAIR, vec3(0));
}
#endif
