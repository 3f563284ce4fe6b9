// The main figures beside today's, what changes for whom, and what puts them in doubt.

import { KINDS, byKind, changesShown } from "../changes.js";
import { button, h } from "../dom.js";
import { FIGURES, changeOf, figureOf, goalOf, isTelling } from "../figures.js";
import { GAINS } from "../map/colours.js";
import { hasGains, openTab } from "../map/layers.js";
import { kindTag } from "../map/marks.js";
import { warning } from "../notices.js";
import { STAND_IN_LOADS, hasPlan, lacksPassengers, nameOfBefore, planBefore, shownPlan } from "../plans.js";
import { isActive, state } from "../store.js";
import { RESERVE_MEANS, count, isShort, number } from "../words.js";
import { choiceCheck } from "./checking.js";
import { conflict } from "./conflicts.js";
import { withoutDemand } from "./without-demand.js";

const MOST_LISTED = 20;
const MEANINGS = {
  reserve: RESERVE_MEANS,
  fullest: "The heaviest load on any line, as a share of that line's places.",
  travel_minutes: "The average trip: riding, waiting, walking and transfers, as the form weighs them.",
};

export function headline() {
  const plan = shownPlan();
  const all = new Map(
    [...state.warnings, ...(plan?.warnings ?? [])].map((notice) => [notice.message, notice]),
  );
  const doubts = [...all.values()].filter(({ doubt, code }) => doubt && !STAND_IN_LOADS.includes(code));
  if (isActive(state.job)) return hasPlan(plan) && tiles(plan, 3);
  const told = new Set([...state.warnings, ...doubts].map(({ message }) => message));
  const isOwnPlan = hasPlan(plan) && state.point === null;
  const others = (plan?.warnings ?? []).filter(
    ({ message, code }) =>
      !told.has(message) && !STAND_IN_LOADS.includes(code) && (code !== "reserve_below_one" || isOwnPlan),
  );
  const { broken = [], stranded = [] } = Object.groupBy(
    (hasPlan(plan) && plan.violations) || [],
    ({ code }) => (code === "unserved_trips" ? "stranded" : "broken"),
  );
  // The averages leave those trips out, and so look better than they are.
  doubts.push(
    ...stranded.map(({ message }) => ({ message: `${message} The figures leave them out.`, doubt: true })),
  );
  return [
    hasPlan(plan) && [tiles(plan, 6), hasGains() && shares(plan.travel), changeCounts()],
    doubts.map((notice) => warning(notice, true)),
    state.source &&
      state.warnings.some(({ doubt }) => doubt) &&
      h("small", h("a", { href: "#files" }, "Change how the files are read")),
    lacksPassengers() && withoutDemand(),
    plan?.conflicts?.map(conflict),
    hasPlan(plan) && choiceCheck(plan),
    folded(`It misses ${count(broken.length, "requirement")}`, broken, ".bad"),
    folded(count(others.length, "note"), others, ""),
  ];
}

function folded(summary, notices, tone) {
  if (notices.length < 2) return notices.map((notice) => warning(notice, true));
  return h(
    "details.more",
    h(`summary${tone}`, summary),
    notices.slice(0, MOST_LISTED).map((notice) => warning(notice)),
  );
}

function tiles(plan, most) {
  const goal = goalOf(plan.objective).name;
  const known = (name) => isTelling(name, figureOf(plan, name)) && !(name === "reserve" && lacksPassengers());
  const cost = ["operating_cost", "vehicle_km", "vehicle_hours"].find(known);
  const wanted = plan.travel
    ? ["travel_minutes", "wait_minutes", "transfers", "vehicles", cost, "fullest"]
    : [
        "reserve",
        "vehicles",
        cost,
        "average_trip_minutes",
        "average_wait_minutes",
        "direct_share",
        "lines",
        "vehicle_hours",
      ];
  const names = [...new Set([goal, ...wanted.filter(known)])];
  // The goal takes the place of the figure that is most like it.
  if (plan.travel && names.length > 6) names.splice(names.indexOf(goal === "reserve" ? "fullest" : cost), 1);
  const before = planBefore();
  const tile = (name) => {
    const figure = FIGURES.get(name);
    const [was, now] = [before && figureOf(before, name), figureOf(plan, name)];
    const isOverfull = ["reserve", "fullest"].includes(name) && isShort(plan.reserve);
    return h(
      isOverfull ? "div.bad" : name === goal ? "div.goal" : "div",
      { title: MEANINGS[name] },
      h("dt", figure.label),
      h("dd", figure.show(now)),
      was != null &&
        h(
          "dd.was",
          h("span", `${nameOfBefore().toLowerCase()} ${figure.show(was).replace(" min", "")}`),
          changeOf(figure, was, now, name === cost && was > 0),
        ),
    );
  };
  return h("dl.tiles", names.slice(0, names.length < 6 ? 3 : most).map(tile));
}

/** Of all trips, from those that gain on the left to those that lose on the right. */
function shares({ gaining_share: gaining, losing_share: losing }) {
  const part = (share, { colour }) => h("span", { style: { flexGrow: share, backgroundColor: colour } });
  const said = (share) => h("strong", `${number(100 * share, share < 0.1 ? 1 : 0)}%`);
  return button(
    ".plain.shares",
    [
      h("span", said(gaining), " of trips gain"),
      h("span", said(losing), " lose"),
      h(
        "span.bar",
        part(gaining, GAINS[0]),
        part(1 - gaining - losing, GAINS[3]),
        part(losing, GAINS.at(-1)),
      ),
    ],
    () => openTab("Who gains"),
    { title: "Trips that are over half a minute quicker or slower than today", "data-key": "shares" },
  );
}

function changeCounts() {
  const kinds = byKind(changesShown()).filter(([kind]) => kind !== "same");
  const tags = kinds.map(([kind, some]) =>
    kindTag(kind, `${some.length} ${KINDS.get(kind).label.toLowerCase()}`),
  );
  return tags.length > 0 && button(".plain.counts", tags, () => openTab("Changes"), { "data-key": "counts" });
}
