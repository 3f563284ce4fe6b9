// The form's goal, and how passengers travel.

import { h } from "../dom.js";
import { idOf, valueAt, withValue } from "../json.js";
import { shownPlan } from "../plans.js";
import { state, update } from "../store.js";
import { LABELS, OBJECTIVES } from "../words.js";
import { choiceField, current, field, folded, numberField } from "./fields.js";

const QUICKEST = "min_travel_minutes";
const WEIGHTS = { wait_weight: 1, walk_weight: 1, transfer_minutes: 5 };

const change = (problem) => update({ problem, edition: state.edition + 1 });
const weights = () => current(["route_choice"]) ?? valueAt(state.opened, ["route_choice"]) ?? {};

export function goalField() {
  const offered = [...OBJECTIVES].filter(([name]) => name !== QUICKEST || state.problem.demand?.length);
  const choices = offered.map(([name, { label }]) => [name, label]);
  return choiceField(h("span.unseen", "Goal"), ["objective"], choices, { onchoose: chooseGoal });
}

/** The quickest trips need route choice, and a limit on every type: the vehicles of the plan that is shown. */
function chooseGoal(objective) {
  if (objective !== QUICKEST) return change({ ...state.problem, objective });
  const used = (type) => shownPlan()?.fleet.find(({ id }) => id === idOf(type.id))?.used;
  const fleet = state.problem.fleet.map((type) =>
    type.count == null && used(type) ? { ...type, count: used(type) } : type,
  );
  change({ ...state.problem, objective, fleet, route_choice: weights() });
}

export function choiceFields() {
  const chooses = Boolean(current(["route_choice"]));
  const onchange = () => change(chooses ? withFixedLoads() : { ...state.problem, route_choice: weights() });
  const box = h("input", { type: "checkbox", checked: chooses, onchange });
  const weight = ([name, placeholder]) =>
    numberField(LABELS.get(name), ["route_choice", name], { placeholder });
  return [
    field(LABELS.get("route_choice"), ["route_choice"], box, ".check.reversed"),
    chooses
      ? folded("What they mind", Object.keys(weights()).length > 0, Object.entries(WEIGHTS).map(weight))
      : h("small", "Without this route choice, loads are fixed on the shortest streets."),
  ];
}

function withFixedLoads() {
  const { objective, requirements } = state.problem;
  const problem = {
    ...withValue(state.problem, ["route_choice"]),
    objective: objective === QUICKEST ? "max_reserve" : objective,
  };
  return requirements ? withValue(problem, ["requirements", "max_travel_minutes"]) : problem;
}
