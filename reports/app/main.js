// Signs in, and shows the page that the address names.
import { accountPage, apiPage } from "./account-page.js";
import { at, get, post } from "./api.js";
import { comparisonPage, showTray } from "./comparing.js";
import { partPage } from "./part-page.js";
import { partsPage } from "./parts-page.js";
import { queuePage } from "./queue-page.js";
import { rulesPage } from "./rules-page.js";
import { shopsPage } from "./shops-page.js";
import { typePage, typesPage } from "./types-page.js";
import { empty, field, fill, form, h, link, me, problem, reload, waiting } from "./ui.js";

const byId = (id) => document.getElementById(id);
const SLOW_MS = 300;
// Each takes the rest of the address, its query, and a signal for when it is left. It gives its content.
const PAGES = {
  parts: (visit) => (visit.path.length && visit.path[0] !== "archive" ? partPage(visit) : partsPage(visit)),
  comparisons: comparisonPage,
  types: (visit) => (visit.path.length ? typePage(visit) : typesPage(visit)),
  shops: shopsPage,
  rules: rulesPage,
  queue: queuePage,
  account: accountPage,
  api: apiPage,
};
let leaving = new AbortController();

function leavePage() {
  leaving.abort();
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  return (leaving = new AbortController()).signal;
}

async function showPage() {
  if (!me.name || location.hash.startsWith("#token=")) return start();
  const signal = leavePage();
  const [address, query] = location.hash.replace(/^#\/?/, "").split("?");
  const [place, ...path] = (address || "parts").split("/");
  for (const each of byId("places").children) each.ariaCurrent = each.hash === `#/${place}` ? "page" : null;
  document.title = "capp";
  const slow = setTimeout(() => signal.aborted || fill(byId("page"), h(".empty", waiting("Loading…"))), SLOW_MS);
  let content;
  try {
    if (!Object.hasOwn(PAGES, place)) throw new Error("there is no such page");
    content = await PAGES[place]({ path: path.map(decodeURIComponent), query: Object.fromEntries(new URLSearchParams(query)), signal });
  } catch (refusal) {
    content = empty("This page cannot be shown", problem(refusal), h("p.row", h("button", { onclick: reload }, "Try again"), link("#/parts", "To the parts")));
  }
  clearTimeout(slow);
  if (!signal.aborted) fill(byId("page"), content);
}

function enter(user) {
  Object.assign(me, user);
  fill(byId("me"), me.has_account ? `${me.name} (${me.role})` : me.name);
  byId("places").hidden = false;
  showTray();
  showPage();
}

function showSignIn({ accounts }) {
  leavePage();
  delete me.name;
  byId("places").hidden = byId("tray").hidden = true;
  const input = (name, type, autocomplete) => h("input", { name, type, autocomplete, required: true });
  const fields = accounts
    ? [field("Name", input("name", "text", "username")), field("Password", input("password", "password", "current-password"))]
    : [h("p.aside", "Open the link that “capp serve” printed, or paste its token here."), field("Token", input("token", "password", "off"))];
  const submit = async (values) => enter(await post(at`session`, accounts ? values : { token: values.token.trim().replace(/.*#token=/, "") }));
  fill(byId("page"), form(".stack.sign-in", "Signing in…", submit, h("h1", "Sign in"), fields, h("button.primary", "Sign in")));
  byId("page").querySelector("input").focus();
}

async function start() {
  const token = location.hash.match(/^#token=(.+)/)?.[1];
  if (token) history.replaceState(null, "", "#/parts");
  try {
    enter(await (token ? post(at`session`, { token }) : get(at`session`)));
  } catch (refusal) {
    if (refusal.status === 401) showSignIn(refusal);
    else fill(byId("page"), empty("capp cannot start", problem(refusal), h("button", { onclick: start }, "Try again")));
  }
}

addEventListener("hashchange", showPage);
addEventListener("signed-out", (event) => showSignIn(event.detail));
// Leaving a page ends its polling this way.
addEventListener("unhandledrejection", (event) => event.reason?.name === "AbortError" && event.preventDefault());
// A file that misses its mark must not take the place of the app.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
start();
