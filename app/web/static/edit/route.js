// The route of a line that is being drawn or rerouted, from the stops that were picked.

import { idOf, isObject } from "../json.js";
import { opposite, sectionsAlong, systemsOf, typesFor } from "../network.js";
import { pathThrough, reach } from "../paths.js";
import { state } from "../store.js";

// A tram or a trolleybus leaves its tracks or wires only where there is no other way.
const OFF_TRACK = 1000;
const FIRST_HEADWAY = 15;

/**
 * Gives {stops, back, offTrack, keepsOnePart}, or null where a stop cannot be reached. `back` is null where there is no
 * way back. Where a rerouted line keeps one part of its route, `otherPart` picks the shorter.
 */
export function routeThrough({ picked, system, oneWayRound, line, otherPart }) {
  const tracks = tracksOf(system);
  const isOff = (section) => tracks.size > 0 && !tracks.has(section);
  const join = (stops) => pathThrough(stops, (section) => section.minutes * (isOff(section) ? OFF_TRACK : 1));
  const [out, home] = line ? state.network.legs(line) : [[], []];
  const { head, way, tail, keepsOnePart } = parts(out, picked, otherPart);
  const middle = join(way);
  if (!middle) return null;
  const stops = [...head, ...middle, ...tail];
  const reversible = (leg) =>
    sectionsAlong(leg).every((section) => opposite(section) && (isOff(section) || !isOff(opposite(section))));
  const changed = reversible(middle) ? middle : way;
  const back = oneWayRound && isLoop(stops) ? [] : wayBack(home, [head, changed, tail], join);
  const offTrack = [stops, back ?? []].flatMap(sectionsAlong).filter(isOff).length;
  return { stops, back, offTrack, keepsOnePart };
}

/** What stays of a leg before and after the new way, and that way's stops in the leg's direction. */
function parts(leg, picked, otherPart) {
  if (!leg.length || !picked.length) return { head: leg, way: picked, tail: [] };
  const [first, last] = [leg.indexOf(picked[0]), picked.length > 1 ? leg.lastIndexOf(picked.at(-1)) : -1];
  if (first >= 0 && last >= 0) {
    const way = first <= last ? picked : picked.toReversed();
    return { head: leg.slice(0, Math.min(first, last)), way, tail: leg.slice(Math.max(first, last) + 1) };
  }
  // The way touches the line at one end, or starts from the nearer of the line's own ends.
  const way = first >= 0 ? picked : last >= 0 ? picked.toReversed() : [nearerEnd(leg, picked[0]), ...picked];
  const at = leg.indexOf(way[0]);
  const keepsOnePart = at > 0 && at < leg.length - 1;
  // What stays is the part behind it if it meets the line again, or else the longer part.
  const met = way.findLast((stop) => leg.includes(stop));
  const keepsStart = met === way[0] ? 2 * at >= leg.length - 1 : leg.indexOf(met) > at;
  return keepsStart !== (keepsOnePart && otherPart)
    ? { head: leg.slice(0, at), way, tail: [], keepsOnePart }
    : { head: [], way: way.toReversed(), tail: leg.slice(at + 1), keepsOnePart };
}

function nearerEnd(leg, stop) {
  const reached = reach(stop, (one) => one.neighbours);
  const minutesTo = (end) => reached.get(end)?.cost ?? Infinity;
  return minutesTo(leg[0]) < minutesTo(leg.at(-1)) ? leg[0] : leg.at(-1);
}

/** The old way back stays, outside the last stops before and after the change that it shares with the way out. */
function wayBack(home, [head, changed, tail], join) {
  if (!changed.length) return home;
  const [after, before] = [
    [changed.at(-1), ...tail],
    [changed[0], ...head.toReversed()],
  ];
  const shared = (outwards) => (outwards.length > 1 ? outwards.find((stop) => home.includes(stop)) : null);
  const [leaves, rejoins] = [shared(after), shared(before)];
  const start = leaves ? home.slice(0, home.indexOf(leaves) + 1) : tail.toReversed();
  const end = rejoins ? home.slice(home.lastIndexOf(rejoins)) : head.toReversed();
  return join([...start, ...changed.toReversed(), ...end]);
}

export const isLoop = (stops) => stops.length > 2 && stops[0] === stops.at(-1);

function tracksOf(system) {
  const { problem, network } = state;
  const lines =
    system === "bus" ? [] : (problem.lines ?? []).filter((line) => idOf(line.system ?? system) === system);
  return new Set(lines.flatMap((line) => network.run(line)));
}

/** The minutes of a run out and back, with the layovers. */
export function runMinutes([stops, back]) {
  const riding = [stops, back].flatMap(sectionsAlong).reduce((sum, section) => sum + section.minutes, 0);
  return riding + (back.length ? 2 : 1) * (state.opened.layover_minutes ?? 0);
}

/** Enough vehicles for a departure each quarter of an hour. */
export function firstServices(line) {
  const { network, opened } = state;
  const vehicles = { [typesFor(line, opened)[0]]: Math.ceil(runMinutes(network.legs(line)) / FIRST_HEADWAY) };
  return network.periods.map((period) => ({ period, vehicles }));
}

export function asCandidate({ stops, back, system, name, line }, takenIds) {
  const [out, home] = [stops, back].map((leg) => leg.map((stop) => stop.id));
  const origin = line && idOf(line.replaces ?? line.id);
  // Line 3 becomes 3b, then 3c.
  const idAt = (serial) => (line ? `${origin}${(10 + serial).toString(36)}` : `N${serial}`);
  let serial = 1;
  while (takenIds.has(idAt(serial))) serial++;
  return {
    id: idAt(serial),
    name: name.trim() || `${stops[0].name} – ${stops.at(-1).name}`,
    stops: out,
    ...(JSON.stringify(home) !== JSON.stringify(out.toReversed()) && { return_stops: home }),
    ...(systemsOf(state.problem).length > 1 && { system }),
    ...(line && { replaces: origin, ...inherited(line, runMinutes([stops, back])) }),
  };
}

/** A timetable's own cycle and a cycle's cost grow with the run. */
function inherited(line, minutes) {
  const growth = minutes / runMinutes(state.network.legs(line));
  const grown = (value) =>
    isObject(value)
      ? Object.fromEntries(Object.entries(value).map(([period, one]) => [period, grown(one)]))
      : value && Number((value * growth).toPrecision(4));
  const { colour, vehicle_types, fixed_cost } = line;
  const [cycle_minutes, cycle_cost] = [line.cycle_minutes, line.cycle_cost].map(grown);
  const fields = Object.entries({ colour, vehicle_types, fixed_cost, cycle_minutes, cycle_cost });
  return Object.fromEntries(fields.filter(([, value]) => value != null));
}
