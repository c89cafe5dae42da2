// Reads the meshes that capp/output/scene.py packs.

/** A map from file name to {positions, triangles}. The part also has `faces`, one for each triangle. */
export async function unpackMeshes({ low, step, meshes, data }) {
  const numbers = await inflated(data);
  const vertexCount = meshes.reduce((sum, [, vertices]) => sum + vertices, 0);
  const found = new Map();
  let vertex = 0;
  let corner = 3 * vertexCount;
  for (const [name, vertices, triangles] of meshes) {
    const positions = new Float32Array(3 * vertices);
    for (let i = 0; i < vertices; i++) {
      for (let axis = 0; axis < 3; axis++) positions[3 * i + axis] = low[axis] + step * numbers[axis * vertexCount + vertex + i];
    }
    found.set(name, { positions, triangles: numbers.subarray(corner, corner + 3 * triangles) });
    vertex += vertices;
    corner += 3 * triangles;
  }
  found.get("part.stl").faces = numbers.subarray(corner);
  return found;
}

async function inflated(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / 4;
  const numbers = new Int32Array(count);
  for (let i = 0, sum = 0; i < count; i++) {
    const folded = bytes[i] | (bytes[count + i] << 8) | (bytes[2 * count + i] << 16) | (bytes[3 * count + i] << 24);
    numbers[i] = sum += (folded >>> 1) ^ -(folded & 1);
  }
  return numbers;
}
