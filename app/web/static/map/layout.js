// Where each stop and zone goes on the map: by longitude and latitude, by planar coordinates, or by a layout of our own.

import { reach } from "../paths.js";

// Planar networks are put on the equator, where the map's projection does not distort them.
const DEGREES_WIDE = 0.1;
const ANCHORS = 60;
const ROUNDS = 40;

/**
 * Gives {kind, guessed, places, bends, rings}: the number of stops that had to be placed by their neighbours, a point by
 * stop and zone, and the points of sections and of zones' outlines. `project` makes a point of [lat, lon].
 */
export function layOut(network, project) {
  const stops = [...network.stops.values()];
  const geographic = stops.filter((stop) => stop.lon != null);
  const planar = stops.filter((stop) => stop.x != null);
  const kind =
    2 * geographic.length > stops.length
      ? "geographic"
      : 2 * planar.length > stops.length
        ? "planar"
        : "schematic";
  const points =
    kind === "schematic"
      ? byRunningTimes(stops)
      : new Map(
          kind === "planar"
            ? planar.map((stop) => [stop, [stop.x, stop.y]])
            : geographic.map((stop) => [stop, [stop.lon, stop.lat]]),
        );
  const guessed = stops.length - points.size;
  const { left, bottom, size } = extent([...points.values()]);
  placeTheRest(stops, points, size / 40);
  const place = ([x, y]) =>
    project(
      kind === "geographic" ? [y, x] : [y - bottom, x - left].map((value) => (value / size) * DEGREES_WIDE),
    );
  const zones = [...network.zones.values()];
  for (const zone of zones) placeZone(zone, kind, points);
  const drawn = (things, partOf) =>
    kind === "schematic" ? [] : things.filter((thing) => partOf(thing).length);
  const bent = drawn(network.sections, (section) => section.bends);
  const outlined = drawn(zones, (zone) => zone.outline.flat());
  return {
    kind,
    guessed,
    places: new Map([...points].map(([thing, point]) => [thing, place(point)])),
    bends: new Map(bent.map((section) => [section, section.bends.map(place)])),
    rings: new Map(
      outlined.map((zone) => [
        zone,
        zone.outline.filter((ring) => ring.length).map((ring) => ring.map(place)),
      ]),
    ),
  };
}

/** Without coordinates, a zone goes to the middle of its outline, or of the stops that its people walk to. */
function placeZone(zone, kind, points) {
  const own = { geographic: [[zone.lon, zone.lat]], planar: [[zone.x, zone.y]] }[kind];
  const ways = [own, own && zone.outline.flat(), [...zone.walks.keys()].map((stop) => points.get(stop))];
  const known = ways.find((some) => some?.[0]?.[0] != null);
  if (known) points.set(zone, middleOf(known));
}

function extent(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]).sort((a, b) => a - b));
  return { left: xs[0], bottom: ys[0], size: Math.max(xs.at(-1) - xs[0], ys.at(-1) - ys[0]) || 1 };
}

/** A stop without coordinates goes between its placed neighbours, or beside the only one. */
function placeTheRest(stops, points, step) {
  const missing = new Set(stops.filter((stop) => !points.has(stop)));
  const placedNear = (stop) => [...stop.neighbours.keys()].map((other) => points.get(other)).filter(Boolean);
  while (missing.size) {
    const joined = [...missing].filter((stop) => placedNear(stop).length);
    for (const stop of joined.length ? joined : [...missing].slice(0, 1)) {
      const near = joined.length ? placedNear(stop) : [points.values().next().value];
      const [x, y] = middleOf(near);
      const turn = 2.4 * points.size;
      const aside = near.length > 1 ? step / 4 : step;
      points.set(stop, [x + aside * Math.cos(turn), y + aside * Math.sin(turn)]);
      missing.delete(stop);
    }
  }
}

const middleOf = (points) =>
  [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);

/** Moves pairs of stops, in ever smaller steps, towards being as far apart as the minutes between them. */
function byRunningTimes(stops) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const springs = springsOf(stops);
  const longest = springs.reduce((most, [, , length]) => Math.max(most, length), 0);
  const shortest = springs.reduce((least, [, , length]) => Math.min(least, length), Infinity);
  const points = new Map(stops.map((stop) => [stop, [random() * longest, random() * longest]]));
  const shuffled = springs
    .map(([a, b, length]) => ({ a: points.get(a), b: points.get(b), length, order: random() }))
    .sort((one, other) => one.order - other.order);
  for (let round = 0; round < ROUNDS; round++) {
    const pace = longest ** 2 * ((0.05 * shortest ** 2) / longest ** 2) ** (round / (ROUNDS - 1));
    for (const { a, b, length } of shuffled) {
      const [dx, dy] = [a[0] - b[0], a[1] - b[1]];
      const apart = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const pull = (Math.min(1, pace / length ** 2) * (apart - length)) / (2 * apart);
      a[0] -= pull * dx;
      a[1] -= pull * dy;
      b[0] += pull * dx;
      b[1] += pull * dy;
    }
  }
  return points;
}

/** Every edge, and every stop's distance to a few anchors that lie far apart: all pairs would be too many in a city. */
function springsOf(stops) {
  const springs = stops.flatMap((stop) =>
    [...stop.neighbours].map(([other, minutes]) => [stop, other, minutes]),
  );
  const nearest = new Map(stops.map((stop) => [stop, Infinity]));
  const unjoined = [];
  for (let count = Math.min(ANCHORS, stops.length); count > 0; count--) {
    const anchor = stops.reduce((farthest, stop) =>
      nearest.get(stop) > nearest.get(farthest) ? stop : farthest,
    );
    const reached = reach(anchor, (stop) => stop.neighbours);
    for (const stop of stops) {
      const minutes = reached.get(stop)?.cost ?? Infinity;
      nearest.set(stop, Math.min(nearest.get(stop), minutes));
      if (minutes === Infinity) unjoined.push([anchor, stop]);
      else if (stop !== anchor) springs.push([anchor, stop, minutes]);
    }
  }
  const apart = 1.5 * springs.reduce((most, [, , length]) => Math.max(most, length), 0);
  return springs.concat(unjoined.map((pair) => [...pair, apart]));
}
