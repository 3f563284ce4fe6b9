// Opens problems and jobs, posts them, and follows a job to its end.

import * as api from "./api.js";
import { patchBetween, withValue } from "./json.js";
import { Network } from "./network.js";
import { NO_JOB, hasPlan, isActive, state, update } from "./store.js";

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

function show(problem, changes) {
  const network = new Network(problem);
  const fresh = { files: [], warnings: [], baseline: null, selection: null, period: network.periods[0] };
  update({
    ...NO_JOB,
    ...fresh,
    view: "workspace",
    problem,
    opened: problem,
    edition: state.edition + 1,
    network,
    ...changes,
  });
}

export function openProblem(problem, source = {}) {
  const signal = leave();
  show(problem, source);
  loadBaseline(problem, signal);
}

export async function openJob(id, against) {
  const signal = leave();
  const job = await api.job(id, 0, signal);
  const problem = await api.problem(id, signal);
  const solution = job.has_solution ? await api.solution(id, signal) : null;
  show(problem, { job, posted: problem, solution, against, tab: against && "Compare" });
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

async function loadBaseline(problem, signal) {
  try {
    update({ baseline: await evaluateToday(problem, signal) });
  } catch (error) {
    if (error.status === 422) update({ faults: error.faults });
    else report(error);
  }
}

/** Sets one value of the problem. `redraw` is for a change that shows or hides other fields. */
export function edit(path, value, redraw = false) {
  update({ problem: withValue(state.problem, path, value), edition: state.edition + Number(redraw) });
}

export async function solve({ problem = state.problem, tab = null } = {}) {
  if (state.posting) return;
  const { opened } = state;
  // A note on what the import assumed is out of date once the user has set it.
  const settled = ["objective", "fleet"]
    .filter((part) => problem[part] !== opened[part])
    .map((part) => `/${part}`);
  const warnings = state.warnings.filter((warning) => !settled.includes(warning.pointer));
  update({ posting: true, faults: [], warnings, trouble: null, problem, edition: state.edition + 1 });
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
  history[location.hash === "#draft" ? "replaceState" : "pushState"](null, "", `#job=${job.id}`);
  if (!state.network.describes(problem)) show(problem, { files: state.files });
  update({ ...NO_JOB, job, posted: problem, opened: problem, warnings, tab, edition: state.edition + 1 });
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
  if (!hasPlan(state.solution)) await loadBaseline(state.opened, signal);
}
