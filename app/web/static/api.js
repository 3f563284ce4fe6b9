// The service's public API. Paths are relative to this file, so a proxy's prefix needs no setting here.

import { parse } from "./json.js";
import { askForKey, currentKey } from "./key.js";
import { state, update } from "./store.js";

const ROOT = new URL("../", import.meta.url);
const SLOW_SECONDS = 4;

export class Refusal extends Error {
  constructor(status, answer) {
    const { detail, errors } = answer;
    super(detail ?? `The service answered with status ${status}.`);
    this.status = status;
    this.answer = answer;
    this.faults = errors?.length ? errors : [{ pointer: "", detail: this.message }];
  }

  /** Whether the same request may work in a moment. */
  get passing() {
    return [0, 502, 503, 504].includes(this.status);
  }
}

/** Gives the function to call when the answer has come. */
function countAsSlowLater() {
  let counted = false;
  const timer = setTimeout(() => {
    counted = true;
    update({ slowRequests: state.slowRequests + 1 });
  }, 1000 * SLOW_SECONDS);
  return () => (counted ? update({ slowRequests: state.slowRequests - 1 }) : clearTimeout(timer));
}

async function send(path, { method = "GET", body, signal } = {}) {
  const key = currentKey();
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  if (typeof body === "string") headers["Content-Type"] = "application/json";
  let answer;
  const answered = countAsSlowLater();
  try {
    const response = await fetch(new URL(path, ROOT), { method, body, headers, signal });
    answer = { response, content: await response.blob() };
  } catch {
    signal?.throwIfAborted();
    throw new Refusal(0, { detail: "The service does not answer. Check that it is running." });
  } finally {
    answered();
  }
  const { ok, status } = answer.response;
  if (ok) return answer;
  if (status === 401 && (key !== currentKey() || (await askForKey(key !== null)))) {
    return send(path, { method, body, signal });
  }
  if (status === 401)
    throw new Refusal(401, { detail: "This needs an API key. Choose “API key” at the top to enter one." });
  throw new Refusal(
    status,
    await answer.content
      .text()
      .then(JSON.parse)
      .catch(() => ({})),
  );
}

async function get(path, signal, options) {
  const text = await (await send(path, { signal, ...options })).content.text();
  signal?.throwIfAborted();
  return parse(text);
}

const post = (path, body, signal) => get(path, signal, { method: "POST", body: JSON.stringify(body) });
const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** Shapes and outlines are most of a city's problem, and no figure depends on them. */
const withoutDrawings = (problem) => ({
  ...problem,
  edges: problem.edges.map(({ shape: _, ...edge }) => edge),
  zones: problem.zones?.map(({ outline: _, ...zone }) => zone),
});

export const description = () => get("openapi.json");
export const examples = async (signal) => (await get("v1/requirements", signal)).items;
export const importFiles = (form, signal) => get("v1/import", signal, { method: "POST", body: form });
export const evaluate = (problem, plan, signal) =>
  post("v1/evaluate", { problem: withoutDrawings(problem), plan }, signal);
export const jobs = (query) => get(`v1/jobs?${new URLSearchParams(query)}`);
export const submit = (problem, signal) => post("v1/jobs", problem, signal);
export const revise = (id, revision, signal) => post(`${jobPath(id)}/revisions`, revision, signal);
export const job = (id, wait, signal) => get(`${jobPath(id)}?wait=${wait}`, signal);
export const problem = (id, signal) => get(`${jobPath(id)}/problem`, signal);
export const solution = (id, signal) => get(`${jobPath(id)}/solution`, signal);
export const cancel = (id) => post(`${jobPath(id)}/cancel`);
export const remove = (id) => send(jobPath(id), { method: "DELETE" });

export async function exported(id, format) {
  const { response, content } = await send(`${jobPath(id)}/solution?format=${format}`);
  const name = response.headers.get("Content-Disposition")?.match(/filename="(.+)"/)?.[1];
  return { content, name: name ?? "solution.json" };
}
