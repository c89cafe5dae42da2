// What is running and waiting, and what has ended.
import { at, get, isOpen, poll, post } from "./api.js";
import { stateTag } from "./plans.js";
import { action, byWhom, empty, fill, fixed, h, link, may, me, sheet, table } from "./ui.js";

const REFRESH_MS = 1500;
const PLACES = {
  plan: (task) => [`#/parts/${task.part}${task.state === "done" ? `/plans/${task.id}` : ""}`, "Plan"],
  cam_files: (task) => [`#/parts/${task.part}`, "CAM files"],
  comparison: (task) => [`#/comparisons/${task.id}`, "Comparison"],
  suggestions: (task) => [`#/parts/${task.part}/suggestions/${task.id}`, "Suggestions"],
};

export async function queuePage({ signal }) {
  const [place, counts] = [h("div"), h("span.aside")];
  let shown;
  const show = (tasks) => {
    if (shown === (shown = JSON.stringify(tasks))) return true;
    const count = (state) => tasks.filter((task) => task.state === state).length;
    fill(counts, `${count("running")} running, ${count("queued")} waiting`);
    return fill(place, tasks.length ? table(["Task", "Part", "State", "", "Asked by", ">Seconds", ""], tasks.map(row)) : empty("Nothing has been planned yet", "Plans, comparisons and suggestions wait here for a worker."));
  };
  show(await get(at`tasks`));
  poll(at`tasks`, show, signal, REFRESH_MS);
  return sheet(h(".row", h("h1", "Queue"), counts), place);
}

function row(task) {
  const [href, kind] = PLACES[task.kind](task);
  const mayCancel = isOpen(task) && (may("planner") || (may("designer") && task.author === me.name));
  return [
    h("span.nowrap", link(href, task.kind === "cam_files" ? kind : `${kind} ${task.id}`)), [task.part_name, h("small.nowrap", `Revision ${task.revision}`)], stateTag(task),
    [task.stage || task.error || task.note, task.attempts > 1 && h("small", `Attempt ${task.attempts}`)],
    h("span.nowrap", byWhom(task)), task.seconds !== null && fixed(task.seconds, 1), mayCancel && action(".link", "Cancel", () => post(at`tasks/${task.id}/cancel`)),
  ];
}
