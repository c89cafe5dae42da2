// Flat marks on top of a picture. `pixel` is the size of a line's unit width, in the canvas's pixels.
import { projected } from "./camera.js";
import { colourOf } from "./dom.js";
import { length, minus, moved, toLocal } from "./vectors.js";

const AXES = [["X", "#d0202e"], ["Y", "#12813c"], ["Z", "#1d4fd1"]];
const AXIS_LENGTH = 46;
const RING_RADIUS = 11;

export class Overlay {
  /** Puts the picture on the canvas, ready to be marked. */
  constructor(canvas, picture, view, pixel) {
    [canvas.width, canvas.height] = [view.width, view.height];
    Object.assign(this, { pen: canvas.getContext("2d"), view, pixel });
    this.pen.drawImage(picture, 0, 0);
    this.pen.scale(pixel, pixel);
    Object.assign(this.pen, { font: "bold 13px Helvetica, Arial, sans-serif", textAlign: "center", textBaseline: "middle" });
    Object.assign(this.pen, { lineCap: "round", lineJoin: "round" });
  }

  place = (point) => projected(this.view, point).map((value) => value / this.pixel);

  zero({ origin, basis }) {
    const [x, y] = this.place(origin);
    basis.forEach((axis, i) => {
      const [name, colour] = AXES[i];
      const [right, up] = toLocal(this.view.basis, axis);
      const seen = Math.hypot(right, up);
      if (seen < 0.1) return;
      const at = (distance, aside = 0) => [x + (right * distance + up * aside) / seen, y + (right * aside - up * distance) / seen];
      const end = AXIS_LENGTH * seen;
      this.line([at(0), at(end), at(end - 7, 3), at(end - 7, -3), at(end)], colour, 2);
      this.text(name, at(end + 11), colour);
    });
    this.ring([x, y], 4, colourOf("ink"), "#fff");
  }

  approach({ tip, target }) {
    this.pen.setLineDash([3, 5]);
    this.line([this.place(tip), this.place(target)], colourOf("ink"), 1.2);
    this.pen.setLineDash([]);
  }

  /** Rings around the pieces that are too small to be noticed. */
  rings(boxes) {
    const drawn = [];
    for (const { low, high } of boxes) {
      const [x, y] = this.place(moved(low, minus(high, low), 0.5));
      const middling = minus(high, low).sort((a, b) => a - b)[1];
      const small = (middling * this.view.scale) / this.pixel < 2 * RING_RADIUS;
      if (small && drawn.every((other) => length([other[0] - x, other[1] - y]) > RING_RADIUS)) drawn.push([x, y]);
    }
    drawn.forEach((centre) => this.ring(centre, RING_RADIUS, colourOf("unmachined")));
  }

  /** Numbered balloons, each at the nearest free place around its anchor. */
  balloons(anchors) {
    const taken = anchors.map(({ at }) => at);
    const [width, height] = [this.view.width / this.pixel, this.view.height / this.pixel];
    const free = ([x, y]) => x > 12 && y > 12 && x < width - 12 && y < height - 12 && taken.every(([u, v]) => Math.hypot(u - x, v - y) > 23);
    const placed = anchors.map(({ number, at }) => {
      const outward = Math.atan2(at[1] - height / 2, at[0] - width / 2);
      const around = Array.from({ length: 80 }, (_, i) => [30 + 1.5 * i, outward + 0.9 * Math.ceil(i / 2) * (-1) ** i]);
      const places = around.map(([far, angle]) => [at[0] + far * Math.cos(angle), at[1] + far * Math.sin(angle)]);
      taken.push(places.find(free) ?? places[0]);
      this.line([at, taken.at(-1)], "#000", 1);
      this.ring(at, 1.2, "#000", "#000");
      return [number, taken.at(-1)];
    });
    for (const [number, centre] of placed) {
      this.ring(centre, 10.5, "#000", "#fff");
      this.text(number, centre, "#000");
    }
  }

  line(points, colour, width) {
    this.pen.beginPath();
    points.forEach((point) => this.pen.lineTo(...point));
    this.stroke("#ffffffb0", width + 2);
    this.stroke(colour, width);
  }

  ring(centre, radius, colour, fill = "transparent") {
    this.pen.beginPath();
    this.pen.arc(...centre, radius, 0, 2 * Math.PI);
    this.pen.fillStyle = fill;
    this.pen.fill();
    this.stroke(colour, 1.5);
  }

  text(text, centre, colour) {
    Object.assign(this.pen, { strokeStyle: "#fff", lineWidth: 3, fillStyle: colour });
    this.pen.strokeText(text, ...centre);
    this.pen.fillText(text, ...centre);
  }

  stroke(strokeStyle, lineWidth) {
    Object.assign(this.pen, { strokeStyle, lineWidth }).stroke();
  }
}
