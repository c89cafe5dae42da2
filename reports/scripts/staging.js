// What is in the picture at a step. The workpiece is the part, the volumes still to be cut, and what is unmachined.
import { poseOf } from "./camera.js";
import { colourOf } from "./dom.js";
import { pieceBoxes } from "./meshes.js";
import { busiestStance, stanceOf, workBasis } from "./steps.js";
import { toolOnApproach } from "./tool-shape.js";

const cutsInside = ({ holes, tool }) => Boolean(holes || tool.neck_diameter || tool.use?.startsWith("inside"));

export class Staging {
  constructor(plan, meshes) {
    this.plan = plan;
    this.meshes = meshes;
    this.part = meshes.get("part.stl");
    this.operations = plan.setups.flatMap((setup) => setup.operations);
    this.volumes = this.operations.map((operation) => meshes.get(operation.volume?.mesh));
    this.regions = plan.unmachined.map((region) => meshes.get(region.mesh));
    this.unmachined = this.regions.filter((_, i) => plan.unmachined[i].reason !== "speck");
    this.boxes = new Map(this.unmachined.map((mesh) => [mesh, pieceBoxes(mesh)]));
    this.tools = new Map();
  }

  stockAt = (done) => this.volumes.slice(done).filter(Boolean);
  workpieceAt = (done) => [this.part, ...this.stockAt(done), ...this.regions];
  fixtureOf = (setup) => this.meshes.get(setup.fixture.mesh);
  zeroOf = (setup) => ({ origin: setup.work_zero.origin, basis: workBasis(setup) });

  /** All steps of a setup are framed alike. */
  poseAt({ setup, operation, done }, angles) {
    if (!setup) return poseOf(busiestStance(this.plan), this.workpieceAt(done), angles);
    const loaded = this.workpieceAt(this.operations.indexOf(setup.operations[0]));
    return poseOf(stanceOf(setup, operation), [...loaded, this.fixtureOf(setup)], angles);
  }

  toolAt({ setup, operation, done }) {
    if (!this.tools.has(operation)) {
      this.tools.set(operation, toolOnApproach(operation, this.volumes[done], this.workpieceAt(done), workBasis(setup)[0]));
    }
    return this.tools.get(operation);
  }

  /** `marks` colours faces of the part. With `ghosts`, those and cuts inside show through, as what is unmachined does. */
  layersAt(step, { marks = new Map(), tool = false, fixture = true, transparent = false, ghosts = false }) {
    const { setup, operation, done } = step;
    const item = (name, meshes, more) => (meshes.length ? [{ meshes, colour: colourOf(name), ...more }] : []);
    const volume = operation && this.volumes[done];
    if (operation && !volume) marks = new Map([...operation.faces.map((face) => [face, colourOf("cut")]), ...marks]);
    const cut = item("cut", volume ? [volume] : []);
    // Until the last cut is made, an unmachined region is only more stock.
    const finished = done === this.operations.length;
    const stock = item("stock", finished ? [] : [...this.stockAt(operation ? done + 1 : done), ...this.regions]);
    const unmachined = item("unmachined", finished ? this.unmachined : []);
    const part = item("part", [this.part], { marks });
    const jaws = item("fixture", setup && fixture ? [this.fixtureOf(setup)] : []);
    const shape = operation && tool && this.toolAt(step);
    const cutter = item("cutter", shape ? [shape.cutter] : [], { uncut: true });
    const holder = item("holder", shape ? [shape.holder] : [], { uncut: true });
    const marked = item("part", marks.size ? [this.part] : [], { marks, markedOnly: true });
    const solid = [...cut, ...unmachined, ...cutter];
    const workpiece = transparent
      ? [{ items: solid }, { items: part, opacity: 0.55 }, { items: [...stock, ...jaws], opacity: 0.3 }]
      : [{ items: [...part, ...stock, ...jaws, ...solid] }];
    return [
      ...workpiece,
      { items: holder, opacity: 0.6 },
      { items: ghosts ? [...marked, ...(operation && cutsInside(operation) ? cut : [])] : [], opacity: 0.28, onTop: true },
      { items: setup ? [] : unmachined, opacity: 0.55, onTop: true },
    ];
  }
}
