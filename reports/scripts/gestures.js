// Mouse, pen and touch on a canvas, as turning, moving, zooming and clicking. Distances are in CSS pixels.

const CLICK_SLACK = 4;

export function watchGestures(canvas, { turn, move, zoom, click }) {
  const pointers = new Map();
  let travelled = 0;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  });
  canvas.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const now = [event.offsetX, event.offsetY];
    const [dx, dy] = [now[0] - last[0], now[1] - last[1]];
    pointers.set(event.pointerId, now);
    travelled += Math.hypot(dx, dy);
    const other = [...pointers.values()].find((place) => place !== now);
    if (other) {
      const apart = (place) => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1;
      zoom(apart(now) / apart(last), other);
    } else if (travelled > CLICK_SLACK) {
      (event.shiftKey || event.buttons > 1 ? move : turn)(dx, dy);
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled <= CLICK_SLACK && event.button === 0) click(event);
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), [event.offsetX, event.offsetY]);
  }, { passive: false });
}
