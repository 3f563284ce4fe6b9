// Finds the stop, line, section or zone under the pointer.

import { opposite } from "../network.js";
import { apart, encloses, offsetFrom, within } from "./geometry.js";
import { widestBand } from "./loads.js";
import { discRadius } from "./origins.js";
import { gauge } from "./strands.js";

export function thingAt(point, scene, view, stopsOnly) {
  const { network, origins, loads } = scene;
  const away = (place) => apart(point, view.points.get(place) ?? { x: Infinity, y: 0 });
  if (origins.size && !stopsOnly) {
    const discs = [...origins].filter(([place]) => !view.layout.rings.has(place));
    const [disc] = nearest(discs, ([place, origin]) => away(place) - discRadius(origin, view), 2) ?? [];
    const place =
      disc ?? [...origins.keys()].find((zone) => view.rings(zone).some((ring) => encloses(ring, point)));
    return place ? (network.zones.has(place.id) ? { zone: place } : { stop: place }) : null;
  }
  const stop = nearest(network.stops.values(), away, stopsOnly ? 24 : within(2, view.spacing / 7, 10));
  if (stop || stopsOnly) return stop && { stop };
  return loads ? sectionAt(point, scene, view) : lineAt(point, scene, view);
}

function sectionAt(point, { network, figures }, view) {
  const away = (section) => Math.abs(offsetFrom(view.course(section), point));
  const section = nearest(network.sections, away, widestBand(view.spacing) + 2);
  if (!section) return null;
  // Of a street's two directions, the tighter is the one that a planner asks about.
  const tightness = (one) => figures.get(one)?.reserve ?? Infinity;
  const loadOf = (one) => figures.get(one)?.load ?? 0;
  const both = [section, opposite(section) ?? section];
  return { section: both.sort((a, b) => tightness(a) - tightness(b) || loadOf(b) - loadOf(a))[0] };
}

/** Where strands are too close to pick one, the section lists them. */
function lineAt(point, { bundles }, view) {
  const { spread } = gauge(bundles, view);
  const outside = ([street, { width }]) =>
    Math.abs(offsetFrom(view.course(street), point)) - (width * spread(width)) / 2;
  const [street, { strands, width } = {}] = nearest(bundles.streets, outside, 5) ?? [];
  if (!street) return null;
  if (strands.length > 1 && (width * spread(width)) / strands.length < 2) return { section: street };
  const offset = offsetFrom(view.course(street), point) / spread(width);
  return { line: nearest(strands, ({ offsets }) => Math.abs(offsets.get(street) - offset), Infinity).line };
}

function nearest(things, distanceOf, limit) {
  let best = null;
  for (const thing of things) {
    const distance = distanceOf(thing);
    if (distance < limit) [best, limit] = [thing, distance];
  }
  return best;
}
