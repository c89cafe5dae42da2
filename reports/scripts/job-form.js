// The form that turns picked features into demands, and those into a job file to download.
import { demandKinds } from "./demand-kinds.js";
import { all, byId, element } from "./dom.js";
import { jobText, selectorOf } from "./job-file.js";

export function startJobForm(state, seed) {
  const demands = [];
  const picked = () => state.selection.features.map((id) => state.featureById.get(id)).filter((one) => one.faces.length);
  const kinds = () => demandKinds(state.plan, seed, picked(), (id) => selectorOf(seed, state.featureById.get(id)));
  const kind = () => kinds()[byId("demand-kind").value];
  const inputs = () => all("[name]", byId("demand-fields"));

  function showFields(keepValues) {
    const { fields, least = 1 } = kind();
    const typed = new Map(keepValues ? inputs().map((input) => [input.name, input.value]) : []);
    const features = picked();
    const lacking = features.length < least ? `Pick ${least > 1 ? "two features or more" : "a feature"} first.` : "";
    byId("demand-fields").replaceChildren(...fields.map((field) => fieldOf(field, typed.get(field.name))));
    byId("demand-subject").textContent = lacking || `For ${features.map((feature) => feature.id).join(", ")}`;
    byId("demand-add").disabled = Boolean(lacking);
    byId("face-only").parentElement.hidden = state.selection.face === undefined || features[0]?.faces.length < 2;
  }

  function pickedForJob() {
    const oneFace = byId("face-only").checked && !byId("face-only").parentElement.hidden;
    const selectors = oneFace ? [{ faces: [state.selection.face] }] : picked().map((feature) => selectorOf(seed, feature));
    const subject = `${oneFace ? `face ${state.selection.face} of ` : ""}${picked().map((feature) => feature.id).join(", ")}`;
    return { selectors, subject };
  }

  /** It takes the place of an earlier entry with the same `key`. */
  function addEntry(entry) {
    const earlier = demands.findIndex((demand) => demand.key === entry.key);
    demands.splice(earlier < 0 ? demands.length : earlier, 1, entry);
    showJob();
  }

  function add(event) {
    event.preventDefault();
    const values = Object.fromEntries(inputs().map((input) => [input.name, input.value.trim()]).filter(([, value]) => value));
    const letters = [state.plan.datums.map((datum) => datum.letter), ...demands.map((demand) => Object.keys(demand.datums ?? {}))];
    const fault = kind().fault?.(values, letters.flat());
    byId("demand-fault").textContent = fault || "";
    if (fault) return;
    const { selectors, subject } = pickedForJob();
    const said = inputs().map((input) => input.selectedOptions?.[0].text ?? input.value).filter(Boolean);
    const text = `${subject}: ${[byId("demand-kind").value.toLowerCase(), ...said].join(", ")}`;
    demands.push({ text, ...kind().entry(selectors.length > 1 ? selectors : selectors[0], values) });
    showJob();
    byId("demands").scrollIntoView({ block: "nearest" });
  }

  function showJob() {
    const remove = (number) => () => {
      demands.splice(number, 1);
      showJob();
    };
    const row = ({ text }, number) => element("li", {}, text, element("button", { className: "link", onclick: remove(number) }, "Remove"));
    const given = { material: byId("job-material").value.trim(), quantity: byId("job-quantity").valueAsNumber };
    byId("demands").replaceChildren(...demands.map(row));
    byId("pending").hidden = !demands.length;
    byId("pending").textContent = `${demands.length} ${demands.length > 1 ? "changes" : "change"} not yet planned`;
    byId("job-text").textContent = jobText(seed, demands, Object.fromEntries(Object.entries(given).filter(([, value]) => value)));
  }

  function download(event) {
    event.preventDefault();
    const href = URL.createObjectURL(new Blob([byId("job-text").textContent], { type: "application/yaml" }));
    element("a", { href, download: "job.yaml" }).click();
  }

  byId("demand-kind").append(...Object.keys(kinds()).map((name) => element("option", {}, name)));
  byId("demand-kind").onchange = () => showFields(false);
  byId("demand").onsubmit = add;
  Object.assign(byId("job"), { oninput: showJob, onsubmit: download });
  state.watch(() => showFields(true));
  showJob();
  return { picked: pickedForJob, add: addEntry };
}

function fieldOf({ name, label, options, titles, hints = [], pattern = ".*\\S.*", optional = false }, value) {
  if (options) {
    const option = (one, i) => element("option", { value: one, selected: one === value }, titles?.[i] ?? one.replaceAll("_", " "));
    const none = options.length ? [] : [element("option", { value: "" }, "nothing that applies")];
    return element("label", {}, label, element("select", { name, required: true }, ...options.map(option), ...none));
  }
  const title = hints.length ? `Such as ${hints.slice(0, 2).join(" or ")}` : "";
  const placeholder = hints.length ? `e.g. ${hints[0]}` : "optional";
  const input = element("input", { name, pattern, title, placeholder, required: !optional, value: value ?? "" });
  input.setAttribute("list", `hints-${name}`);
  const offered = element("datalist", { id: `hints-${name}` }, ...hints.map((hint) => element("option", { value: hint })));
  return element("label", {}, label, input, offered);
}
