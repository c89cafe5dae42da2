// One part: its head, and the tab that the address names.
import { at, get, patch } from "./api.js";
import { historyTab } from "./history-tab.js";
import { jobTab } from "./job-tab.js";
import { planTab } from "./plan-tab.js";
import { sizesTab } from "./sizes-tab.js";
import { suggestionsTab } from "./suggestions-tab.js";
import { action, closer, dialog, field, form, h, may, reload, tabs } from "./ui.js";

const TABS = { plans: planTab, sizes: sizesTab, job: jobTab, history: historyTab, suggestions: suggestionsTab };

export async function partPage({ path: [id, tab = "plans", detail], signal }) {
  if (!Object.hasOwn(TABS, tab)) throw new Error("there is no such page");
  const part = await get(at`parts/${id}`);
  const [home, tools, isPart] = [`#/parts/${part.id}`, h(".row.tools"), part.form !== "assembly"];
  document.title = `${part.name} · capp`;
  const entries = [
    [home, "Plan"],
    part.form === "part_file" && [`${home}/sizes`, "Sizes"],
    isPart && [`${home}/job`, "Job"],
    [`${home}/history`, "Revisions and plans"],
    isPart && (may("designer") || detail) && [`${home}/suggestions`, "Suggest"],
  ];
  const head = h(".part-head", h("h1.one-line", { title: part.name }, part.name), h("small.nowrap", `Revision ${part.version}`),
    tabs(entries, tab === "plans" ? home : `${home}/${tab}`), tools);
  if (tab === "history" && may("designer")) tools.append(action("", "Rename", () => offerRename(part)), archiving(part));
  const archived = part.archived && h(".strip.care", h("span.grow", "This part is in the archive."), may("designer") && tab !== "history" && archiving(part));
  return [head, archived, await TABS[tab]({ part, detail, tools, signal })].filter(Boolean);
}

const archiving = ({ id, archived }) =>
  action("", archived ? "Take it out of the archive" : "Archive", () => patch(at`parts/${id}`, { archived: !archived }).then(reload),
    { title: archived ? "" : "Take it off the list of parts. Nothing is deleted." });

function offerRename(part) {
  const submit = ({ name }) => patch(at`parts/${part.id}`, { name }).then(() => (asking.close(), void reload()));
  const asking = dialog("Rename the part", form(".stack", "Renaming…", submit,
    field("Name", h("input", { name: "name", value: part.name, required: true, maxLength: 120 })),
    h(".outcome"), h(".row", h("button.primary", "Rename"), closer())));
}
