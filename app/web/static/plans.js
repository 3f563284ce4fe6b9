// Which plan is shown, which one it is compared with, and which one the map has.

import { state } from "./store.js";

export const TODAY = "current";
export const UNEDITED = "unedited";

/** The keys of the state that the plans below depend on. */
export const PLAN = "solution point baseline posted edited checked against other showsBefore".split(" ");

export const hasPlan = (figures) => figures?.lines.length > 0;

/** The job's plan, or before there is a job, today's service. */
export function uneditedPlan() {
  if (!state.posted) return state.baseline;
  return state.solution?.sweep.find((point) => point.value === state.point)?.solution ?? state.solution;
}

export const shownPlan = () => state.checked?.plan ?? state.edited ?? uneditedPlan();

export const todaysPlan = () => (hasPlan(state.baseline) ? (state.checked?.today ?? state.baseline) : null);

export const showsToday = () => hasPlan(shownPlan()) && shownPlan() === todaysPlan();

/** TODAY, UNEDITED, a job's id, or nothing. */
export function comparedWith() {
  const { against, opened, edited, job } = state;
  if (against && (against !== UNEDITED || edited)) return against;
  return opened.current_plan ? TODAY : job && edited ? UNEDITED : (job?.parent_id ?? "");
}

export function planBefore() {
  const against = comparedWith();
  const plan = against === TODAY ? todaysPlan() : against === UNEDITED ? uneditedPlan() : state.other;
  return hasPlan(plan) && plan !== shownPlan() ? plan : null;
}

export const nameOfBefore = () => (comparedWith() === TODAY ? "Today" : "Before");

/** Where there is no plan, the map still shows the loads, but no reserves. */
export function mappedPlan() {
  const plan = (state.showsBefore && planBefore()) || shownPlan();
  const loaded = hasPlan(state.solution) ? state.solution : state.baseline;
  return hasPlan(plan) ? plan : { lines: [], sections: loaded?.sections ?? [] };
}

/** Whether the loads only stand in for passengers, of whom the files said nothing. */
export const lacksPassengers = () =>
  [...state.warnings, ...(state.opened.caveats ?? [])].some(({ code }) => STAND_IN_LOADS.includes(code));

export const STAND_IN_LOADS = ["loads_from_service", "default_loads"];
