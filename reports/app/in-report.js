// Added to a report that the app shows. It turns the report's job form into "plan again", and hands links to the app.
(() => {
  if (parent === window) return;
  const byId = (id) => document.getElementById(id);
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const tell = (message) => parent.postMessage(message, "*");

  document.head.append(make("style", {}, `
    @media screen {
      :root { --bar: 36px; }
      .bar { background: #fff; border-bottom: 1px solid var(--rule); }
      .bar .links a, .bar button { color: var(--ink); }
      .bar button { padding: 1px 10px; border-color: #bcc5d1; }
      .bar .name { display: none; }
      #change.in-app > :is(#job, #job ~ .aside, details), #files > .aside:first-of-type { display: none; }
      #in-app { display: grid; grid-template-columns: minmax(0, 1fr); gap: 10px; }
      #in-app label { display: flex; gap: 8px; align-items: baseline; padding: 4px 8px; border-bottom: 1px solid var(--rule); }
      #in-app label span, #in-app select { flex: 1; min-width: 0; }
      #in-app .removing span { text-decoration: line-through; color: var(--faint); }
    }`));

  document.addEventListener("click", (event) => {
    const href = event.target.closest("a[href]")?.getAttribute("href");
    if (!href || /^(#|\w+:)/.test(href)) return;
    event.preventDefault();
    tell({ kind: "open", href });
  });

  // The files for CAM follow the report, and only then is it known which of their solids have facets.
  addEventListener("message", ({ source, data: { newPage } }) => {
    if (source === parent && newPage) byId("files").replaceChildren(...new DOMParser().parseFromString(newPage, "text/html").getElementById("files").children);
  });

  if (!byId("job-text")) return;
  for (const option of document.querySelectorAll("#summary code")) {
    if (option.textContent === "--tap-likely") option.replaceWith("“Tap the holes that look tapped” in the plan's settings");
  }

  // The server keeps the job, so the form is to hold only what is added to it.
  const data = JSON.parse(byId("data").textContent);
  data.job.entries = data.job.entries.units ? { units: data.job.entries.units } : {};
  byId("data").textContent = JSON.stringify(data);

  document.addEventListener("report-ready", ({ detail: state }) => {
    addEventListener("message", ({ source, data: offer }) => source === parent && offer.processes && addControls(state, offer));
    tell({ kind: "ready" });
  });

  function addControls(state, { processes, entries, picked }) {
    const [chosen, removed, sequences] = [new Map(), new Set(), make("div", {})];
    const fault = make("span", { role: "alert", className: "aside" });

    const entryRow = (entry) => {
      const onchange = ({ target }) => (row.classList.toggle("removing", target.checked) ? removed.add(entry) : removed.delete(entry));
      const row = make("label", {}, make("span", {}, entry.words), make("input", { type: "checkbox", onchange }), "Remove");
      return row;
    };

    /** One choice for features that have the same sequences, such as like holes. */
    function sequenceChoice(group) {
      const [first] = group;
      const planned = first.sequences.findIndex((each) => each.chosen);
      const shown = chosen.has(first) ? first.sequences.indexOf(chosen.get(first)) : planned;
      const words = (one) => `${one.name}${one.chosen ? " (planned)" : ""}: IT${one.grade}, Ra ${one.ra}, about ${one.minutes.toFixed(2)} min`;
      const onchange = ({ target: { selectedIndex } }) =>
        group.forEach((process) => (selectedIndex === planned ? chosen.delete(process) : chosen.set(process, process.sequences[selectedIndex])));
      const options = first.sequences.map((one, index) => make("option", { selected: index === shown }, words(one)));
      const features = [...new Set(group.map((process) => process.feature))];
      const subject = features.length > 4 ? `${features.length} features` : features.join(", ");
      return make("label", {}, make("b", {}, `Sequence for ${subject}`), make("select", { onchange }, ...options));
    }

    /**
     * A job pins a sequence by its processes: each of them must be used, and none that only a rival has.
     * Among sequences with the same processes, its own tools are pinned. If it names none, the others' are forbidden.
     */
    function pins(process, sequence) {
      const used = (key, one) => [...new Set(one.steps.map((step) => step[key]).filter(Boolean))];
      const telling = (key, rivals) => {
        const own = used(key, sequence);
        const others = [...new Set(rivals.flatMap((one) => used(key, one)))].filter((name) => !own.includes(name));
        const pinned = own.filter((name) => !rivals.every((one) => used(key, one).includes(name)));
        return [...pinned.map((name) => ({ pin: { [key]: name } })), ...(others.length ? [{ forbid: { [key]: others } }] : [])];
      };
      const alike = process.sequences.filter((one) => String(used("process", one)) === String(used("process", sequence)));
      const planned = process.sequences.find((one) => one.chosen);
      const byTool = telling("tool", alike).filter(({ pin }) => pin || (alike.includes(planned) && !used("tool", sequence).length));
      return [...telling("process", process.sequences), ...byTool];
    }

    /** Features with the same pin share an entry. */
    function choices() {
      const selected = new Map();
      for (const [process, sequence] of chosen) {
        for (const pin of pins(process, sequence).map((each) => JSON.stringify(each))) selected.set(pin, new Set(selected.get(pin)).add(process.feature));
      }
      return [...selected].map(([pin, features]) => ({ select: [...features], ...JSON.parse(pin) }));
    }

    function planAgain() {
      // What has been typed and not added yet is meant too.
      if (isTyped) byId("demand").requestSubmit();
      if (isTyped) return;
      if (!byId("demands").children.length && !chosen.size && !removed.size) return void (fault.textContent = "Add a requirement, pick another sequence or remove an entry first.");
      fault.textContent = "";
      const remove = { requirements: [], choices: [], ignore_callouts: [], datums: [] };
      removed.forEach(({ section, place }) => remove[section].push(place));
      tell({ kind: "plan", text: byId("job-text").textContent, choices: choices(), remove, picked: state.selection.picked ? state.selection.features : [] });
    }

    let isTyped = false;
    byId("demand").addEventListener("input", () => (isTyped = [...byId("demand-fields").querySelectorAll("input")].some((input) => input.value.trim())));
    byId("demand").addEventListener("submit", () => (isTyped = Boolean(byId("demand-fault").textContent)));
    byId("pending").addEventListener("click", planAgain);
    byId("change").classList.add("in-app");
    byId("change").querySelector(".aside").textContent = "Pick features in the view or the tree (with Shift or Ctrl for more), give them a requirement or another sequence, and plan again.";
    byId("demands").after(make("div", { id: "in-app" }, sequences,
      entries.length ? make("div", {}, make("h3", {}, "In the job"), ...entries.map(entryRow)) : "",
      make("p", {}, make("button", { id: "plan-again", className: "primary", onclick: planAgain }, "Plan again"), " ", fault)));
    state.watch(() => {
      const isShown = (process) => chosen.has(process) || (state.selection.picked && state.selection.features.includes(process.feature));
      const kindOf = (process) => JSON.stringify([chosen.get(process)?.name, process.sequences.map((one) => [one.name, one.chosen])]);
      const offered = processes.filter((process) => process.sequences.length > 1 && isShown(process));
      const kinds = [...new Set(offered.map(kindOf))];
      sequences.replaceChildren(...kinds.map((kind) => sequenceChoice(offered.filter((process) => kindOf(process) === kind))));
    });
    const still = picked.filter((id) => state.featureById.has(id));
    if (still.length) state.pick(still);
  }
})();
