// Every file here, in an order that compiles. Without #include, join them in this order.

#include "base.glsl"
#include "gloss.glsl"
#include "direct.glsl"
#include "indirect.glsl"
#include "wet.glsl"
#include "tone.glsl"
#include "views.glsl"
#include "grading.glsl"
#include "atmosphere.glsl"
