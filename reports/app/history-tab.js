// A part's revisions and plans.
import { at, get } from "./api.js";
import { compareBox } from "./comparing.js";
import { cost, planTags, stateTag } from "./plans.js";
import { action, byWhom, closer, dialog, difference, fixed, h, link, may, sheet, table } from "./ui.js";
import { dropZone } from "./uploading.js";

export function historyTab({ part, signal }) {
  const revisionRow = (revision) => {
    const path = at`parts/${part.id}/revisions/${revision.version}`;
    const showDifference = async () => dialog(`What revision ${revision.version} changed`, difference((await get(`${path}/difference`)).difference), closer("Close"));
    return [
      may("designer") && compareBox({ part: part.id, revision: revision.version }, `${part.name}, revision ${revision.version}`),
      h("b", revision.version), h("img.thumb", { src: `${path}/picture.png`, alt: "", loading: "lazy" }),
      [revision.note || revision.files.join(", "), h("small", byWhom(revision))],
      h("span.row", revision.version > 1 && action(".link", "Difference", showDifference), h("a", { href: `${path}/files.zip`, download: "" }, "Files")),
    ];
  };
  const planRow = (plan) => {
    const isDone = plan.state === "done";
    return [
      isDone && may("designer") && compareBox({ plan: plan.id }, `${part.name}, plan ${plan.id}`),
      isDone ? link(`#/parts/${part.id}/plans/${plan.id}`, h("b.nowrap", `Plan ${plan.id}`)) : h("span.nowrap", `Plan ${plan.id}`),
      plan.revision,
      [isDone ? `${plan.material}, batch of ${plan.quantity}, ${plan.settings.shop}` : plan.error, h("small", [plan.note, byWhom(plan)].filter(Boolean).join(" · "))],
      isDone && plan.totals.setups, isDone && fixed(plan.totals.cycle_minutes, 1), isDone && cost(plan),
      h("span.row", isDone ? planTags(plan) : stateTag(plan)),
    ];
  };
  return sheet(
    may("designer") && dropZone("", "Drop a new revision here", "It keeps the part's job. A drawing alone will do too.", signal, part),
    h(".row", h("h2", "Revisions"), may("designer") && h("span.aside", "Tick any two revisions or plans to compare them, also of different parts.")),
    table(["", "No.", "", "Change", ""], part.revisions.map(revisionRow)),
    h("h2", "Plans"),
    part.plans.length ? table(["", "", "Revision", "Planned with", ">Setups", ">Cycle, min", ">Each", ""], part.plans.map(planRow)) : h("p.aside", "There are none yet."),
    part.filings.length > 0 && [h("h2", "Name and archive"), table(["Change", "By"], part.filings.map((each) => [each.note, byWhom(each)]))]);
}
