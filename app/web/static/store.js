// What the page shows. Views watch the parts that they draw; only `update` changes them.

/** All that belongs to one job, and is dropped with it. */
export const NO_JOB = {
  job: null,
  posted: null, // the job's problem
  solution: null,
  trail: [], // the progress seen so far
  point: null, // the sweep's value whose plan is shown
  against: null, // "current", or the id of the job to compare with
  other: null, // that plan, while the map shows it
  drawing: null,
  faults: [],
  tab: null,
};

export const state = {
  ...NO_JOB,
  view: null,
  problem: null, // as edited in the form
  opened: null, // as it was before the edits
  edition: 0, // counts the changes after which the form must be drawn anew
  network: null,
  files: [], // that the problem was read from
  warnings: [],
  baseline: null, // the figures of today's service, or only the loads where there is none
  period: null,
  selection: null, // {line}, {section} or {stop}
  posting: false,
  slowRequests: 0,
  trouble: null,
};

const watchers = [];

export function watch(keys, draw) {
  watchers.push({ keys, draw });
}

export function update(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  Object.assign(state, changes);
  for (const { keys, draw } of watchers) {
    if (keys.some((key) => changed.includes(key))) draw();
  }
}

export const isActive = (job) => job?.status === "queued" || job?.status === "running";

export const hasPlan = (figures) => figures?.lines.length > 0;

/** The keys that `shownPlan` and `mappedPlan` depend on. */
export const PLAN = ["solution", "point", "baseline", "posted", "other"];

export function shownPlan() {
  if (!state.posted) return state.baseline;
  return state.solution?.sweep.find((point) => point.value === state.point)?.solution ?? state.solution;
}

/** Where there is no plan, the map still shows the loads, but no reserves. */
export function mappedPlan() {
  const plan = state.other ?? shownPlan();
  const loaded = hasPlan(state.solution) ? state.solution : state.baseline;
  return hasPlan(plan) ? plan : { lines: [], sections: loaded?.sections ?? [] };
}
