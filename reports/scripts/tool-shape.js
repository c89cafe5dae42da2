// A tool and its holder, standing clear of the workpiece on their way to the cut.
import { extent, facetsOf, vertexOf } from "./meshes.js";
import { basisAlong, dot, moved, toWorld, unit } from "./vectors.js";

const SIDES = 40;
const HOLDER_LENGTH = 30;
const ALONG_THE_AXIS = ["inside", "inside_groove", "inside_thread", "face_groove"];

/** Returns {cutter, holder, tip, target}. `x` is the side from which a turning tool comes. */
export function toolOnApproach(operation, volume, workpiece, x) {
  const { tool } = operation;
  const turning = operation.turning_origin && !["drill", "spot_drill", "reamer", "tap", "hone"].includes(tool.type);
  const radial = turning && !ALONG_THE_AXIS.includes(tool.use);
  const way = radial ? x : unit(operation.direction);
  const cut = volume ?? workpiece[0];
  const target = turning ? turnedPoint(operation, cut, x, radial) : enteredPoint(operation, cut, way);
  const [bottom, top] = extent(workpiece, way);
  const tip = moved(target, way, top - dot(target, way) + Math.max(0.15 * (top - bottom), 0.3 * tool.diameter));
  const basis = basisAlong(way, radial ? operation.direction : undefined);
  const [cutter, holder] = tool.type === "turning" ? turningProfiles(tool, radial) : rotatingProfiles(tool);
  const sides = radial && tool.type === "turning" ? 4 : SIDES;
  return { cutter: revolved(cutter, tip, basis, sides), holder: revolved(holder, tip, basis, sides), tip, target };
}

/** The first hole, or else the middle of the largest facet that the tool looks down on. */
function enteredPoint(operation, mesh, way) {
  const known = operation.holes?.[0].top ?? operation.tips?.[0];
  if (known) return known;
  const facets = facetsOf(mesh);
  let [best, most] = [0, -Infinity];
  for (let t = 0; 4 * t < facets.length; t++) {
    const floor = -dot(facets.subarray(4 * t, 4 * t + 3), way) * facets[4 * t + 3];
    if (floor > most && (!mesh.faces || operation.faces.includes(mesh.faces[t]))) [best, most] = [t, floor];
  }
  return [0, 1, 2].reduce((sum, k) => moved(sum, vertexOf(mesh, mesh.triangles[3 * best + k]), 1 / 3), [0, 0, 0]);
}

/** On the outside, the top of the cut, halfway along it. On the inside, the axis at its front. */
function turnedPoint(operation, mesh, x, radial) {
  const { turning_origin: origin, direction } = operation;
  const own = mesh.faces ? [...mesh.triangles].filter((_, i) => operation.faces.includes(mesh.faces[Math.floor(i / 3)])) : [];
  const cut = own.length ? { positions: own.flatMap((vertex) => vertexOf(mesh, vertex)) } : mesh;
  const [back, front] = extent([cut], direction);
  const onAxis = moved(origin, direction, (radial ? (back + front) / 2 : front) - dot(origin, direction));
  const outside = radial || operation.tool.use === "face_groove";
  return moved(onAxis, x, outside ? extent([cut], x)[1] - dot(origin, x) : 0);
}

/** Profiles are lists of [radius, height above the tip]. */
function rotatingProfiles(tool) {
  const radius = tool.diameter / 2;
  const stickOut = Math.max(tool.stick_out ?? 0, tool.reach);
  const tip = tipProfile(tool);
  const flutes = Math.min(Math.max(tool.flute_length, tip.at(-1)[1]), tool.reach);
  const [neck, shank] = [(tool.neck_diameter ?? tool.diameter) / 2, tool.holder_diameter / 2];
  const chuck = (tool.chuck_diameter ?? tool.holder_diameter) / 2;
  return [
    [...tip, [radius, flutes]],
    [[neck, flutes], [neck, tool.reach], [shank, tool.reach], [shank, stickOut], [chuck, stickOut], [chuck, stickOut + HOLDER_LENGTH]],
  ];
}

function tipProfile(tool) {
  const radius = tool.diameter / 2;
  const slope = Math.tan(((tool.tip_angle ?? 180) * Math.PI) / 360);
  if (tool.type === "dovetail") return [[radius, 0], [Math.max(radius - slope * tool.flute_length, 0), tool.flute_length]];
  if (tool.tip_angle) return [[tool.tip_diameter / 2, 0], [radius, (radius - tool.tip_diameter / 2) / slope]];
  const corner = tool.corner_radius;
  const quarter = [0, 1, 2, 3, 4, 5].map((i) => [Math.sin((i * Math.PI) / 10), 1 - Math.cos((i * Math.PI) / 10)]);
  const hollow = tool.type === "corner_round";
  return quarter.map(([out, up]) => [radius - corner + corner * (hollow ? up : out), corner * (hollow ? out : up)]);
}

/** A sketch: the shop's data does not give the shape of an insert. */
function turningProfiles(tool, radial) {
  const half = tool.diameter * (radial ? 0.35 : 0.3);
  const [blade, long] = tool.width && radial ? [tool.width / 2, tool.depth ?? 4 * half] : [half, 1.5 * half];
  const end = Math.max(radial ? 0 : tool.reach, long + 3 * half);
  return [[[tool.width && radial ? blade : 0, 0], [blade, long]], [[half, long], [half, end]]];
}

function revolved(profile, tip, basis, sides) {
  const rings = [[0, profile[0][1]], ...profile, [0, profile.at(-1)[1]]];
  const [positions, triangles] = [[], []];
  rings.forEach(([radius, height], ring) => {
    for (let side = 0; side < sides; side++) {
      const angle = (2 * Math.PI * side) / sides;
      positions.push(...moved(tip, toWorld(basis, [radius * Math.cos(angle), radius * Math.sin(angle), height]), 1));
      const [a, b] = [ring * sides + side, ring * sides + ((side + 1) % sides)];
      if (ring) triangles.push(a - sides, b - sides, b, a - sides, b, a);
    }
  });
  return { positions, triangles };
}
