// From where the workpiece is seen. A pose is how it stands on the machine, and a camera how one looks at that.
import { extent } from "./meshes.js";
import { dot, minus, moved, toLocal, toWorld, turnedBetween } from "./vectors.js";

export const ANGLES = {
  home: { yaw: 0.5, pitch: 0.55 },
  underside: { yaw: 0.5 + Math.PI, pitch: -0.55 },
  top: { yaw: 0, pitch: Math.PI / 2 },
  front: { yaw: 0, pitch: 0 },
};

export const cameraAt = (name) => ({ ...ANGLES[name], zoom: 1, pan: [0, 0] });

/** `stance` is a basis whose z points up in the room. `span` is the size of the meshes as seen from these angles. */
export function poseOf(stance, meshes, angles = ANGLES.home) {
  const basis = eyeBasis(stance, angles);
  const extents = basis.map((axis) => extent(meshes, axis));
  const middle = extents.map(([low, high]) => (low + high) / 2);
  return { stance, centre: toWorld(basis, middle), span: extents.map(([low, high]) => high - low) };
}

export function poseBetween(from, to, share) {
  const between = (a, b) => moved(a, minus(b, a), share);
  const stance = turnedBetween(from.stance, to.stance, share);
  return { stance, centre: between(from.centre, to.centre), span: between(from.span, to.span) };
}

/** `fill` is the share of the width and of the height that the pose may take. `scale` is in pixels a millimetre. */
export function viewOf(pose, camera, width, height, fill) {
  const basis = eyeBasis(pose.stance, camera);
  const fit = Math.min((fill[0] * width) / pose.span[0], (fill[1] * height) / pose.span[1]);
  const centre = minus(pose.centre, toWorld(basis, [...camera.pan, 0]));
  return { basis, centre, width, height, scale: fit * camera.zoom, depth: 3 * Math.hypot(...pose.span) + 300 };
}

/** A point's pixel, counted from the top left. */
export function projected(view, point) {
  const [x, y] = toLocal(view.basis, minus(point, view.centre));
  return [view.width / 2 + x * view.scale, view.height / 2 - y * view.scale];
}

/** The plane square to an axis that takes away the side nearer to the eye. `place` runs from -1 to 1 over the meshes. */
export function cutOf(view, axis, place, meshes) {
  const [low, high] = extent(meshes, axis);
  // Just off the middle, it does not fall on the seam of a round part's mesh.
  const height = low + ((high - low) * (place + 1.0003)) / 2;
  return [...axis, height].map((value) => (dot(axis, view.basis[2]) < 0 ? -value : value));
}

function eyeBasis(stance, { yaw, pitch }) {
  const [sy, cy, sp, cp] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  return [[cy, sy, 0], [-sy * sp, cy * sp, cp], [sy * cp, -cy * cp, sp]].map((axis) => toWorld(stance, axis));
}
