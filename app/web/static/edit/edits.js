// Changes made by hand, as steps that can be undone. A step sets some lines, each to {line, services, pinned}.

import { idOf } from "../json.js";
import { serviceIn } from "../network.js";
import { hasPlan, uneditedPlan } from "../plans.js";
import { isActive, state, update } from "../store.js";
import { count, vehiclesOf } from "../words.js";
import { isFixed, settingsNow } from "./pinning.js";

/** A job that runs, or a sweep's point, has no settled plan to change. */
export const canEdit = () =>
  !state.posting && (!state.job || (!isActive(state.job) && state.point === null && hasPlan(state.solution)));

const candidateFor = (id) => state.problem.lines?.find((line) => idOf(line.id) === id);

/** A line as the edits leave it, without waiting for its figures. */
export function settingOf(line) {
  const { services: _, generated: __, ...route } = line;
  const planned = uneditedPlan()?.lines.find(({ id }) => id === line.id);
  return (
    settingsNow().get(line.id) ?? {
      line: route,
      services: plain(planned?.services ?? []),
      pinned: isFixed(candidateFor(line.id)),
    }
  );
}

const plain = (services) => services.map(({ period, vehicles }) => ({ period, vehicles }));

function take(said, settings, selection = state.selection) {
  update({ edits: [...state.edits, { said, settings }], undone: [], selection });
}

/** In the period that is shown. Like every change, it pins the line, or solving would take it back. */
export function setVehicles(line, type, number) {
  const { period } = state;
  const setting = settingOf(line);
  const counts = Object.entries({ ...serviceIn(setting.services, period)?.vehicles, [type]: number });
  const service = { period, vehicles: Object.fromEntries(counts.filter(([, vehicles]) => vehicles > 0)) };
  const services = [...setting.services.filter((other) => other.period !== period), service].filter(
    vehiclesOf,
  );
  take(`${count(vehiclesOf(service), "vehicle")} on line ${line.id}`, [
    { ...setting, services, pinned: true },
  ]);
}

export const setPinned = (line, pinned) =>
  take(`${pinned ? "Pinned" : "Unpinned"} line ${line.id}`, [{ ...settingOf(line), pinned }]);

const removed = (line) => ({ ...settingOf(line), services: [], pinned: true });

export const remove = (line) => take(`Removed line ${line.id}`, [removed(line)]);

export const add = (line, services, said) =>
  take(said, [{ line: settingOf(line).line, services: plain(services), pinned: true }], { line });

/** The new route takes over the line's vehicles. */
export function reroute(line, route) {
  const successor = { line: route, services: settingOf(line).services, pinned: true };
  take(`Rerouted line ${line.id} as ${route.id}`, [removed(line), successor], { line: route });
}

/** The lines that the search may not change, with those that it may not run. */
export function pinnedLines() {
  const settings = settingsNow();
  const given = (state.problem.lines ?? [])
    .filter(isFixed)
    .map((line) => ({ ...line, id: idOf(line.id) }))
    .filter(({ id }) => !settings.has(id));
  const byHand = [...settings.values()].filter(
    ({ line, services, pinned }) => pinned && (services.length || candidateFor(line.id)),
  );
  return [...given, ...byHand.map(({ line }) => line)];
}

export const unpinAll = () =>
  take(
    "Unpinned every line",
    pinnedLines().map((line) => ({ ...settingOf(line), pinned: false })),
  );

/** So that solving gives this very plan. */
export function pinAll() {
  const lines = [...(state.problem.lines ?? []), ...(uneditedPlan()?.lines ?? [])];
  const settings = [
    ...lines.map((line) => settingOf({ ...line, id: idOf(line.id) })),
    ...settingsNow().values(),
  ];
  take(
    "Pinned every line",
    settings.map((setting) => ({ ...setting, pinned: true })),
  );
}

export function undo() {
  const { edits, undone } = state;
  if (edits.length) update({ edits: edits.slice(0, -1), undone: [...undone, edits.at(-1)] });
}

export function redo() {
  const { edits, undone } = state;
  if (undone.length) update({ edits: [...edits, undone.at(-1)], undone: undone.slice(0, -1) });
}

/** Every step can still be redone. */
export const undoAll = () => update({ edits: [], undone: [...state.undone, ...state.edits.toReversed()] });
