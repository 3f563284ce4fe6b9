// The verdict and the headline figures; or why there is no plan, and what to change.

import { button, h } from "../dom.js";
import { patched } from "../json.js";
import { warning } from "../notices.js";
import { solve } from "../session.js";
import { hasPlan, isActive, shownPlan, state } from "../store.js";
import { FIGURES, count, figureOf, goalOf, goalValue, isShort, percent } from "../words.js";
import { pointName } from "./sweep.js";

const HEADLINES = ["reserve", "vehicles", "lines", "direct_share", "operating_cost", "average_wait_minutes", "vehicle_hours", "vehicle_km"];

/** Gives [tone, heading, sentence]. */
export function verdict() {
  const { job, point } = state;
  const plan = shownPlan();
  if (!job) {
    const notes = state.files.length > 0 && state.warnings.length;
    const check = notes ? `Read the ${count(notes, "note")} on your files in the form` : "Check the goal, the fleet and the requirements";
    return hasPlan(plan)
      ? ["plain", "Today's service", `${check}, then choose Solve to look for a better plan.`]
      : ["plain", "Not solved yet", `${check}, then choose Solve.`];
  }
  if (job.status === "queued") return ["busy", "Waiting for a solver", "The job is stored, and starts when one is free."];
  if (isActive(job)) return ["busy", "Solving", hasPlan(plan) ? "Stop early to keep the best plan so far." : "Looking for a first plan."];
  if (job.status === "failed") return ["bad", "The job failed", `${job.error.message}${hasPlan(plan) ? " This is its last plan." : ""}`];
  const among = point === null ? "" : ` with ${pointName(point)}`;
  const stopped = job.status === "cancelled";
  if (plan?.status === "optimal") return ["good", `The best plan${among}`, `Proved: none is better${plan.rounds.length ? " among the lines tried" : " with these candidate lines"}.`];
  if (plan?.status === "feasible") return ["good", `${stopped ? "Stopped early: the" : "The"} best plan found${among}`, howClose(plan)];
  if (plan?.status === "infeasible") return ["bad", `No plan is possible${among}`, "It is proved that the requirements cannot all be met."];
  return ["bad", stopped ? "Stopped before a plan was found" : `No plan was found${among}`, "One may still exist."];
}

function howClose({ objective, bound, gap }) {
  if (bound == null) return "It meets every requirement. A better one may exist.";
  const side = objective === "max_reserve" ? "above" : "below";
  return `Within ${percent(Math.max(gap, 0.001))} of the best possible, which is not ${side} ${goalValue(objective, bound)}.`;
}

export function headline() {
  const plan = shownPlan();
  if (!plan) return null;
  const told = new Set(state.warnings.map(({ message }) => message));
  const warnings = plan.warnings.filter(({ message, code }) => !told.has(message) && (hasPlan(plan) || code !== "reserve_below_one"));
  return [
    hasPlan(plan) && tiles(plan),
    isToday(plan) && h("p.notice.question", `This is today's service, unchanged.${state.posted.generate_lines ? "" : " To try other routes, let privol propose lines, or draw your own."}`),
    plan.conflicts?.map(conflict),
    !isActive(state.job) && warnings.map((notice) => warning(notice)),
    hasPlan(plan) && plan.violations?.length > 0 && violations(plan.violations),
  ];
}

const isToday = (plan) => plan.changed_lines === 0 && state.job && !isActive(state.job);

function tiles(plan) {
  const goal = goalOf(plan.objective).name;
  const worthShowing = (name) => name === goal || (name.endsWith("_cost") ? figureOf(plan, name) : figureOf(plan, name) != null);
  const names = [...new Set([goal, ...HEADLINES])].filter(worthShowing);
  const tile = (name) => {
    const { label, show } = FIGURES.get(name);
    const kind = name === "reserve" && isShort(plan.reserve) ? ".bad" : name === goal ? ".goal" : "";
    return h(`div${kind}`, h("dt", label), h("dd", show(figureOf(plan, name))));
  };
  return h("dl.tiles", names.slice(0, names.length < 6 || isActive(state.job) ? 3 : 6).map(tile));
}

function conflict({ message, patch }) {
  // A sweep's patch is for one of its points, not for the sweep.
  const apply = () => solve({ problem: patched(state.problem, patch) });
  return h("div.conflict", h("p", message), patch && state.point === null && button(".primary", "Make this change and solve", apply));
}

const violations = (broken) =>
  h("details.more", h("summary", `Where it misses the requirements (${broken.length})`), broken.slice(0, 20).map((notice) => warning(notice)));
