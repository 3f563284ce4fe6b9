// The verdict and the headline figures.

import { h } from "../dom.js";
import { warning } from "../notices.js";
import { hasPlan, isActive, shownPlan, state } from "../store.js";
import {
  FIGURES,
  RESERVE_MEANS,
  count,
  figureOf,
  goalOf,
  goalValue,
  isShort,
  isTelling,
  percent,
} from "../words.js";
import { conflict } from "./conflicts.js";
import { pointName } from "./sweep.js";

const STAND_IN_LOADS = ["loads_from_service", "default_loads"];
const PROVED_GAP = 1e-4;
const HEADLINES = [
  "reserve",
  "vehicles",
  "lines",
  "direct_share",
  "operating_cost",
  "average_wait_minutes",
  "vehicle_hours",
  "vehicle_km",
];

/** Gives [tone, heading, sentence]. */
export function verdict() {
  const { job, point } = state;
  const plan = shownPlan();
  if (!job) {
    const notes = state.files.length > 0 && state.warnings.length;
    const check = notes
      ? `Read the ${count(notes, "note")} on your files in the form`
      : "Check the goal, the fleet and the requirements";
    return hasPlan(plan)
      ? ["plain", "Today's service", `${check}, then choose Solve to look for a better plan.`]
      : ["plain", "Not solved yet", `${check}, then choose Solve.`];
  }
  if (job.status === "queued")
    return [
      "busy",
      "Waiting for a solver",
      "The job starts when one is free. You may close the page meanwhile.",
    ];
  if (isActive(job))
    return [
      "busy",
      "Solving",
      hasPlan(plan) ? "Stop early to keep the best plan so far." : "Looking for a first plan.",
    ];
  if (job.status === "failed")
    return ["bad", "The job failed", `${job.error.message}${hasPlan(plan) ? " This is its last plan." : ""}`];
  const among = point === null ? "" : ` with ${pointName(point)}`;
  const stopped = job.status === "cancelled";
  if (plan?.status === "optimal" && plan.gap <= PROVED_GAP)
    return [
      "good",
      `The best plan${among}`,
      `Proved: none is better${plan.rounds.length ? " among the lines tried" : " with these candidate lines"}.`,
    ];
  if (plan?.status === "feasible" || plan?.status === "optimal")
    return ["good", `${stopped ? "Stopped early: the" : "The"} best plan found${among}`, howClose(plan)];
  if (plan?.status === "infeasible")
    return ["bad", `No plan is possible${among}`, "It is proved that the requirements cannot all be met."];
  return [
    "bad",
    stopped ? "Stopped before a plan was found" : `No plan was found${among}`,
    "One may still exist.",
  ];
}

function howClose({ objective, bound, gap }) {
  if (bound == null) return "It meets every requirement. A better one may exist.";
  const side = objective === "max_reserve" ? "above" : "below";
  return `A better one may exist, but none ${side} ${goalValue(objective, bound)}: a gap of ${percent(Math.max(gap, 0.001))}.`;
}

export function headline() {
  const plan = shownPlan();
  if (!plan) return null;
  const isOwnPlan = hasPlan(plan) && state.point === null;
  const told = new Set(state.warnings.map(({ message }) => message));
  const warnings = plan.warnings.filter(
    ({ message, code }) => !told.has(message) && (code !== "reserve_below_one" || isOwnPlan),
  );
  return [
    hasPlan(plan) && tiles(plan),
    // The map would pass these off as passengers, so the note must not wait at the foot of the form.
    !isActive(state.job) &&
      state.warnings
        .filter(({ code }) => STAND_IN_LOADS.includes(code))
        .map((notice) => warning(notice, true)),
    isToday(plan) &&
      h(
        "p.notice.question",
        `This is today's service, unchanged.${state.posted.generate_lines ? "" : " To try other routes, let privol propose lines, or draw your own."}`,
      ),
    plan.conflicts?.map(conflict),
    !isActive(state.job) && warnings.map((notice) => warning(notice)),
    hasPlan(plan) && plan.violations?.length > 0 && violations(plan.violations),
  ];
}

const isToday = (plan) => plan.changed_lines === 0 && state.job && !isActive(state.job);

function tiles(plan) {
  const goal = goalOf(plan.objective).name;
  const worthShowing = (name) => name === goal || isTelling(name, figureOf(plan, name));
  const names = [...new Set([goal, ...HEADLINES])].filter(worthShowing);
  const tile = (name) => {
    const { label, show } = FIGURES.get(name);
    const kind = name === "reserve" && isShort(plan.reserve) ? ".bad" : name === goal ? ".goal" : "";
    return h(
      `div${kind}`,
      { title: name === "reserve" && RESERVE_MEANS },
      h("dt", label),
      h("dd", show(figureOf(plan, name))),
    );
  };
  return h("dl.tiles", names.slice(0, names.length < 6 || isActive(state.job) ? 3 : 6).map(tile));
}

const violations = (broken) =>
  h(
    "details.more",
    h("summary", `Where it misses the requirements (${broken.length})`),
    broken.slice(0, 20).map((notice) => warning(notice)),
  );
