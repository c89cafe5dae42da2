// The plan as a row of steps: for each setup its loading and its operations, and then the finished part.
import { across, basisAlong, cross, length, scaled, unit } from "./vectors.js";

/** `done` counts the operations that are behind a step. */
export function stepsOf(plan) {
  const steps = [];
  let done = 0;
  for (const setup of plan.setups) {
    steps.push({ setup, done });
    for (const operation of setup.operations) steps.push({ setup, operation, done: done++ });
  }
  return [...steps, { done }];
}

export const workBasis = ({ work_zero: zero }) => basisAlong(unit(zero.z), zero.x);

/** The finished part is shown as it stands for the direction from which most of its faces are cut. */
export function busiestStance(plan) {
  const sides = new Map();
  for (const setup of plan.setups) {
    for (const operation of setup.operations) {
      const key = operation.direction.join();
      const side = sides.get(key) ?? sides.set(key, { setup, operation, faces: new Set() }).get(key);
      operation.faces.forEach((face) => side.faces.add(face));
    }
  }
  const [{ setup, operation }] = [...sides.values()].sort((a, b) => b.faces.size - a.faces.size);
  return stanceOf(setup, operation);
}

/** How the workpiece stands: a lathe's spindle lies level, and a machine that indexes turns the cut toward the tool. */
export function stanceOf(setup, operation) {
  const [x, y, z] = workBasis(setup);
  const lean = operation ? across(operation.direction, z) : [0, 0, 0];
  const leans = length(lean) > 1e-3;
  if (setup.machine_kind === "lathe" || setup.operations.some((one) => one.turning_origin)) {
    const up = leans ? unit(lean) : x;
    return [z, cross(up, z), up];
  }
  if (!leans) return [x, y, z];
  const up = unit(operation.direction);
  const away = unit(scaled(across(z, up), -1));
  return [cross(away, up), away, up];
}
