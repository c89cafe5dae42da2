// How plans and other tasks are put into words, wherever they are shown.
import { at, isOpen, poll, post } from "./api.js";
import { action, counted, fill, fixed, h, may, tag } from "./ui.js";

const KINDS = { part: "the part", job: "the job", shop: "the shop", rules: "the rule set", type: "the feature type" };
const STATES = { queued: ["Queued", "busy"], running: ["Running", "busy"], done: ["Done", "good"], failed: ["Failed", "bad"], cancelled: ["Cancelled", ""] };

export const cost = (plan) => [h("b", fixed(plan.totals.cost_per_piece)), " ", h("small", plan.currency)];
export const stateTag = (task) => tag(...STATES[task.state], task.error);

export const outdated = (plan) => plan.sources.filter((source) => source.version < source.newest);

export const whyStale = (plan) =>
  outdated(plan).map(({ kind, name, version, newest }) => {
    const subject = ["part", "job"].includes(kind) ? KINDS[kind] : `${KINDS[kind]} ${name}`;
    return `${subject} has gone from ${kind === "part" ? "revision" : "version"} ${version} to ${newest}`;
  }).join("; ");

export const planTags = (plan, pending) => [
  plan?.status === "partial" && tag("Partial", "bad", "It does not make the whole part as specified."),
  plan?.totals.not_costed?.length > 0 && tag("Cost incomplete", "care", `It leaves out ${plan.totals.not_costed.join(", ")}.`),
  plan?.stale && tag("Stale", "care", whyStale(plan)),
  plan && pending?.state === "failed" ? tag("Last try failed", "bad", pending.error) : pending && pending.state !== "cancelled" && stateTag(pending),
];

/** Shows a task's progress in `place`, with a button to cancel it. Gives the task once it has ended. */
export function follow(path, task, place, signal) {
  const [words, clock, began] = [h("b", { role: "status" }), h("span.grow"), Date.now()];
  const cancel = may("designer") && action("", "Cancel", () => post(at`tasks/${task.id}/cancel`));
  const show = (now) => {
    const text = now.state === "queued" ? (now.ahead ? `Waiting behind ${counted(now.ahead, "other task")}` : "Waiting for a worker") : now.stage;
    if (text && words.textContent !== `${text}…`) fill(words, `${text}…`);
    fill(clock, `${Math.round((Date.now() - began) / 1000)} s`, now.attempts > 1 && ` · attempt ${now.attempts}, after an interruption`);
    return isOpen(now);
  };
  show(task);
  fill(place, h(".strip.busy", h("span.spinner"), words, clock, cancel));
  return poll(path, show, signal).finally(() => fill(place));
}
