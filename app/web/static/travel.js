// The zones and stops where trips begin, with their travel minutes and the colour for them.

import { GAINS, NO_WAY, TIMES } from "./map/colours.js";
import { state } from "./store.js";
import { number } from "./words.js";

/** Round steps of minutes that span most origins. */
export function timeSteps({ by_origin: origins }) {
  const sorted = origins.flatMap(({ minutes }) => minutes ?? []).sort((a, b) => a - b);
  const [low = 0, high = 0] = [0.1, 0.9].map((share) => sorted[Math.floor(share * sorted.length)]);
  const step = [1, 2, 5, 10, 20].find((one) => 4 * one >= high - low) ?? 30;
  const first = step * Math.max(1, Math.round((low + high) / 2 / step - 1.5));
  return TIMES.map((colour, at) => {
    const [from, to] = [at - 1, at].map((steps) => first + steps * step);
    if (at === TIMES.length - 1) return { colour, under: Infinity, label: `over ${number(from)}` };
    return { colour, under: to, label: at ? `${number(from)}–${number(to)}` : `under ${number(to)}` };
  });
}

/** By place, the busiest first: {trips, stranded, minutes, today, change, share, colour}. `asGains` colours by the change. */
export function originsOf({ travel }, asGains) {
  const steps = asGains ? GAINS : timeSteps(travel);
  const busiest = travel.by_origin.toSorted((a, b) => b.trips - a.trips);
  return new Map(
    busiest.map(({ id, trips, stranded, minutes, minutes_today: today }) => {
      // An origin that had no way today, and has one now, gains more than any minutes can say.
      const change = minutes == null ? (today == null ? 0 : Infinity) : minutes - (today ?? Infinity);
      const step = minutes != null && steps.find(({ under }) => (asGains ? change : minutes) < under);
      const share = trips / (busiest[0].trips || 1);
      return [
        state.network.place(id),
        { trips, stranded, minutes, today, change, share, colour: step.colour ?? NO_WAY },
      ];
    }),
  );
}
