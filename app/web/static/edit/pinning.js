// The edits in the API's terms: a plan to evaluate, and a problem whose candidates are pinned.

import { idOf, isObject, withValue } from "../json.js";
import { serviceIn } from "../network.js";
import { uneditedPlan } from "../plans.js";
import { state } from "../store.js";
import { vehiclesOf } from "../words.js";

/** Each edited line's latest setting, by id. */
export const settingsNow = () =>
  new Map(state.edits.flatMap(({ settings }) => settings).map((setting) => [setting.line.id, setting]));

/** Whether a candidate leaves the search no choice. */
export function isFixed({ min_vehicles: least, max_vehicles: most } = {}) {
  const at = (value, period) => (isObject(value) ? value[period] : value);
  return (
    most != null && state.network.periods.every((period) => (at(least, period) ?? 0) === at(most, period))
  );
}

/** Lines that are no candidates yet become so, unless they were removed. */
export function withPins(problem) {
  const settings = settingsNow();
  if (!settings.size) return problem;
  const given = problem.lines ?? [];
  const ids = new Set(given.map((line) => idOf(line.id)));
  const added = [...settings.values()].filter(({ line, services }) => !ids.has(line.id) && services.length);
  const lines = [...given, ...added.map(({ line }) => line)];
  return { ...problem, lines: lines.map((line) => bounded(line, settings.get(idOf(line.id)))) };
}

function bounded(line, setting) {
  if (!setting?.pinned) return setting ? unbounded(line) : line;
  const counts = state.network.periods.map((period) => {
    const service = serviceIn(setting.services, period);
    return [period, service ? vehiclesOf(service) : 0];
  });
  const [[, first]] = counts;
  const vehicles = counts.every(([, number]) => number === first) ? first : Object.fromEntries(counts);
  return { ...line, min_vehicles: vehicles, max_vehicles: vehicles };
}

/** Bounds that leave the search a choice are no pin, and stay. */
export const unbounded = (line) =>
  isFixed(line) ? withValue(withValue(line, ["min_vehicles"]), ["max_vehicles"]) : line;

/** To be evaluated with `withPins` of the problem. */
export function editedPlan() {
  const settings = settingsNow();
  const kept = (uneditedPlan()?.lines ?? []).filter(({ id }) => !settings.has(id));
  const set = [...settings.values()].map(({ line, services }) => ({ id: line.id, services }));
  const lines = [...kept, ...set].filter(({ services }) => services.length);
  const bare = ({ period, vehicles }) => ({ period, vehicles });
  return { lines: lines.map((line) => ({ ...line, services: line.services.map(bare) })) };
}
