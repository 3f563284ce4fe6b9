// A plan's figures: their names, how each is written, and how two plans differ in them.

import { h } from "./dom.js";
import { NOTHING, OBJECTIVES, fullness, number, percent, reserve, signed } from "./words.js";

const average = (value) => (value == null ? NOTHING : `${value.toFixed(1)} min`);
const amount = (value) => number(value, Math.abs(value) < 1000 ? 2 : 0);

/** Every figure of a plan. `better` is the sign of a welcome change. */
export const FIGURES = new Map(
  [
    ["travel_minutes", "Travel time", average, -1],
    ["ride_minutes", "Ride", average, -1],
    ["wait_minutes", "Wait", average, -1],
    ["walk_minutes", "Walk", average, -1],
    ["transfers", "Transfers a trip", (value) => value?.toFixed(2) ?? NOTHING, -1],
    ["fullest", "Fullest line", fullness, 0],
    ["reserve", "Reserve", reserve, 1],
    ["vehicles", "Vehicles", number, -1],
    ["lines", "Lines", number, 0],
    ["operating_cost", "Operating cost", amount, -1],
    ["fleet_cost", "Fleet cost", amount, -1],
    ["build_cost", "Building cost", amount, -1],
    ["total_cost", "Total cost", amount, -1],
    ["emissions", "Emissions", amount, -1],
    ["direct_share", "Direct trips", percent, 1],
    ["one_transfer_share", "One transfer", percent, 0],
    ["two_transfer_share", "Two transfers", percent, -1],
    ["unserved_share", "Over two, or no way", percent, -1],
    ["average_trip_minutes", "Average ride", average, -1],
    ["average_wait_minutes", "Average wait", average, -1],
    ["vehicle_hours", "Vehicle-hours", number, -1],
    ["vehicle_km", "Vehicle-km", number, -1],
    ["changed_lines", "Lines changed from today", number, 0],
    ["route_changes", "Routes added or dropped", number, 0],
  ].map(([name, label, show, better]) => [name, { name, label, show, better }]),
);

export function figureOf(plan, name) {
  const { travel, indicators } = plan;
  if (name === "travel_minutes") return travel?.minutes;
  if (name === "fullest") return travel && plan.reserve > 0 ? 1 / plan.reserve : null;
  // Route choice has its own ride and wait, and two of each would only confuse.
  if (travel && name.startsWith("average_")) return null;
  return travel?.[name] ?? indicators?.[name] ?? (name === "lines" ? null : plan[name]);
}

/** The difference between two values as they are shown, with its tone; or null if they look the same. */
export function changeOf({ name, show, better }, before, after, asShare = false) {
  if (before == null || after == null || show(before) === show(after)) return null;
  const [was, now] = [before, after].map((value) => show(value).replaceAll(",", ""));
  const size = Math.abs(parseFloat(now) - parseFloat(was));
  const text = name === "reserve" || name === "transfers" ? size.toFixed(2) : number(size, 2);
  const tone = better === 0 ? "" : better * (after - before) > 0 ? ".good" : ".bad";
  if (asShare) {
    const share = size / before;
    return h(
      `span${tone}`,
      signed(after - before, `${number(100 * share, share < 0.001 ? 2 : share < 0.1 ? 1 : 0)}%`),
    );
  }
  return h(`span${tone}`, signed(after - before, text), now.endsWith("%") && " pts");
}

/** A problem without costs has costs of 0, which say nothing. */
export const isTelling = (name, value) => value != null && !(value === 0 && /_cost$|emissions/.test(name));

/** The figure that an objective is about. */
export const goalOf = (objective) => FIGURES.get(OBJECTIVES.get(objective).figure);

/** With a digit more for a reserve, where a plan and its bound are close. */
export const goalValue = (objective, value) =>
  goalOf(objective).show(value, objective === "max_reserve" ? 3 : undefined);
