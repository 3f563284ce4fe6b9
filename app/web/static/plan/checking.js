// Checks a plan that was made for fixed loads against passengers who choose their way.

import * as api from "../api.js";
import { button, byId, h } from "../dom.js";
import { editedPlan, withPins } from "../edit/pinning.js";
import { withValue } from "../json.js";
import { shownPlan } from "../plans.js";
import { evaluateToday, report, solve } from "../session.js";
import { state, update } from "../store.js";
import { count, isShort } from "../words.js";

/** Without the fields that fix loads, which route choice refuses. */
function withRouteChoice(problem) {
  const fixesLoad = (edge) => [edge.load, edge.elasticity, edge.demand_curve].some((value) => value != null);
  const edges = problem.edges.some(fixesLoad)
    ? problem.edges.map(({ load: _, elasticity: __, demand_curve: ___, ...edge }) => edge)
    : problem.edges;
  const exact = (rest, option) => (rest.options?.[option] ? withValue(rest, ["options", option]) : rest);
  return ["method", "direct_method"].reduce(exact, {
    ...problem,
    edges,
    route_choice: problem.route_choice ?? {},
  });
}

async function check({ currentTarget: pressed }) {
  const [plan, problem] = [shownPlan(), withRouteChoice(state.opened)];
  pressed.textContent = "Checking…";
  try {
    const [own, today] = await Promise.all([
      api.evaluate(withPins(problem), editedPlan()),
      problem.current_plan && plan !== state.baseline && evaluateToday(problem),
    ]);
    if (plan === shownPlan())
      update({ checked: { plan: own, today: plan === state.baseline ? own : today } });
  } catch (error) {
    pressed.textContent = "Check with route choice";
    report(error);
  }
}

export function choiceCheck(plan) {
  const keyed = { "data-key": "check" };
  if (!state.checked) {
    if (plan.travel || !state.opened.demand?.length || state.point !== null) return null;
    const why = "Loads are fixed here. Does it hold when passengers choose?";
    return h("div.check-offer", h("small", why), button("", "Check with route choice", check, keyed));
  }
  const overfull = plan.lines.filter(({ services }) =>
    services.some(({ reserve }) => isShort(reserve)),
  ).length;
  const found = overfull ? `${count(overfull, "line is", "lines are")} overfull` : "every line has room";
  const solveSo = () =>
    byId("problem").reportValidity() && solve({ problem: withRouteChoice(state.problem) });
  return h(
    "div.conflict",
    h(
      "p",
      "When passengers choose their way, ",
      h(overfull ? "strong.bad" : "strong", found),
      ". The figures and the map now show that.",
    ),
    h(
      "div.actions",
      button(".primary", "Solve with route choice", solveSo, keyed),
      button(".link", "Back to fixed loads", () => update({ checked: null }), keyed),
    ),
  );
}
