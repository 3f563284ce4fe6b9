// Opens problems and jobs, posts them, and follows a job to its end.

import * as api from "./api.js";
import { withPins } from "./edit/pinning.js";
import { parse, patchBetween, patched, withValue } from "./json.js";
import { Network } from "./network.js";
import { hasPlan } from "./plans.js";
import { forget, keep, keepDraft, recall } from "./saved.js";
import { NO_JOB, isActive, state, update, watch } from "./store.js";

const POLL_SECONDS = 0.4;
const REFRESH_SECONDS = 3;
const RETRY_SECONDS = 2;

let visit = new AbortController();

/** Ends the requests of what was shown before, so that a late answer cannot replace what is shown next. */
export function leave() {
  visit.abort();
  visit = new AbortController();
  update({ posting: false });
  return visit.signal;
}

/** For a promise's `catch`: tells the user, unless they have moved on. */
export function report(error) {
  if (error instanceof api.Refusal) update({ trouble: error.message });
  else if (error.name !== "AbortError") throw error;
}

/** With the edits that were made under this address before. */
async function show(problem, changes, signal) {
  const kept = await recall("edits", changes.address);
  signal.throwIfAborted();
  const { patch = {}, edits = [], undone = [] } = kept ? parse(kept) : {};
  const network = new Network(problem);
  const fresh = { source: null, warnings: [], baseline: null, selection: null, period: network.periods[0] };
  update({
    ...NO_JOB,
    ...fresh,
    view: "workspace",
    problem: patched(problem, patch),
    opened: problem,
    edits,
    undone,
    edition: state.edition + 1,
    network,
    ...changes,
  });
}

export async function openProblem(problem, changes) {
  const signal = leave();
  await show(problem, changes, signal);
  loadBaseline(signal);
}

/** An imported problem gets an address, under which this browser finds it again. */
export async function openImported(source) {
  const address = `draft=${Date.now()}`;
  const { problem, warnings } = source.answer;
  await keepDraft(address, { ...source, answer: JSON.stringify(source.answer) });
  history.pushState(null, "", `#${address}`);
  await openProblem(problem, { address, warnings, source });
}

export async function openDraft(address) {
  const draft = await recall("drafts", address);
  if (!draft)
    throw new api.Refusal(404, { detail: "This browser does not have those files. Drop them again." });
  const answer = parse(draft.answer);
  await openProblem(answer.problem, { address, warnings: answer.warnings, source: { ...draft, answer } });
}

export async function openJob(id, against) {
  const signal = leave();
  const job = await api.job(id, 0, signal);
  const problem = await api.problem(id, signal);
  const solution = job.has_solution ? await api.solution(id, signal) : null;
  const compared = against && { against, tab: "Changes", layer: "Changes" };
  await show(problem, { address: `job=${id}`, job, posted: problem, solution, ...compared }, signal);
  await follow(signal);
}

/** Shows again what was open, with its edits. */
export async function resume() {
  const signal = leave();
  update({ view: "workspace" });
  await follow(signal);
}

export const evaluateToday = (problem, signal) =>
  api.evaluate(problem, problem.current_plan ?? { lines: [] }, signal);

async function loadBaseline(signal) {
  try {
    update({ baseline: await evaluateToday(state.opened, signal) });
  } catch (error) {
    if (error.status === 422) update({ faults: error.faults });
    else report(error);
  }
}

watch(["problem", "edits"], async () => {
  const { address, opened, problem, edits, undone } = state;
  const patch = patchBetween(opened, problem);
  if (!edits.length && !undone.length && !Object.keys(patch).length) return forget(address, ["edits"]);
  const kept = await keep("edits", address, JSON.stringify({ patch, edits, undone }));
  if (!kept && edits.length === 1)
    update({ trouble: "This browser does not let the page keep your edits. Solve before you leave it." });
});

/** Sets one value of the problem. `redraw` is for a change that shows or hides other fields. */
export function edit(path, value, redraw = false) {
  update({ problem: withValue(state.problem, path, value), edition: state.edition + Number(redraw) });
}

/** What was pinned by hand goes along. `tab` is the one to open, with its layer of the map. */
export async function solve({ problem: asked = state.problem, tab = null } = {}) {
  if (state.posting) return;
  const { opened, address } = state;
  const problem = withPins(asked);
  // A note on what the import assumed is out of date once the user has set it.
  const settled = ["objective", "fleet"]
    .filter((part) => problem[part] !== opened[part])
    .map((part) => `/${part}`);
  const warnings = state.warnings.filter((warning) => !settled.includes(warning.pointer));
  update({ posting: true, faults: [], warnings, trouble: null, problem: asked, edition: state.edition + 1 });
  let job;
  try {
    job = await post(problem, visit.signal);
  } catch (error) {
    if (error.status !== 422) report(error);
    const faults =
      error.status === 422
        ? error.faults.map((fault) => ({ ...fault, pointer: fault.pointer.replace(/^\/patch/, "") }))
        : [];
    return update({ posting: false, faults });
  }
  const signal = leave();
  // A draft lives on as its job, and an example that solves itself must not do so again on the way back.
  const replaces = /^#draft|&solve$/.test(location.hash);
  history[replaces ? "replaceState" : "pushState"](null, "", `#job=${job.id}`);
  forget(address);
  update({
    ...NO_JOB,
    address: `job=${job.id}`,
    job,
    problem,
    posted: problem,
    opened: problem,
    network: state.network.describes(problem) ? state.network : new Network(problem),
    baseline: null,
    selection: null,
    warnings,
    tab,
    layer: tab,
    edition: state.edition + 1,
  });
  await follow(signal).catch(report);
}

/** As a revision where a job is open, so that the search starts from its plan; whole if that job is gone. */
async function post(problem, signal) {
  const { job: parent, posted } = state;
  try {
    if (isActive(parent)) await api.cancel(parent.id);
    if (parent) return await api.revise(parent.id, { patch: patchBetween(posted, problem) }, signal);
  } catch (error) {
    if (error.status !== 404) throw error;
  }
  return api.submit(problem, signal);
}

export async function stop() {
  await api.cancel(state.job.id).catch(report);
}

async function follow(signal) {
  const knowsToday = Boolean(state.opened.current_plan);
  if (knowsToday && !state.baseline) loadBaseline(signal);
  let fetched = { at: -Infinity };
  let interrupted = false;
  while (isActive(state.job)) {
    try {
      const job = await api.job(state.job.id, POLL_SECONDS, signal);
      const { objective_value: value, seconds } = job.progress;
      const changes = { job };
      if (
        job.has_solution &&
        (!isActive(job) || value !== fetched.value || seconds - fetched.at >= REFRESH_SECONDS)
      ) {
        changes.solution = await api.solution(job.id, signal);
        fetched = { value, at: seconds };
      }
      if (job.status === "running")
        changes.trail = [...state.trail.filter((seen) => seen.seconds < seconds), job.progress];
      if (interrupted) changes.trouble = null;
      interrupted = false;
      update(changes);
    } catch (error) {
      if (error.status === 404) update(NO_JOB);
      if (!error.passing) throw error;
      interrupted = true;
      update({ trouble: "The service does not answer. The job is stored, and this page keeps trying." });
      await new Promise((resolve) => setTimeout(resolve, 1000 * RETRY_SECONDS));
    }
  }
  if (!knowsToday && !hasPlan(state.solution)) await loadBaseline(signal);
}
