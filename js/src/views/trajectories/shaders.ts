import { GRADES, OUTLINE } from "./certainty.ts";
import { END_GRADE, HAS_END, HAS_START, SIZE_PARTS, START_GRADE } from "./steps.ts";

const STEP = `
uniform usampler2D steps, startStyles, endStyles, chosen;
uniform float share, radius, opacity;
uniform bool restyles, emphasised;
vec3 place(uint xy, uint z) { return vec3(xy & 65535u, xy >> 16, z & 65535u) / 32767.5 - 1.; }
vec3 along(uvec4 step, float at) {
  return mix(place(step.x, step.z), place(step.y, step.z >> 16), at);
}
int stepAt(int i) {
  if (emphasised) return int(row(chosen, i).x);
  return i;
}
vec2 sizes(uint start, uint end) { return vec2(start >> 24, end >> 24) / ${SIZE_PARTS}.; }
vec2 presence(uvec4 step) { return vec2(notEqual(step.ww & uvec2(${HAS_START}u, ${HAS_END}u), uvec2(0))); }
`;

const DOT_OUTPUTS = `
flat out vec4 color;
flat out float pixels, fill;
void dot2d(vec3 p, float r) {
  pixels = r * screen.z * (1. + .25 * dot(toDepth.xyz, p));
  gl_PointSize = 2. * pixels + 1.;
  gl_Position = toClip(toScreen(p));
}
`;

export const NODES = `${STEP}${DOT_OUTPUTS}
const vec3 FILLS = vec3(${GRADES.map((grade) => grade.fill)});
void main() {
  int index = stepAt(gl_VertexID);
  uvec4 step = row(steps, index);
  uint start = row(startStyles, index).x, end = start;
  if (restyles) end = row(endStyles, index).x;
  vec2 size = sizes(start, end), there = presence(step) * sign(size);
  float fade = mix(there.x, there.y, share);
  color = vec4(mix(rgb(start), rgb(end), share), opacity * fade);
  fill = mix(FILLS[step.w >> ${START_GRADE} & 3u], FILLS[step.w >> ${END_GRADE} & 3u], share);
  dot2d(along(step, share), radius * mix(size.x, size.y, share) * (.6 + .4 * fade));
  if (fade == 0.) gl_Position = NOWHERE;
}`;

export const ANCHORS = `${STEP}${DOT_OUTPUTS}
uniform vec3 grey;
void main() {
  color = vec4(grey, opacity);
  fill = 1.;
  dot2d(along(row(steps, gl_VertexID), 0.), radius);
}`;

export const DOT = `
flat in vec4 color;
flat in float pixels, fill;
uniform vec4 rim; // colour, width in pixels
out vec4 result;
void main() {
  float inside = pixels - length(gl_PointCoord - .5) * (2. * pixels + 1.);
  float onRim = min(rim.a, 1.) * clamp(rim.a + .5 - inside, 0., 1.);
  float solid = max(fill, clamp(rim.a + ${OUTLINE} * pixels + .5 - inside, 0., 1.));
  result = vec4(mix(color.rgb, rim.rgb, onRim), 1) * color.a * solid * clamp(inside + .5, 0., 1.);
}`;

/** Two triangles for the part of a step between `span.x` and `span.y`, thinning with age. */
export const TRAILS = `${STEP}
uniform vec2 span, freshness;
out vec4 color;
out vec2 across; // pixels from the middle, and half the width
void main() {
  int index = stepAt(gl_VertexID / 6), corner = gl_VertexID % 6;
  float head = float(corner == 1 || corner > 3), side = corner == 2 || corner == 3 || corner == 5 ? 1. : -1.;
  uvec4 step = row(steps, index);
  uint start = row(startStyles, index).x, end = row(endStyles, index).x;
  vec2 from = toScreen(along(step, span.x)), to = toScreen(along(step, span.y));
  vec2 there = presence(step) * sizes(start, end);
  float fresh = mix(freshness.x, freshness.y, head), reach = distance(from, to);
  float halfWidth = radius * mix(.06, .3, fresh) * screen.z;
  across = vec2(side * (halfWidth + 1.), halfWidth);
  color = vec4(mix(rgb(start), rgb(end), mix(span.x, span.y, head)), opacity * fresh);
  vec2 normal = vec2(from.y - to.y, to.x - from.x) / max(reach, 1e-6);
  gl_Position = toClip(mix(from, to, head) + normal * across.x / screen.z);
  if (there.x * there.y == 0.) gl_Position = NOWHERE;
}`;

export const STROKE = `
in vec4 color;
in vec2 across;
out vec4 result;
void main() {
  result = vec4(color.rgb, 1) * color.a * clamp(across.y + .5 - abs(across.x), 0., min(1., 2. * across.y));
}`;
