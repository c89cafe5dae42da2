// The pictures on the sheets. Each is drawn when it comes into sight, or before printing.
import { cameraAt, viewOf } from "./camera.js";
import { all, colourOf } from "./dom.js";
import { Overlay } from "./overlay.js";

const [WIDTH, HEIGHT, PIXEL] = [960, 640, 2.2];
const FILL = [0.88, 0.86];
const SAMPLED_EVERY = 3;

export function illustrateSheets(state, staging, renderer) {
  const waiting = new Set(all("canvas[data-picture]"));
  const finished = state.steps.at(-1);
  const loading = (id) => state.steps.find((step) => step.setup?.id === id);

  function viewAt(step, angles) {
    const camera = cameraAt(angles);
    return viewOf(staging.poseAt(step, camera), camera, WIDTH, HEIGHT, FILL);
  }

  function paint(canvas, step, angles, marks) {
    const view = viewAt(step, angles);
    return new Overlay(canvas, renderer.draw(view, staging.layersAt(step, { marks })), view, PIXEL);
  }

  function paintSetup(canvas, { setup, done }, machined) {
    const faces = machined ? setup.operations.flatMap((operation) => operation.faces) : [];
    const step = { setup, done: done + (machined ? setup.operations.length : 0) };
    const colour = colourOf("cut");
    paint(canvas, step, "home", new Map(faces.map((face) => [face, colour]))).zero(staging.zeroOf(setup));
  }

  let anchors;
  function paintBalloons(canvas, angles) {
    const probes = (name) => renderer.probe(viewAt(finished, name), [{ meshes: [staging.part], colour: colourOf("part") }]);
    anchors ??= anchorsOf(["home", "underside"].map((name) => [name, pixelsByFace(probes(name))]));
    paint(canvas, finished, angles).balloons(anchors.filter((anchor) => anchor.angles === angles));
  }

  const rings = [...staging.boxes.values()].flat();
  const painters = {
    part: (canvas) => paint(canvas, finished, "home").rings(rings),
    underside: (canvas) => paint(canvas, finished, "underside").rings(rings),
    loaded: (canvas) => paintSetup(canvas, loading(canvas.dataset.of), false),
    machined: (canvas) => paintSetup(canvas, loading(canvas.dataset.of), true),
    balloons: (canvas) => paintBalloons(canvas, "home"),
    "balloons-underside": (canvas) => paintBalloons(canvas, "underside"),
  };
  const draw = (canvas) => waiting.delete(canvas) && painters[canvas.dataset.picture](canvas);
  const observer = new IntersectionObserver((entries) => entries.forEach((one) => one.isIntersecting && draw(one.target)));
  waiting.forEach((canvas) => observer.observe(canvas));
  addEventListener("beforeprint", () => waiting.forEach(draw));
}

function pixelsByFace(probe) {
  const found = new Map();
  for (let y = 0; y < HEIGHT; y += SAMPLED_EVERY) {
    for (let x = 0; x < WIDTH; x += SAMPLED_EVERY) {
      const { face } = probe(x, y);
      if (face !== undefined) (found.get(face) ?? found.set(face, []).get(face)).push([x / PIXEL, y / PIXEL]);
    }
  }
  return found;
}

/** Each check points at the one of its faces that shows best, in whichever picture that is. */
function anchorsOf(pictures) {
  return all("[data-balloon]").flatMap((row) => {
    const seen = pictures.flatMap(([angles, pixels]) => JSON.parse(row.dataset.faces).map((face) => [angles, pixels.get(face) ?? []]));
    const [angles, pixels] = seen.reduce((best, one) => (one[1].length > 1.2 * best[1].length ? one : best), ["", []]);
    return pixels.length ? [{ number: row.dataset.balloon, angles, at: pixels[Math.floor(pixels.length * 0.45)] }] : [];
  });
}
