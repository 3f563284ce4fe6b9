// Travel minutes by where trips begin: who gains and who loses against today.

import { button, choosableRow, h, table } from "../dom.js";
import { hasGains } from "../map/layers.js";
import { swatch } from "../map/marks.js";
import { shownPlan } from "../plans.js";
import { state, update } from "../store.js";
import { originsOf } from "../travel.js";
import { minutesChange, number } from "../words.js";

const AT_FIRST = 40;
const NOTICEABLE = 0.5;

let allOf = null;

export function gains(redraw) {
  const compares = hasGains();
  const origins = [...originsOf(shownPlan(), compares)];
  const worstFirst = (of) => origins.toSorted(([, a], [, b]) => of(b) - of(a) || 0);
  const byChange = worstFirst(({ change }) => change);
  const groups = compares
    ? [
        ["Cut off", byChange.filter(([, { change }]) => change === Infinity)],
        ["Slower from", byChange.filter(([, { change }]) => change >= NOTICEABLE && change < Infinity)],
        ["Quicker from", byChange.filter(([, { change }]) => change < -NOTICEABLE).reverse()],
        ["About the same", byChange.filter(([, { change }]) => change >= -NOTICEABLE && change < NOTICEABLE)],
      ]
    : [["Slowest first", worstFirst(({ minutes }) => minutes ?? Infinity)]];
  const most = allOf === state.network ? Infinity : AT_FIRST;
  function showAll() {
    allOf = state.network;
    redraw();
  }
  const headings = ["Trips", ...(compares ? ["Today", "Plan", "Change"] : ["Minutes"])];
  return [
    groups.map(
      ([heading, some]) =>
        some.length > 0 &&
        table(
          [heading, ...headings],
          some.slice(0, most).map(([place, origin]) => originRow(place, origin, compares)),
        ),
    ),
    groups.some(([, some]) => some.length > most) &&
      h("p", button(".link", `Show all ${number(origins.length)}`, showAll)),
    h(
      "p.quiet",
      "Minutes of the average trip: riding, waiting, walking and transfers, as the form weighs them.",
    ),
  ];
}

function originRow(place, { trips, stranded, minutes, today, change, colour }, compares) {
  const kind = state.network.zones.has(place.id) ? "zone" : "stop";
  const chosen = state.selection?.[kind] === place;
  const onchoose = () => update({ selection: chosen ? null : { [kind]: place, reveal: true } });
  const cells = compares ? [number(today), number(minutes), minutesChange(change)] : [number(minutes)];
  const remark = stranded > 0 && minutes != null && h("small", `${number(stranded)} with no way`);
  const name = [swatch({ colour }), h("span.named", place.name, remark)];
  return choosableRow({ key: `origin ${place.id}`, chosen, onchoose }, name, number(trips, 0), ...cells);
}
