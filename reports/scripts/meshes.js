// Measuring meshes, and preparing them for drawing.

const SMOOTH_COSINE = Math.cos(0.45);
// At a vertex with more triangles than this, such as the hub of a fan, smoothing would take long.
const BUSIEST_VERTEX = 64;

export const vertexOf = ({ positions }, i) => [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]];

/** The lowest and the highest that the meshes get along a direction. */
export function extent(meshes, [x, y, z]) {
  let [low, high] = [Infinity, -Infinity];
  for (const { positions } of meshes) {
    for (let i = 0; i < positions.length; i += 3) {
      const height = positions[i] * x + positions[i + 1] * y + positions[i + 2] * z;
      if (height < low) low = height;
      if (height > high) high = height;
    }
  }
  return [low, high];
}

/** The box around each connected piece, as {low, high}. */
export function pieceBoxes(mesh) {
  const parent = Int32Array.from({ length: mesh.positions.length / 3 }, (_, i) => i);
  const root = (i) => {
    while (parent[i] !== i) i = parent[i] = parent[parent[i]];
    return i;
  };
  mesh.triangles.forEach((vertex, corner) => (parent[root(vertex)] = root(mesh.triangles[corner - (corner % 3)])));
  const boxes = new Map();
  parent.forEach((_, i) => {
    const point = vertexOf(mesh, i);
    const { low, high } = boxes.get(root(i)) ?? { low: point, high: point };
    boxes.set(root(i), { low: low.map((v, k) => Math.min(v, point[k])), high: high.map((v, k) => Math.max(v, point[k])) });
  });
  return [...boxes.values()];
}

/** For each triangle its unit normal and its area: four numbers. */
export function facetsOf({ positions: p, triangles }) {
  const facets = new Float32Array((4 * triangles.length) / 3);
  for (let t = 0; 3 * t < triangles.length; t++) {
    const a = 3 * triangles[3 * t], b = 3 * triangles[3 * t + 1], c = 3 * triangles[3 * t + 2];
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    const size = Math.sqrt(x * x + y * y + z * z) || 1e-30;
    facets[4 * t] = x / size;
    facets[4 * t + 1] = y / size;
    facets[4 * t + 2] = z / size;
    facets[4 * t + 3] = size / 2;
  }
  return facets;
}

/** For each corner its position, its normal and its face: seven numbers. Normals are smooth except across creases. */
export function cornersOf(mesh) {
  const { positions, triangles, faces } = mesh;
  const facets = facetsOf(mesh);
  // The corners at each vertex, as linked lists.
  const first = new Int32Array(positions.length / 3).fill(-1);
  const counts = new Int32Array(first.length);
  const next = new Int32Array(triangles.length);
  triangles.forEach((vertex, corner) => {
    next[corner] = first[vertex];
    first[vertex] = corner;
    counts[vertex]++;
  });
  const corners = new Float32Array(7 * triangles.length);
  triangles.forEach((vertex, corner) => {
    const own = Math.floor(corner / 3);
    const at = 7 * corner;
    for (let k = 0; k < 3; k++) {
      corners[at + k] = positions[3 * vertex + k];
      corners[at + 3 + k] = 1e-9 * facets[4 * own + k];
    }
    corners[at + 6] = faces ? faces[own] : 0;
    for (let around = counts[vertex] > BUSIEST_VERTEX ? -1 : first[vertex]; around >= 0; around = next[around]) {
      const other = Math.floor(around / 3);
      let cosine = 0;
      for (let k = 0; k < 3; k++) cosine += facets[4 * own + k] * facets[4 * other + k];
      if (cosine < SMOOTH_COSINE || (faces && faces[own] !== faces[other])) continue;
      for (let k = 0; k < 3; k++) corners[at + 3 + k] += facets[4 * other + k] * facets[4 * other + 3];
    }
  });
  return corners;
}
