// What the page shows. Views watch the parts that they draw; only `update` changes them.

/** All that belongs to one job, and is dropped with it. */
export const NO_JOB = {
  job: null,
  posted: null, // the job's problem
  solution: null,
  trail: [], // the progress seen so far
  point: null, // the sweep's value whose plan is shown
  edits: [], // the steps taken by hand
  undone: [], // those that Redo would take again
  edited: null, // the figures of the plan after the edits
  evaluating: false,
  checked: null, // {plan, today}: the figures with route choice, of a plan made for fixed loads
  against: null, // TODAY, UNEDITED, or the id of the job to compare with
  other: null, // that job's plan
  showsBefore: false, // whether the map shows the plan that is compared with
  drawing: null,
  faults: [],
  tab: null,
  layer: null,
};

export const state = {
  ...NO_JOB,
  view: null,
  address: null, // of the open job, example or draft; its edits are kept under it
  problem: null, // as edited in the form
  opened: null, // as it was before the edits
  edition: 0, // counts the changes after which the form must be drawn anew
  network: null,
  source: null, // the files that the problem was read from, and how
  warnings: [],
  baseline: null, // the figures of today's service, or only the loads where there is none
  period: null,
  selection: null, // {line}, {section}, {stop} or {zone}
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
