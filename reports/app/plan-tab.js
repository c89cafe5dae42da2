// A plan's report, planning again in place, and what that changed.
import { at, get, isOpen, poll, post } from "./api.js";
import { compare } from "./comparing.js";
import { follow, outdated, whyStale } from "./plans.js";
import { reportFrame } from "./report-frame.js";
import { settingsFields } from "./settings.js";
import { action, closer, counted, dialog, difference, empty, fill, fixed, form, go, h, link, list, may, problem, reload, sentence, signed, waiting } from "./ui.js";

// The features that were picked when the plan was changed stay picked in the new one.
let picked = [];

export async function planTab({ part, detail, tools, signal }) {
  const plan = detail ? await get(at`plans/${detail}`) : part.plan;
  if (plan && plan.state !== "done") return empty(`Plan ${plan.id} is ${plan.state}`, plan.error && sentence(plan.error), link(`#/parts/${part.id}`, "To the part"));
  const [progress, home] = [h("div"), `#/parts/${part.id}`];
  const isLatest = plan?.id === part.plan?.id;
  let isBusy = false;

  async function watch(task) {
    isBusy = true;
    const ended = await follow(at`plans/${task.id}`, task, progress, signal).finally(() => (isBusy = false));
    if (ended.state === "done" || !plan) go(home);
    else fill(progress, failureStrip(ended));
  }

  /** The report stays as it is until the new plan is there, so a refused change can be corrected. */
  async function start(path, body) {
    if (isBusy) throw new Error("a plan is being made; wait for it, or cancel it");
    watch(await post(path, body));
  }

  const again = (body) => start(plan ? at`plans/${plan.id}/again` : at`parts/${part.id}/plans`, body);
  const offerSettings = async () => {
    const settings = await settingsFields((plan ?? part.pending)?.settings, part.form === "assembly");
    const submit = () => again(settings.read()).then(() => asking.close());
    const asking = dialog("Plan with", form(".stack", "Queueing…", submit, settings.fields, h(".outcome"), h(".row", h("button.primary", "Plan"), closer())));
  };

  if (isOpen(part.pending)) watch(part.pending);
  if (!plan) return [progress, withoutPlan(part, offerSettings)];
  if (isLatest && part.pending?.state === "failed" && !sessionStorage.getItem(`capp-seen-${part.pending.id}`)) fill(progress, failureStrip(part.pending));

  const download = h("span");
  const settingsText = `${plan.material} · batch of ${plan.quantity} · ${plan.settings.shop}`;
  fill(tools, may("designer") ? action("", `${settingsText} ▾`, offerSettings, { title: "Plan with another material, quantity or shop", id: "settings" }) : h("small", settingsText),
    download);

  const onPlan = (wish) => {
    picked = wish.picked;
    again({ add: [wish.text, { choices: wish.choices }], remove: wish.remove }).catch((refusal) => dialog("That did not work", problem(refusal), closer("Close")));
  };
  const back = h("div");
  const onMove = (path) => fill(back, path !== "report.html" && h(".strip.plain", h("button.link", { onclick: reload }, "‹ Back to the assembly")));
  const offer = may("designer") && part.form !== "assembly" ? await changeOffer(part, plan) : undefined;
  const strips = [
    !isLatest && h(".strip.plain", h("span.grow", `This is an earlier plan, number ${plan.id}, of revision ${plan.revision}.`), link(home, "To the latest plan")),
    plan.stale && isLatest && staleStrip(part, plan, again),
    plan.changes && changeStrip(plan, isLatest && (() => start(at`plans/${plan.id}/undo`))),
  ];
  const written = offerDownload(plan, download, signal);
  return [progress, strips, back, reportFrame(plan.id, "report.html", signal, { offer, onPlan, onMove, written })];
}

/** The report comes first. Answers true once the files for CAM have followed it. */
async function offerDownload(plan, place, signal) {
  if (plan.cam_files) {
    fill(place, h("small", waiting("Writing the CAM files…")));
    const task = await poll(at`tasks/${plan.cam_files}`, isOpen, signal).catch(() => undefined);
    if (task?.state !== "done") {
      const cause = task?.state === "failed" ? sentence(task.error) : "They were cancelled.";
      const explain = () => dialog("This plan has no CAM files", h("p", `${cause} Plan again to get them.`), closer("Close"));
      return void fill(place, task && action(".bad", "No CAM files", explain));
    }
  }
  fill(place, h("a.button", { href: at`plans/${plan.id}/files.zip`, download: "" }, "Download CAM files"));
  return Boolean(plan.cam_files);
}

async function changeOffer(part, plan) {
  const { version } = plan.sources.find(({ kind }) => kind === "job");
  const [{ processes }, { entries }] = await Promise.all([get(at`tasks/${plan.id}/files/plan.json`, { at_once: true }), get(at`parts/${part.id}/job`, { version })]);
  return { processes, entries, picked: picked.splice(0) };
}

function withoutPlan(part, offerSettings) {
  const picture = h("img.portrait", { src: at`parts/${part.id}/revisions/${part.version}/picture.png`, alt: "" });
  if (isOpen(part.pending)) return empty("Planning", picture, "An ordinary part takes seconds, an intricate one a few minutes. You can leave this page: the work goes on.");
  const failed = part.pending?.state === "failed";
  const button = may("designer") && action(".primary", failed ? "Change the settings and plan again" : "Plan it", offerSettings);
  return h(".scroll", empty(failed ? "This part could not be planned" : "This part has no plan yet", failed && problem(new Error(part.pending.error)), button, picture));
}

function failureStrip(task) {
  const words = task.state === "cancelled" ? "The new plan was cancelled." : `The new plan failed. ${sentence(task.error)}`;
  const close = () => (sessionStorage.setItem(`capp-seen-${task.id}`, "1"), strip.remove());
  const strip = h(`.strip.${task.state === "failed" ? "bad" : "plain"}`, { role: "alert" },
    h(".grow", h("b", words), " Below is the plan from before.", task.result.difference && difference(task.result.difference)), h("button", { onclick: close }, "Close"));
  return strip;
}

function staleStrip(part, plan, again) {
  const hasOldTypes = plan.revision === part.version && outdated(plan).some(({ kind }) => kind === "type");
  const withNewestTypes = () => post(at`parts/${part.id}/edits`, { base: part.version, newest_types: true }).then(() => again());
  return h(".strip.care", { id: "stale" }, h("span.grow", h("b", "This plan is stale: "), `${whyStale(plan)}.`),
    may("designer") && [hasOldTypes && action("", "Take the newest types and plan", withNewestTypes), action("", "Plan again", () => again())]);
}

function changeStrip(plan, undo) {
  const { before, totals, added, removed, settings } = plan.changes;
  const figure = (label, key, places, unit = "") => {
    const [now, by] = [plan.totals[key], Number(totals[key].toFixed(places))];
    const change = by ? [`${fixed(now - totals[key], places)} → ${fixed(now, places)}${unit} `, h(`b.${by > 0 ? "bad" : "good"}`, signed(by, places))] : `${fixed(now, places)}${unit}, same`;
    return h("span.figure", h("small", `${label} `), change);
  };
  const lines = (keys) => keys.flatMap((key) => [...added[key].map((name) => `+ ${name}`), ...removed[key].map((name) => `− ${name}`)]);
  const told = Object.entries(settings).map(([key, [old, now]]) => `${key}: ${old} → ${now}`);
  const [tools, rest] = [lines(["tools", "parts"]), lines(["setups", "operations"])];
  const gist = [plan.note, ...told, ...tools].filter(Boolean).join(" · ") || (rest.length ? counted(rest.length, "change") : "The same setups, tools and operations");
  return h(".strip.plain", { id: "changed" }, h("b", "Changed"),
    h(".grow", h("p", figure("Setups", "setups", 0), figure("Cycle", "cycle_minutes", 2, " min"), figure("Setting up", "setup_minutes", 0, " min"),
      !settings.currency && figure("Each", "cost_per_piece", 2, ` ${plan.currency}`)),
    h("details", h("summary.one-line.aside", gist), list([plan.note, ...told, ...tools, ...rest].filter(Boolean)))),
    may("designer") && [action("", "Compare", () => compare({ plan: before }, { plan: plan.id })), undo && plan.undo && action("", "Undo", undo)]);
}
