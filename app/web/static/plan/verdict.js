// What kind of plan is shown, and how sure it is.

import { goalValue } from "../figures.js";
import { hasPlan, lacksPassengers, uneditedPlan } from "../plans.js";
import { isActive, state } from "../store.js";
import { percent } from "../words.js";
import { pointName } from "./sweep.js";

const PROVED_GAP = 1e-4;
// A wider gap says more about the bound than about the plan.
const TELLING_GAP = 0.1;

/** Gives [tone, heading, sentence]. */
export function verdict() {
  const { job, point } = state;
  const plan = uneditedPlan();
  if (state.edited)
    return ["plain", "Your edited plan", "Solving keeps the pinned lines, and plans the rest."];
  if (!job) {
    return hasPlan(plan)
      ? ["plain", "Today's service", "Choose Solve for a better plan, or edit a line by hand."]
      : ["plain", "Not solved yet", "Check the goal, the fleet and the requirements, then choose Solve."];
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
  // A tick would vouch for an answer that a warning doubts.
  const tone = plan?.warnings.some(({ doubt }) => doubt) ? "plain" : "good";
  if (isUnchanged(plan)) return ["plain", `Today's service, unchanged${among}`, whyUnchanged(plan)];
  if (plan?.status === "optimal" && plan.gap <= PROVED_GAP)
    return [
      tone,
      `The best plan${among}`,
      `Proved: none is better${plan.rounds.length ? " among the lines tried" : " with these candidate lines"}.`,
    ];
  if (plan?.status === "feasible" || plan?.status === "optimal")
    return [tone, `${stopped ? "Stopped early: the" : "The"} best plan found${among}`, howClose(plan)];
  if (plan?.status === "infeasible")
    return ["bad", `No plan is possible${among}`, "It is proved that the requirements cannot all be met."];
  return [
    "bad",
    stopped ? "Stopped before a plan was found" : `No plan was found${among}`,
    "One may still exist.",
  ];
}

function howClose({ objective, bound, gap, travel }) {
  if (bound == null || (travel && gap > TELLING_GAP))
    return "It meets every requirement. A better one may exist.";
  const side = objective === "max_reserve" ? "above" : "below";
  return `A better one may exist, but none ${side} ${goalValue(objective, bound)}: a gap of ${percent(Math.max(gap, 0.001))}.`;
}

const isUnchanged = (plan) => hasPlan(plan) && plan.changed_lines === 0;

function whyUnchanged({ status }) {
  const found =
    status === "optimal" ? "No plan with these lines is better" : "No better plan was found in the time";
  if (lacksPassengers()) return `${found}, as long as every place that runs today must stay.`;
  return `${found}.${state.posted.generate_lines ? "" : " To try other routes, let privol propose lines, or draw your own."}`;
}
