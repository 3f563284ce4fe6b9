// Paints zones, and colours the zones and stops where trips begin.

import { INK, LAND, PAPER } from "./colours.js";
import { follow, within } from "./geometry.js";
import { paintDot } from "./pen.js";

function outline(pen, rings) {
  pen.beginPath();
  for (const ring of rings) {
    follow(pen, ring);
    pen.closePath();
  }
}

/** A zone that `origins` does not colour is plain land under the lines. */
export function paintZones(pen, zones, origins, view) {
  Object.assign(pen, { strokeStyle: PAPER, lineWidth: zones.size > 100 ? 0.6 : 1.2 });
  for (const zone of zones.values()) {
    const rings = view.rings(zone).filter((ring) => view.meets(ring));
    if (!rings.length) continue;
    outline(pen, rings);
    pen.fillStyle = origins.get(zone)?.colour ?? LAND;
    // Streets on a backdrop must show through.
    pen.globalAlpha = view.layout.hasBackdrop ? 0.65 : 1;
    pen.fill();
    pen.globalAlpha = 1;
    pen.stroke();
  }
}

/** A disc's area follows the trips that begin there. */
export const discRadius = ({ share }, view) => 2.5 + within(5, view.spacing / 2.5, 15) * Math.sqrt(share);

/** For the origins without an outline, the largest first. Gives the room that it took around each. */
export function paintDiscs(pen, origins, view) {
  const room = new Map();
  for (const [place, origin] of origins) {
    const point = view.points.get(place);
    if (!point || view.layout.rings.has(place)) continue;
    room.set(place, discRadius(origin, view));
    paintDot(pen, point, room.get(place), "#1c283355", origin.colour);
  }
  return room;
}

export function paintChosenZone(pen, zone, view) {
  const point = view.points.get(zone);
  if (!point) return;
  outline(pen, view.rings(zone));
  Object.assign(pen, { strokeStyle: INK, lineWidth: 2.5 }).stroke();
  pen.beginPath();
  for (const stop of zone.walks.keys()) follow(pen, [point, view.points.get(stop)]);
  pen.setLineDash([1, 4]);
  Object.assign(pen, { lineWidth: 1.6 }).stroke();
  pen.setLineDash([]);
}
