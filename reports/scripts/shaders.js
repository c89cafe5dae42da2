// Drawing takes two passes. The first stores colour, normal, id and depth; the second finds the edges in those.
// Edges found this way are those of the whole workpiece, and not the seams between the volumes that it is made of.

/** Ids below this are one more than the number of a face of the part. */
export const FIRST_BODY_ID = 50000;
export const MARKS_WIDTH = 1024;

const HEAD = "#version 300 es\nprecision highp float;\nprecision highp int;\nprecision highp sampler2D;\n";

export const surfaceShaders = [
  `${HEAD}
  layout(location = 0) in vec3 position;
  layout(location = 1) in vec3 normal;
  layout(location = 2) in float face;
  uniform mat3 rotation;
  uniform vec3 centre, zoom;
  uniform vec4 cut;
  out vec3 facing;
  out float beyondCut;
  flat out int faceNumber;
  void main() {
    facing = rotation * normalize(normal * 1e6 + 1e-12);
    beyondCut = dot(position, cut.xyz) - cut.w;
    faceNumber = int(face);
    gl_Position = vec4(rotation * (position - centre) * zoom, 1);
  }`,
  `${HEAD}
  in vec3 facing;
  in float beyondCut;
  flat in int faceNumber;
  uniform vec4 colour;
  uniform int id;
  uniform bool marked, markedOnly, hatched;
  uniform sampler2D marks;
  layout(location = 0) out vec4 shade;
  layout(location = 1) out vec4 shape;
  void main() {
    vec4 mark = marked ? texelFetch(marks, ivec2(faceNumber % ${MARKS_WIDTH}, faceNumber / ${MARKS_WIDTH}), 0) : vec4(0);
    if (beyondCut > 0. || (markedOnly && mark.a == 0.)) discard;
    vec3 n = normalize(gl_FrontFacing ? facing : -facing);
    float key = max(dot(n, vec3(-.36, .66, .66)), 0.);
    float light = .56 + .38 * key + .17 * n.z + .05 * pow(key, 24.);
    if (hatched) light = mod(gl_FragCoord.x + gl_FragCoord.y, 14.) < 2. ? .62 : .9;
    int number = id + faceNumber;
    shade = vec4(mix(colour.rgb, mark.rgb, mark.a) * light, colour.a);
    shape = vec4(n.xy * .5 + .5, vec2(number % 256, number / 256) / 255.);
  }`,
];

export const edgeShaders = [
  `${HEAD}
  void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }`,
  `${HEAD}
  uniform sampler2D shades, shapes, depths;
  uniform float opacity, pixelsDeep;
  out vec4 result;
  struct Pixel { vec4 shade; vec3 normal, place; float face; };

  ivec2 within(ivec2 at) { return clamp(at, ivec2(0), textureSize(shades, 0) - 1); }
  bool empty(ivec2 at) { return texelFetch(shades, within(at), 0).a == 0.; }

  Pixel pixel(ivec2 at) {
    at = within(at);
    vec4 shape = texelFetch(shapes, at, 0);
    vec2 n = shape.xy * 2. - 1.;
    return Pixel(
      texelFetch(shades, at, 0),
      vec3(n, sqrt(max(1. - dot(n, n), 0.))),
      vec3(at, -texelFetch(depths, at, 0).r * pixelsDeep),
      min(round(shape.z * 255.) + 256. * round(shape.w * 255.), ${FIRST_BODY_ID}.));
  }

  // Alpha tells the items apart. Faces that run smoothly into each other get a fainter line.
  float difference(Pixel a, Pixel b) {
    vec3 apart = b.place - a.place;
    float step = min(abs(dot(a.normal, apart)), abs(dot(b.normal, apart)));
    if (a.shade.a != b.shade.a || dot(a.normal, b.normal) < .88 || step > 2.) return 1.;
    return a.face == b.face ? 0. : .45;
  }

  void main() {
    ivec2 here = ivec2(gl_FragCoord.xy);
    if (empty(here)) discard;
    vec3 colour = texelFetch(shades, here, 0).rgb;
    float edge = 0.;
    for (int axis = 0; axis < 2; axis++) {
      ivec2 way = ivec2(1 - axis, axis);
      Pixel before = pixel(here - way);
      float near = difference(before, pixel(here + way));
      // A single stray pixel is a seam showing through: it takes its neighbour's colour, and makes no edge.
      if (empty(here - 2 * way) || empty(here + 2 * way)) edge = 1.;
      else if (near > 0.) edge = max(edge, min(near, difference(pixel(here - 2 * way), pixel(here + 2 * way))));
      else if (before.shade.a > 0. && before.face == ${FIRST_BODY_ID}.) colour = before.shade.rgb;
    }
    float alpha = mix(opacity, min(opacity + .25, 1.), edge);
    result = vec4(mix(colour, colour * .28, edge) * alpha, alpha);
    gl_FragDepth = texelFetch(depths, here, 0).r;
  }`,
];
