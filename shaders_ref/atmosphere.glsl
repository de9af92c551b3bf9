// The atmospheric tint sphere: a sphere mesh, blended additively, that reads as glowing air.
// Multiply its light by either fade, or by both.

#ifndef PBR_ATMOSPHERE_GLSL
#define PBR_ATMOSPHERE_GLSL

// For front faces.
float3 pbr_tint_sphere(float3 colour, float intensity, float3 n, float3 v) {
  float c = abs(dot(n, v));
  return colour * (intensity * c * c * c);
}

// For back faces, which stay in view when the camera enters. `radii_away` is the distance from the
// camera to the face, over the sphere's radius. From outside this equals pbr_tint_sphere.
//
// |N.V|^3 is the integral of the density 3/4 * (1 - r^2) along the chord, which runs from -|N.V| to
// |N.V|. Here the part behind the camera is left out.
float3 pbr_tint_sphere_inside(float3 colour, float intensity, float3 n, float3 v,
                              float radii_away) {
  float c = abs(dot(n, v));
  float ahead = min(radii_away, 2.0 * c);
  return colour * (intensity * 0.25 * ahead * ahead * (3.0 * c - ahead));
}

// 0 with the camera at the distance `hidden` from the sphere's centre, and 1 at `shown`. Either may
// be the larger.
float pbr_camera_fade(float camera_distance, float hidden, float shown) {
  return PBR_SATURATE((camera_distance - hidden) / (shown - hidden));
}

// Softens the line where the sphere cuts the scene. All three are distances along the view.
float pbr_depth_fade(float scene_depth, float sphere_depth, float softness) {
  return PBR_SATURATE((scene_depth - sphere_depth) / softness);
}

#endif
