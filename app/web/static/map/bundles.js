// Puts the lines that share a street side by side, in an order that spares them needless crossings.

import { sectionsAlong } from "../network.js";
import { heading, lengthOf } from "./geometry.js";

const GAP = 1.1;

/** In pixels, where the map has room. */
export const strandWidth = (frequency) => Math.min(9, Math.max(1.6, 1.5 * frequency ** 0.6));

/**
 * A strand is {line, legs, width, …}. It gains `paths`, the lists of sections to draw it along, and `offsets`, its
 * place to the right of each street's middle. Gives {strands, streets: {strands, width} by street, ink, broadest}.
 */
export function bundle(given, layout) {
  const strands = given.map((strand, rank) => ({ ...strand, rank, ...pathsOf(strand), offsets: new Map() }));
  const streets = new Map();
  for (const strand of strands) {
    for (const street of strand.passes.keys()) {
      if (!streets.has(street)) streets.set(street, { strands: [], width: -GAP });
      streets.get(street).strands.push(strand);
      streets.get(street).width += strand.width + GAP;
    }
  }
  let [ink, broadest] = [0, 0];
  for (const [street, { strands: side, width }] of streets) {
    side.sort((a, b) => (a.rank < b.rank ? order(a, b, street, layout) : -order(b, a, street, layout)));
    let left = -width / 2;
    for (const strand of side) {
      strand.offsets.set(street, left + strand.width / 2);
      left += strand.width + GAP;
    }
    broadest = Math.max(broadest, width);
    ink += width * lengthOf([street.from, street.to].map((stop) => layout.places.get(stop)));
  }
  return { strands, streets, ink, broadest };
}

/** The way out, and the stretches of the way back that differ, each with the shared section at either end. */
function pathsOf({ legs, except = new Set() }) {
  const passes = new Map();
  const paths = legs.map(sectionsAlong).flatMap((leg) => {
    const isNew = leg.map(({ street }) => !passes.has(street) && !except.has(street));
    const isDrawn = (at) => isNew[at] || ((isNew[at - 1] || isNew[at + 1]) && !except.has(leg[at].street));
    const stretches = [];
    leg.forEach((section, at) => {
      if (!isDrawn(at)) return;
      if (!at || !isDrawn(at - 1)) stretches.push([]);
      stretches.at(-1).push(section);
      if (!passes.has(section.street)) passes.set(section.street, { leg, at });
    });
    return stretches;
  });
  return { paths, passes };
}

/**
 * Negative if `a` lies left of `b`. Where they part, the one that turns more to the left does. Looking the way that
 * `a` runs gives one answer for all the streets that they share in a row.
 */
function order(a, b, street, { places }) {
  const [own, other] = [a.passes.get(street), b.passes.get(street)];
  const facing = own.leg[own.at] === street ? 1 : -1;
  const together = own.leg[own.at] === other.leg[other.at] ? 1 : -1;
  const stopAfter = ({ leg, at }, way, steps) => leg[at + way * steps]?.[way > 0 ? "to" : "from"];
  for (const way of [1, -1]) {
    let steps = 1;
    const ahead = () => [stopAfter(own, way, steps), stopAfter(other, way * together, steps)];
    while (ahead()[0] && ahead()[0] === ahead()[1]) steps++;
    if (!ahead().every(Boolean)) continue;
    const shared = own.leg[own.at + way * (steps - 1)];
    const [from, fork] = (way > 0 ? [shared.from, shared.to] : [shared.to, shared.from]).map((stop) =>
      places.get(stop),
    );
    const [left, right] = ahead().map((stop) => turn(heading(from, fork), heading(fork, places.get(stop))));
    return (left - right) * way * facing;
  }
  return -facing;
}

const turn = (a, b) => Math.atan2(a.x * b.y - a.y * b.x, a.x * b.x + a.y * b.y);
