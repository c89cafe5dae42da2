// Clicks anywhere on the page select, and all that stands for the selection is lit.
import { all, byId, element } from "./dom.js";

const MOST_CHIPS = 12;

export const featuresOf = (node) => JSON.parse(node.dataset.features);
export const addsToSelection = (event) => event.shiftKey || event.ctrlKey || event.metaKey || byId("pick-several").checked;

export function linkSelection(state) {
  const families = all("[data-features]").map((node) => [node, featuresOf(node)]);
  const operations = state.steps.flatMap((step) => step.operation ?? []);
  let shownStep = state.step;

  document.querySelector("main").addEventListener("click", (event) => {
    const node = event.target.closest("a, [data-operation], [data-setup], [data-region], .node, .family > summary");
    const { operation, setup, region, features } = (node?.matches("summary") ? node.parentElement : node)?.dataset ?? {};
    if (operation) state.showOperation(operation);
    else if (setup) state.showSetup(setup);
    else if (region) state.showRegion(Number(region));
    else if (features) state.pick(JSON.parse(features), { toggle: addsToSelection(event) });
  });

  state.watch(() => {
    const { features, picked } = state.selection;
    const serving = picked ? operations.filter((one) => one.features.some((id) => features.includes(id))) : [];
    const lit = families.filter(([node, ids]) => node.classList.toggle("selected", ids.some((id) => features.includes(id))));
    showCard(state, lit.map(([node]) => node).filter((node) => node.matches(".family")), serving);
    for (const node of all("[data-operation]")) {
      node.classList.toggle("current", node.dataset.operation === state.step.operation?.id);
      node.classList.toggle("selected", serving.some((one) => one.id === node.dataset.operation));
    }
    for (const node of all("[data-setup]")) node.classList.toggle("current", node.dataset.setup === state.step.setup?.id);
    if (state.step !== shownStep) followInList();
    shownStep = state.step;
  });
}

function showCard(state, families, serving) {
  const { features, picked, region } = state.selection;
  const card = byId("selection");
  card.hidden = !picked && region === undefined;
  if (card.hidden) return;
  if (!picked) {
    const notice = document.querySelector(`#summary [data-region="${region}"]`).parentElement.firstChild.textContent;
    card.replaceChildren(element("b", {}, "Unmachined"), notice);
    return;
  }
  const name = families.length === 1 ? families[0].querySelector("[data-name]").dataset.name : "";
  const tags = families.length === 1 ? all(".tag", families[0]).flatMap((tag) => [" ", tag.cloneNode(true)]) : [];
  const chips = serving.map(({ id, process }) =>
    element("button", { className: "chip", data: { operation: id } }, `${id} ${process.replaceAll("_", " ")}`));
  const link = (text, onclick) => element("button", { className: "link", onclick }, text);
  const alike = families.flatMap(featuresOf);
  card.replaceChildren(
    element("p", {}, element("b", {}, features.length > 3 ? `${features.length} features` : features.join(", ")), name, ...tags),
    element("p", {}, ...chips.slice(0, MOST_CHIPS), chips.length > MOST_CHIPS ? "…" : ""),
    link("Why this way?", () => Object.assign(families[0], { open: true }).scrollIntoView()),
    link("Change", () => byId("change").scrollIntoView()),
    alike.length > features.length ? link(`Pick all ${alike.length} alike`, () => state.pick(alike)) : "",
  );
}

/** Only while the reader is looking at the list. */
function followInList() {
  const { top, bottom } = byId("operations").getBoundingClientRect();
  const looking = top < innerHeight / 2 && bottom > innerHeight / 2;
  if (looking) document.querySelector("#operations tr.current")?.scrollIntoView({ block: "nearest" });
}
