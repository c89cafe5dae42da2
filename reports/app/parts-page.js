// The list of parts.
import { at, get, isOpen, poll } from "./api.js";
import { compareBox } from "./comparing.js";
import { cost, planTags } from "./plans.js";
import { action, counted, empty, fill, h, link, may, sheet } from "./ui.js";
import { dropZone } from "./uploading.js";

const PAGE = 48;
const TYPING_MS = 200;
const REFRESH_MS = 2000;

export async function partsPage({ signal, path }) {
  const inArchive = path[0] === "archive";
  const [cards, count, more] = [h(".cards"), h("span.aside.grow"), h("div")];
  const other = h("span", inArchive && link("#/parts", "Back to the parts"));
  const search = h("input", { type: "search", placeholder: "Search by name, material or type", "aria-label": "Search the parts" });
  let asked = 0;

  async function show(offset = 0) {
    const mine = ++asked;
    const { parts, total, archived } = await get(at`parts`, { search: search.value, archived: inArchive, offset, limit: PAGE });
    if (mine !== asked) return total + archived;
    if (!inArchive) fill(other, archived > 0 && link("#/parts/archive", `Archive (${archived})`));
    fill(cards, offset ? [...cards.children] : [], parts.map((part) => card(part, signal)));
    fill(count, counted(total, "part"));
    fill(more, offset + PAGE < total && action("", "Show more", () => show(offset + PAGE)), !total && (search.value ? empty("No part matches", "Try fewer words.") : empty(inArchive ? "The archive is empty" : "All parts are in the archive")));
    return total + archived;
  }

  let typing;
  search.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(show, TYPING_MS);
  };
  const isFirst = !(await show());
  if (inArchive) return sheet(h(".row", h("h1", "Archive"), count, other, search), cards, more);
  const hint = "STEP, IGES, a part file or an assembly, with its PDF drawing if there is one. Or click to choose.";
  const zone = may("designer") && dropZone(isFirst ? ".large" : "", isFirst ? "Drop your first model here" : "Drop a model here", hint, signal);
  if (isFirst) return sheet(h("h1", "Parts"), zone || empty("There are no parts yet", "A designer or a planner can add them."));
  return sheet(h(".row", h("h1", "Parts"), count, other, search), zone, cards, more);
}

function card(part, signal) {
  const figures = h("span.row");
  const showFigures = ({ plan, pending }) => fill(figures, plan && h("span", cost(plan)), planTags(plan, pending));
  showFigures(part);
  if (isOpen(part.pending)) {
    poll(at`plans/${part.pending.id}`, isOpen, signal, REFRESH_MS).then(() => get(at`parts/${part.id}`)).then(showFigures);
  }
  const size = part.size && `${part.size.toSorted((a, b) => b - a).map((side) => Number(side.toFixed(1))).join(" × ")} mm`;
  const picture = h("img", { src: at`parts/${part.id}/revisions/${part.version}/picture.png`, alt: "", loading: "lazy" });
  return h(".card",
    h("a", { href: `#/parts/${part.id}` }, picture, h("b", { title: part.name }, part.name),
      h("small.one-line", [part.form === "assembly" && "Assembly", `Revision ${part.version}`, size].filter(Boolean).join(" · ")),
      h("small.one-line", part.plan ? `${part.plan.quantity} × ${part.plan.material}` : "No plan yet"), figures),
    may("designer") && h("label", "Compare ", compareBox({ part: part.id, revision: part.version }, `${part.name}, revision ${part.version}`)));
}
