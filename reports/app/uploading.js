// From dropped files to a stored part or revision, and its first plan.
import { at, get, post, upload } from "./api.js";
import { settingsFields } from "./settings.js";
import { closer, dialog, field, fill, form, go, h, me, problem, select, table, waiting } from "./ui.js";

const USES = [["file", "Model"], ["drawing", "Drawing"], ["job", "Job file"], ["others", "Named by the assembly or job"]];
const isYaml = (file) => /\.ya?ml$/i.test(file.name);

/** A place to drop files on or to click. While it is on the page, a drop anywhere counts. */
export function dropZone(selector, title, hint, signal, part) {
  const take = async (files) => {
    if (!files.length) return;
    // A server that has just started takes a few seconds to know its materials.
    const busy = waiting("Getting ready…");
    zone.append(busy);
    await offerUpload([...files], part).catch((refusal) => dialog("That did not work", problem(refusal), closer("Close")));
    busy.remove();
  };
  const input = h("input", { type: "file", multiple: true, onchange: () => (take(input.files), (input.value = "")) });
  const mark = (on) => document.body.classList.toggle("dragging", on);
  addEventListener("dragover", () => mark(true), { signal });
  addEventListener("dragleave", () => mark(false), { signal });
  addEventListener("drop", (event) => (mark(false), document.querySelector("dialog") || take(event.dataTransfer.files)), { signal });
  const zone = h(`label.drop${selector}`, h("b", title), hint, input);
  return zone;
}

/** What each file seems to be. The user can correct it. */
async function likelyUses(files) {
  const texts = await Promise.all(files.map((file) => (isYaml(file) ? file.slice(0, 200_000).text() : "")));
  const has = (index, pattern) => pattern.test(texts[index]);
  const isJob = (index) => has(index, /^(requirements|choices|declare|quantity|blank) *:/im) && !has(index, /\btype *:|^(assembly|parts|from) *:/im);
  const uses = files.map((file, index) => (/\.pdf$/i.test(file.name) ? "drawing" : isJob(index) ? "job" : "others"));
  const assembly = texts.findIndex((_, index) => has(index, /^(assembly|parts|from) *:/im));
  const model = assembly >= 0 ? assembly : uses.findIndex((use, index) => use === "others" && !texts.some((text, other) => uses[other] === "job" && text.includes(files[index].name)));
  return uses.map((use, index) => (index === model ? "file" : assembly >= 0 ? "others" : use));
}

async function offerUpload(files, part) {
  if (files.reduce((sum, file) => sum + file.size, 0) > me.max_upload_bytes) {
    throw new Error(`these files are larger than the server's limit of ${me.max_upload_bytes / 1e6} MB`);
  }
  const uses = (await likelyUses(files)).map((use, index) => select({ "aria-label": `What ${files[index].name} is` }, USES, use));
  const used = (use) => files.filter((_, index) => uses[index].value === use);
  const stem = used("file")[0]?.name.replace(/\.[^.]*$/, "") ?? "";
  const namesake = part ?? (stem && (await get(at`parts`, { name: stem.slice(0, 120) })).parts[0]);
  const asRevision = h("input", { type: "checkbox", checked: Boolean(namesake), hidden: Boolean(part) });
  const name = h("input", { name: "name", placeholder: stem, maxLength: 120 });
  const settings = await settingsFields(namesake?.plan?.settings, namesake?.form === "assembly");
  const naming = field("Name", name);
  (asRevision.onchange = () => (naming.hidden = asRevision.checked))();
  let stored;

  async function submit({ solid, note, drop_drawing }, again) {
    const [[file, ...more], [drawing, ...drawings], [job, ...jobs], others] = USES.map(([use]) => used(use));
    if (more.length || drawings.length || jobs.length) throw new Error("a part has one model, one drawing and one job file");
    if (!file && !asRevision.checked) throw new Error("one of the files must be the model");
    const fields = { file, drawing, others, solid, note };
    // What has been stored is not sent again when a later step is refused.
    if (!asRevision.checked) stored ??= await upload(at`parts`, { ...fields, job, name: name.value, shop: settings.read().shop });
    else {
      stored ??= await upload(at`parts/${namesake.id}/revisions`, { ...fields, base: namesake.version, keep_drawing: !drop_drawing, ...again });
      if (job) await upload(at`parts/${stored.id}/job`, { file: job, others, base: (await get(at`parts/${stored.id}/job`)).version });
    }
    const before = asRevision.checked && namesake.plan;
    await post(before ? at`plans/${before.id}/again` : at`parts/${stored.id}/plans`, settings.read());
    go(`#/parts/${stored.id}`);
  }

  const oldDrawing = namesake?.files?.find((each) => /\.pdf$/i.test(each));
  dialog(part ? `A new revision of ${part.name}` : "Plan a part", form(".stack", "Reading and checking the part…", submit,
    table(["File", ">Size", "Use as"], files.map((file, index) => [file.name, `${Math.ceil(file.size / 1000).toLocaleString("en")} kB`, uses[index]])),
    namesake && h("label", asRevision, ` Store it as revision ${namesake.version + 1} of ${namesake.name}, which keeps its job`),
    oldDrawing && !used("drawing").length && h("label", h("input", { type: "checkbox", name: "drop_drawing" }), ` Leave out the earlier drawing, ${oldDrawing}`),
    h(".row.fields", naming, fill(h("label.field.grow"), "Note", h("input", { name: "note", maxLength: 1000, placeholder: "optional" })),
      !used("file").some(isYaml) && field("Solid number", h("input", { name: "solid", type: "number", min: 1, placeholder: "all" }))),
    settings.fields, h(".outcome"), h(".row", h("button.primary", { autofocus: true }, "Plan"), closer())));
}
