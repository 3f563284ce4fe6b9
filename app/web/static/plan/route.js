// The route of a line that is being drawn, from the stops that were picked.

import { idOf } from "../json.js";
import { opposite, sectionsAlong, systemsOf } from "../network.js";
import { pathThrough } from "../paths.js";

// A tram or a trolleybus leaves its tracks or wires only where there is no other way.
const OFF_TRACK = 1000;

/** Gives {stops, back, offTrack}, or null where a stop cannot be reached. `back` is null where there is no way back. */
export function routeThrough(picked, { system, oneWayRound }, problem, network) {
  const tracks = tracksOf(system, problem, network);
  const isOff = (section) => tracks.size > 0 && !tracks.has(section);
  const costOf = (section) => section.minutes * (isOff(section) ? OFF_TRACK : 1);
  const stops = pathThrough(picked, costOf);
  if (!stops) return null;
  const reversible = sectionsAlong(stops).every(
    (section) => opposite(section) && (isOff(section) || !isOff(opposite(section))),
  );
  const back =
    oneWayRound && isLoop(stops)
      ? []
      : reversible
        ? stops.toReversed()
        : pathThrough(picked.toReversed(), costOf);
  return { stops, back, offTrack: [stops, back ?? []].flatMap(sectionsAlong).filter(isOff).length };
}

export const isLoop = (stops) => stops.length > 2 && stops[0] === stops.at(-1);

function tracksOf(system, problem, network) {
  const lines =
    system === "bus" ? [] : (problem.lines ?? []).filter((line) => idOf(line.system ?? system) === system);
  return new Set(lines.flatMap((line) => network.run(line)));
}

export function asCandidate({ stops, back, system, name, mustRun }, problem, takenIds) {
  const [out, home] = [stops, back].map((leg) => leg.map((stop) => stop.id));
  let serial = 1;
  while (takenIds.has(`N${serial}`)) serial++;
  return {
    id: `N${serial}`,
    name: name.trim() || `${stops[0].name} – ${stops.at(-1).name}`,
    stops: out,
    ...(JSON.stringify(home) !== JSON.stringify(out.toReversed()) && { return_stops: home }),
    ...(systemsOf(problem).length > 1 && { system }),
    ...(mustRun && { min_vehicles: 1 }),
  };
}
