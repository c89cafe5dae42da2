// Requests to the server. A refusal is thrown as a Refusal, with the server's own words.

export class Refusal extends Error {
  constructor(status, problem) {
    super(problem.error);
    Object.assign(this, problem, { status });
  }
}

const NO_ANSWER = 0;
const POLL_MS = 250;
const RETRY_MS = 1500;
// The longer a task has taken, the less a moment matters.
const SHARE_OF_WAIT = 0.05;

/** Builds a path below /api/, with each value as one piece of it. */
export const at = (texts, ...values) => `api/${String.raw({ raw: texts }, ...values.map(encodeURIComponent))}`;

export const get = (path, query = {}) => request("GET", `${path}?${new URLSearchParams(given(query))}`);
export const post = (path, body = {}) => request("POST", path, body);
export const patch = (path, body) => request("PATCH", path, body);

/** Sends fields and files as a form. A list gives a field for each of its items. */
export function upload(path, fields) {
  const form = new FormData();
  for (const [name, value] of given(fields)) [value].flat().forEach((each) => form.append(name, each));
  return request("POST", path, form);
}

export async function request(method, path, body) {
  const isJson = body !== undefined && !(body instanceof FormData);
  const headers = { "X-Capp-App": "1", ...(isJson && { "Content-Type": "application/json" }) };
  const answer = await fetch(path, { method, headers, body: isJson ? JSON.stringify(body) : body }).catch(() => {
    throw new Refusal(NO_ANSWER, { error: "the server does not answer" });
  });
  const content = await answer.json().catch(() => ({ error: `the server answers with status ${answer.status}` }));
  if (answer.status === 401 && path !== at`session`) dispatchEvent(new CustomEvent("signed-out", { detail: content }));
  if (!answer.ok) throw new Refusal(answer.status, content);
  return content;
}

export const isOpen = (task) => ["queued", "running"].includes(task?.state);

/**
 * Asks again and again while `show` answers true, through a restart of the server too. Gives the last answer.
 * For one task it is the server that pauses, and it answers the moment that the task ends.
 */
export async function poll(path, show, signal, every = POLL_MS) {
  const isOneTask = /^api\/(tasks|plans)\/\d+$/.test(path);
  const offline = document.getElementById("offline");
  const began = Date.now();
  const pause = () => Math.max(every, Math.min(SHARE_OF_WAIT * (Date.now() - began), RETRY_MS));
  while (!signal.aborted) {
    const answer = await get(path, isOneTask ? { wait: pause() / 1000 } : {}).catch((refusal) => {
      if (![NO_ANSWER, 502, 503].includes(refusal.status)) throw refusal;
    });
    offline.hidden = Boolean(answer) || signal.aborted;
    if (answer && !signal.aborted && !show(answer)) return answer;
    if (!answer || !isOneTask) await new Promise((resume) => setTimeout(resume, answer ? pause() : RETRY_MS));
  }
  offline.hidden = true;
  throw signal.reason;
}

const given = (values) => Object.entries(values).filter(([, value]) => value !== undefined && value !== null && value !== "");
