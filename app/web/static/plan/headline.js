// The main figures beside today's, what changes for whom, and what puts them in doubt.

import { KINDS, byKind, changesShown } from "../changes.js";
import { button, h } from "../dom.js";
import { GAINS } from "../map/colours.js";
import { hasGains, openTab } from "../map/layers.js";
import { kindTag } from "../map/marks.js";
import { warning } from "../notices.js";
import { STAND_IN_LOADS, hasPlan, lacksPassengers, shownPlan } from "../plans.js";
import { isActive, state } from "../store.js";
import { count, number } from "../words.js";
import { choiceCheck } from "./checking.js";
import { conflict } from "./conflicts.js";
import { tiles } from "./tiles.js";
import { withoutDemand } from "./without-demand.js";

const MOST_LISTED = 20;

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
    lacksPassengers() && withoutDemand(state.opened),
    plan?.conflicts?.map(conflict),
    hasPlan(plan) && choiceCheck(plan),
    broken.length === 1
      ? warning(broken[0], true)
      : folded(`It misses the requirements in ${broken.length} places`, broken, ".bad"),
    h(
      "div.footnotes",
      folded(count(others.length, "note"), others, ""),
      state.source &&
        state.warnings.some(({ doubt }) => doubt) &&
        h("a", { href: "#files" }, "Change how the files are read"),
    ),
  ];
}

const folded = (summary, notices, tone) =>
  notices.length > 0 &&
  h(
    "details.more",
    h(`summary${tone}`, summary),
    notices.slice(0, MOST_LISTED).map((notice) => warning(notice)),
  );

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
