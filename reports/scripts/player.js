// The timeline, the buttons that step and play, and the caption of the step.
import { all, byId, element } from "./dom.js";

const STEP_MS = 1100;

export function startPlayer(state) {
  const rows = new Map(all("tr[data-operation]").map((row) => [row.dataset.operation, row]));
  const captions = state.steps.map((step) => captionOf(step, rows.get(step.operation?.id), state.plan));
  const marks = state.steps.map(({ setup, operation }, number) => {
    const properties = { title: captions[number][0], className: operation ? "" : "landmark", tabIndex: operation ? -1 : 0 };
    return element("button", { ...properties, onclick: () => stepTo(number) }, operation ? "" : (setup?.id ?? "Part"));
  });
  const last = state.steps.length - 1;
  let timer = 0;

  function pause() {
    clearInterval(timer);
    timer = 0;
    byId("play").textContent = "Play";
  }

  function play() {
    state.goTo(state.number === last ? 0 : state.number + 1);
    timer = setInterval(() => (state.number < last ? state.goTo(state.number + 1) : pause()), STEP_MS);
    byId("play").textContent = "Pause";
  }

  function stepTo(number) {
    pause();
    state.goTo((number + state.steps.length) % state.steps.length);
  }

  byId("timeline").append(...marks);
  byId("play").onclick = () => (timer ? pause() : play());
  byId("previous").onclick = () => stepTo(state.number - 1);
  byId("next").onclick = () => stepTo(state.number + 1);
  byId("operations").addEventListener("click", pause);
  document.addEventListener("keydown", (event) => {
    if (event.target.matches("input:not([type=checkbox]), select") || event.altKey || event.metaKey) return;
    if (event.key === "ArrowLeft") stepTo(state.number - 1);
    if (event.key === "ArrowRight") stepTo(state.number + 1);
    if (event.key === "Escape") state.pick([]);
  });
  state.watch(() => {
    [byId("step-title").textContent, byId("step-note").textContent] = captions[state.number];
    marks.forEach((mark, number) => {
      mark.classList.toggle("current", number === state.number);
      mark.classList.toggle("done", number < state.number);
    });
  });
}

/** An operation's words come from its row, which has them in the report's units. */
function captionOf({ setup, operation, done }, row, plan) {
  if (operation) {
    const [title, tool] = [".title", "small"].map((part) => row.querySelector(part).textContent);
    return [`${operation.id} ${title}`, `${tool}, ${operation.minutes.toFixed(2)} min`];
  }
  if (setup) return [`Setup ${setup.id}: load the ${done ? "workpiece" : "blank"}`, `${setup.machine_name}, ${setup.fixture.name}`];
  const left = plan.unmachined.some((region) => region.reason !== "speck");
  return [left ? "What the plan makes: red is unmachined" : "The finished part", "Drag to turn it, click a face, or play the plan."];
}
