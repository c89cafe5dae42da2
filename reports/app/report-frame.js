// A report in a sandbox. It cannot reach the server: in-report.js asks this page by messages.
import { at } from "./api.js";
import { h } from "./ui.js";

/** `offer` is sent to the report once it is ready. `onPlan` gets its wish to plan again.
 * If `written` comes true, the page has been written again since, and the frame takes its list of files from that. */
export function reportFrame(task, page, signal, { offer, onPlan, onMove, written } = {}) {
  const address = (route, path) => `${at`tasks/${task}`}/${route}/${path.split("/").map(encodeURIComponent).join("/")}`;
  const frame = h("iframe", { title: "The report", sandbox: "allow-scripts allow-forms allow-modals allow-downloads", src: address("pages", page) });
  let shown = page;
  addEventListener("message", ({ source, data }) => {
    if (source !== frame.contentWindow) return;
    if (data.kind === "ready") {
      source.postMessage(shown === page ? (offer ?? {}) : {}, "*");
      written?.then(async (isNew) => isNew && source.postMessage({ newPage: await (await fetch(address("pages", page))).text() }, "*"));
    }
    if (data.kind === "plan") onPlan?.(data);
    if (data.kind !== "open") return;
    // Resolved against a made-up root, a link cannot lead out of the task's files.
    const path = decodeURIComponent(new URL(data.href, `file:///${shown.split("/").map(encodeURIComponent).join("/")}`).pathname.slice(1));
    if (path.split("/").includes("..")) return;
    if (!path.endsWith(".html")) return h("a", { href: address("files", path), download: "" }).click();
    frame.src = address("pages", (shown = path));
    onMove?.(path);
  }, { signal });
  return frame;
}
