// The viewer's vertex shader. It covers the screen, or places a model's triangles where the rays of
// viewer.frag would meet them.

const float CAMERA_DISTANCE = 4.6;
const float HALF_FIELD = 0.25;

uniform bool on_mesh;
uniform float zoom, camera_yaw, camera_pitch;
uniform vec3 square;
uniform vec2 pan;

layout(location = 0) in vec3 own_position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec4 uvs;
layout(location = 4) in vec3 tint;
layout(location = 5) in mat4x3 instance;

centroid out vec3 mesh_normal, mesh_tint;
centroid out vec4 mesh_tangent;
out vec3 mesh_position;
out vec4 mesh_uvs;

void main() {
  vec3 position = instance * vec4(own_position, 1.0);
  mat3 turn = mat3(instance);
  mesh_position = position;
  mesh_normal = mat3(cross(turn[1], turn[2]), cross(turn[2], turn[0]), cross(turn[0], turn[1])) * normal;
  mesh_tangent = vec4(turn * tangent.xyz, tangent.w);
  mesh_uvs = uvs;
  mesh_tint = tint;
  gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
  if (!on_mesh) return;

  vec2 angle = radians(vec2(camera_yaw, camera_pitch));
  vec3 forward = -vec3(sin(angle.x) * cos(angle.y), sin(angle.y), -cos(angle.x) * cos(angle.y));
  vec3 right = vec3(cos(angle.x), 0.0, sin(angle.x));
  float depth = CAMERA_DISTANCE + dot(position, forward);
  vec2 place = (position * mat2x3(right, cross(forward, right)) / HALF_FIELD + pan * depth) * exp2(zoom);
  // The square is in the middle of the canvas. Depths from 3 to 6 hold the model.
  gl_Position = vec4(place * square.z / square.xy, 3.0 * depth - 12.0, depth);
}
