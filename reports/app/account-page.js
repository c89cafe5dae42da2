// Your own account and tokens, the accounts of the team, export and backup, and the list of the API's routes.
import { at, get, post, request } from "./api.js";
import { action, closer, dialog, done, field, form, h, leave, link, may, me, message, reload, roles, select, sheet, table, tag, when } from "./ui.js";

const password = (name, autocomplete = "new-password") => h("input", { name, type: "password", required: true, autocomplete, minLength: name === "old" ? 1 : 10 });

export async function accountPage() {
  const signOut = () => request("DELETE", at`session`).then(() => location.reload());
  const download = (path, text, about) => h("p", h("a", { href: path, download: "" }, text), h("small", ` ${about}`));
  return sheet(h(".row", h("h1", me.name), h("span.grow", tag(me.role)), action("", "Sign out", signOut)), message(),
    h(".columns",
      h(".stack", me.has_account ? await ownAccount() : h("p.aside", "You are using the server's own token, which may do everything. Accounts are for a server that a team shares."),
        h("h2", "The store"),
        may("planner") && download(at`export.zip`, "Export everything", "as plain files, which need no server."),
        may("admin") && download(at`backup.zip`, "Download a backup", "for “capp store restore”. It holds the accounts too."),
        h("p", link("#/api", "The HTTP API"), h("small", " for your own programs."))),
      may("admin") && h(".stack", await team())));
}

async function ownAccount() {
  const tokens = await get(at`tokens`);
  const revoke = (token) => action(".link", "Revoke", () => request("DELETE", at`tokens/${token.id}`).then(reload));
  const make = async (values) => {
    leave(done("Copy this token now; it is not shown again. Set CAPP_TOKEN to it for “capp push” and “capp pull”.", [h("code", (await post(at`tokens`, values)).token)]));
    reload();
  };
  return [
    h("h2", "API tokens"), tokens.length > 0 && table(["Label", "Made", ""], tokens.map((token) => [token.label, when(token.time), revoke(token)])),
    form(".stack", "Making it…", make, h(".row.fields", field("What it is for", h("input", { name: "label", required: true })), h("button", "Make a token"))),
    h("h2", "Password"),
    form(".stack", "Changing it…", (values) => request("PUT", at`password`, values).then(() => location.reload()),
      h(".row.fields", field("Old", password("old", "current-password")), field("New, of 10 characters or more", password("new")), h("button", "Change"))),
  ];
}

async function team() {
  const accounts = await get(at`accounts`);
  const change = (account, values) => request("PATCH", at`accounts/${account.name}`, values).then(reload);
  const offerChange = (account) => dialog(account.name, form(".stack", "Changing it…", (values) => change(account, { role: values.role, password: values.password || null }),
    h(".row.fields", field("Role", select({ name: "role" }, roles(), account.role)), field("New password, if any", Object.assign(password("password"), { required: false }))),
    h(".outcome"), h(".row", h("button.primary", "Store"), closer())));
  const row = (account) => [
    account.name, account.disabled ? tag("disabled", "bad") : account.role,
    h("span.row", action(".link", "Change…", () => offerChange(account)), action(".link", account.disabled ? "Enable" : "Disable", () => change(account, { disabled: !account.disabled }))),
  ];
  return [
    h("h2", "Accounts"), h("p.aside", "A viewer reads. A designer also stores parts, jobs and feature types, and plans. A planner also changes shops and rules. An admin also manages accounts."),
    accounts.length > 0 && table(["Name", "Role", ""], accounts.map(row)),
    form(".stack", "Adding it…", (values) => post(at`accounts`, values).then(reload),
      h(".row.fields", field("Name", h("input", { name: "name", required: true, size: 12, autocomplete: "off" })), field("Role", select({ name: "role" }, roles(), "designer")),
        field("Password", Object.assign(password("password"), { size: 12 })), h("button", "Add"))),
  ];
}

export async function apiPage() {
  const { info, paths } = await get("openapi.json");
  const routes = Object.entries(paths).flatMap(([path, methods]) => Object.entries(methods).map(([method, route]) => ({ path, method, ...route })));
  const withCode = (text) => text.split("`").map((piece, index) => (index % 2 ? h("code", piece) : piece));
  const row = (route) => [h("code.nowrap", `${route.method.toUpperCase()} ${route.path}`), route["x-role"], withCode(route.description)];
  const subjects = [...new Set(routes.map((route) => route.tags[0]))];
  return sheet(h("h1", "The HTTP API"), h("p", withCode(info.description), " ", link("openapi.json", "openapi.json"), " has every field."),
    subjects.map((subject) => [h("h2", subject), table(["Route", "Role", "Does"], routes.filter((route) => route.tags[0] === subject).map(row))]));
}
