// The main figures, each beside today's.

import { button, h, named } from "../dom.js";
import { FIGURES, changeOf, figureOf, goalOf, isTelling } from "../figures.js";
import { badge } from "../map/marks.js";
import { lacksPassengers, nameOfBefore, planBefore } from "../plans.js";
import { update } from "../store.js";
import { RESERVE_MEANS, isShort } from "../words.js";

const WITH_CHOICE = ["travel_minutes", "wait_minutes", "transfers", "vehicles", "cost", "fullest"];
const WITH_FIXED_LOADS =
  "reserve vehicles cost average_trip_minutes average_wait_minutes direct_share lines vehicle_hours".split(
    " ",
  );
// "cost" is the first of these that is known.
const COSTS = ["operating_cost", "vehicle_km", "vehicle_hours"];
// From here on, a change is told as a percentage.
const LARGE = 1000;
const MEANINGS = {
  reserve: RESERVE_MEANS,
  fullest: "The heaviest load on any line, as a share of that line's places.",
  travel_minutes: "The average trip: riding, waiting, walking and transfers, as the form weighs them.",
};

/** The goal first. */
function namesFor(plan) {
  const goal = goalOf(plan.objective).name;
  const known = (name) => isTelling(name, figureOf(plan, name)) && !(name === "reserve" && lacksPassengers());
  const cost = COSTS.find(known);
  const wanted = (plan.travel ? WITH_CHOICE : WITH_FIXED_LOADS).map((name) =>
    name === "cost" ? cost : name,
  );
  const names = [...new Set([goal, ...wanted.filter(known)])];
  // The goal takes the place of the figure that is most like it.
  if (plan.travel && names.length > 6) names.splice(names.indexOf(goal === "reserve" ? "fullest" : cost), 1);
  return names;
}

export function tiles(plan, most) {
  const [names, before] = [namesFor(plan), planBefore()];
  const tile = (name) => {
    const figure = FIGURES.get(name);
    const [was, now] = [before && figureOf(before, name), figureOf(plan, name)];
    const isOverfull = ["reserve", "fullest"].includes(name) && isShort(plan.reserve);
    return h(
      isOverfull ? "div.bad" : name === names[0] ? "div.goal" : "div",
      { title: MEANINGS[name] },
      h("dt", figure.label),
      h("dd", figure.show(now)),
      name === "fullest" && h("dd.which", fullestLine(plan)),
      was != null &&
        h(
          "dd.was",
          h("span", `${nameOfBefore().toLowerCase()} ${figure.show(was).replace(" min", "")}`),
          changeOf(figure, was, now, was >= LARGE),
        ),
    );
  };
  return h("dl.tiles", names.slice(0, names.length < 6 ? 3 : most).map(tile));
}

/** A way to the line that the figure is about. */
function fullestLine({ lines, reserve }) {
  const isFullest = (service) => service.reserve === reserve;
  const line = lines.find(({ services }) => services.some(isFullest));
  const show = () =>
    update({ period: line.services.find(isFullest).period, selection: { line, reveal: true } });
  return line && button(".plain", badge(line), show, named(`Show line ${line.id}`));
}
