// The sizes of a part file, edited in the design or the manufacturing view.
import { at, get, post } from "./api.js";
import { action, done, form, go, h, isChanged, leave, link, list, may, message, reload, sentence, sheet, spaced, table, tabs, tracked } from "./ui.js";

const VIEWS = {
  design: "The features as the designer wrote them. A size that is a parameter sets that parameter. Type H7 or ±0.05 to give a tolerance.",
  manufacturing: "The same solid, as what is cut from the blank. A change here is carried back to the design's own numbers. A face's depth is how much deeper it is to be cut.",
};

const SIDES = { "size[0]": "length", "size[1]": "width", "size[2]": "height" };

export async function sizesTab({ part, detail: view = "design" }) {
  const revision = await get(at`parts/${part.id}/revisions/${part.version}`);
  const { views, parameters, findings } = revision.facts;
  if (!views?.[view]) throw new Error("this part has no such view");
  const inputs = [];
  const input = (target, value) => inputs[inputs.push(tracked(h("input", { name: target, value, disabled: !may("designer"), "aria-label": target }))) - 1];
  const sizes = (feature) => h(".sizes", Object.entries(feature.sizes).map(([key, value]) => h("label", SIDES[key] ?? spaced(key), input(`${feature.id}.${key}`, value))));

  async function submit({ note }, again) {
    const changes = inputs.filter(isChanged).map(({ name, value }) => ({ target: name, value: value.trim() }));
    if (!changes.length) throw new Error("change a size first");
    const stored = await post(at`parts/${part.id}/edits`, { base: part.version, view, changes, note, ...again });
    leave(done(stored.version > part.version ? `Stored as revision ${stored.version}.` : "That changes nothing.", stored.changes));
    reload();
  }

  const planAgain = () => post(at`plans/${part.plan.id}/again`).then(() => go(`#/parts/${part.id}`));
  const limits = ({ min, max, about }) => [about, min && `at least ${min}`, max && `at most ${max}`].filter(Boolean).join("; ");
  const home = `#/parts/${part.id}/sizes`;
  return sheet(form(".with-portrait", "Checking the design, and whether it can be made…", submit,
    h(".stack", tabs([[`${home}/design`, "Design view"], [`${home}/manufacturing`, "Manufacturing view"]], `${home}/${view}`), h("p.aside", VIEWS[view]),
      view === "design" && parameters.length > 0 && table(["Parameter", "Value", ""], parameters.map((each) => [h("b", each.name), h(".sizes", h("label", input(each.name, each.value))), limits(each)])),
      table(["Feature", "", "Sizes, mm"], views[view].map((feature) => [h("b", feature.id), spaced(feature.name), sizes(feature)]))),
    h("aside.stack", h("img.portrait", { src: at`parts/${part.id}/revisions/${part.version}/picture.png`, alt: `Revision ${part.version}` }),
      may("designer") && [h("input", { name: "note", placeholder: "Why (optional)", maxLength: 1000 }), h("button.primary", "Check and store as a new revision")],
      h(".outcome", message()),
      part.plan && part.plan.revision < part.version && h("p.row", { id: "stale" }, h("b.care", "The plan is stale."), may("designer") && action("", "Plan again", planAgain)),
      findings.length > 0 && h(".panel.care", h("b", "Warnings"), list(findings.map((finding) => sentence(finding.message)))),
      revision.types.length > 0 && h("p.aside", "Built with ", revision.types.map(({ name, version, newest }, index) =>
        [index > 0 && ", ", link(`#/types/${encodeURIComponent(name)}?version=${version}`, name), ` version ${version}`, newest > version && ` (${newest} is out)`])))));
}
