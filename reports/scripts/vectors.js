// Vectors are arrays of three numbers. A basis is three of them: its x, y and z.

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const scaled = (a, factor) => a.map((value) => value * factor);
export const moved = (a, direction, distance) => a.map((value, i) => value + direction[i] * distance);
export const minus = (a, b) => moved(a, b, -1);
export const length = (a) => Math.hypot(...a);
export const unit = (a) => scaled(a, 1 / (length(a) || 1));
export const across = (a, axis) => moved(a, axis, -dot(a, axis));
export const toLocal = (basis, a) => basis.map((axis) => dot(axis, a));
export const toWorld = (basis, a) => basis.reduce((sum, axis, i) => moved(sum, axis, a[i]), [0, 0, 0]);

export function basisAlong(z, hint = Math.abs(z[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]) {
  const x = unit(across(hint, z));
  return [x, cross(z, x), z];
}

/** The basis that has turned this share of the shortest way from one to another. */
export function turnedBetween(from, to, share) {
  const cosine = (from.reduce((sum, axis, i) => sum + dot(axis, to[i]), 0) - 1) / 2;
  if (cosine > 0.9999) return to;
  // The turn's axis is square to how every vector moves. This also holds for a half turn.
  const moves = from.map((axis, i) => minus(to[i], axis));
  const [longest] = moves.map((move, i) => cross(move, moves[(i + 1) % 3])).sort((a, b) => length(b) - length(a));
  const pivot = unit(longest);
  const sense = from.reduce((sum, axis, i) => sum + dot(cross(axis, to[i]), pivot), 0) < 0 ? -1 : 1;
  const angle = sense * share * Math.acos(Math.max(cosine, -1));
  return from.map((axis) => moved(moved(axis, across(axis, pivot), Math.cos(angle) - 1), cross(pivot, axis), Math.sin(angle)));
}
