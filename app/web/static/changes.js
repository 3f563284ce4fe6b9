// What became of each line between two plans.

import { serviceIn } from "./network.js";
import { planBefore, shownPlan } from "./plans.js";
import { state } from "./store.js";

/** Okabe and Ito's colours, which colour-blind people can tell apart. A line that is gone is dashed too. */
export const KINDS = new Map([
  ["new", { label: "New", colour: "#009e73" }],
  ["rerouted", { label: "Rerouted", colour: "#cc79a7" }],
  ["more", { label: "More frequent", colour: "#0072b2" }],
  ["less", { label: "Less frequent", colour: "#e69f00" }],
  ["other", { label: "Other service", colour: "#56b4e9" }],
  ["gone", { label: "Gone", colour: "#39434c", dashed: true }],
  ["same", { label: "Unchanged", colour: "#c3cad0" }],
]);

let last = {};

/** {kind, line, was} by the line's id, from the plan that is compared with to the one shown. */
export function changesShown() {
  const [before, after] = [planBefore(), shownPlan()];
  if (last.before !== before || last.after !== after)
    last = {
      before,
      after,
      changes: before && after?.lines.length ? changesBetween(before, after) : new Map(),
    };
  return last.changes;
}

/** Each kind that occurs, as [kind, its changes]. */
export function byKind(changes) {
  const all = [...changes.values()];
  return [...KINDS.keys()]
    .map((kind) => [kind, all.filter((change) => change.kind === kind)])
    .filter(([, some]) => some.length);
}

const originOf = (line) => line.replaces ?? line.id;

function changesBetween(before, after) {
  const old = new Map(before.lines.map((line) => [line.id, line]));
  const running = new Set(after.lines.map(({ id }) => id));
  const gone = new Set(before.lines.filter(({ id }) => !running.has(id)));
  const changes = after.lines.map((line) => {
    const was = old.get(line.id) ?? [...gone].find((other) => originOf(other) === originOf(line));
    gone.delete(was);
    return { kind: kindOf(was, line), line, was };
  });
  for (const line of gone) changes.push({ kind: "gone", line, was: line });
  return new Map(changes.map((change) => [change.line.id, change]));
}

function kindOf(was, line) {
  if (!was) return "new";
  const route = ({ stops, return_stops: back }) => JSON.stringify([stops, back ?? stops.toReversed()]);
  if (route(was) !== route(line)) return "rerouted";
  const pairs = state.network.periods.map((period) =>
    [was, line].map((one) => serviceIn(one.services, period)),
  );
  const grows = (a, b) => (b?.frequency ?? 0) > (a?.frequency ?? 0) + 1e-6;
  const [more, less] = [pairs.some(([a, b]) => grows(a, b)), pairs.some(([a, b]) => grows(b, a))];
  if (more !== less) return more ? "more" : "less";
  const fleet = (service) => JSON.stringify(Object.entries(service?.vehicles ?? {}).sort());
  return more || pairs.some(([a, b]) => fleet(a) !== fleet(b)) ? "other" : "same";
}
