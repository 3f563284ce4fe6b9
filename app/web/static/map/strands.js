// Paints the transit map: each line along its streets, beside the others.

import { INK } from "./colours.js";
import { apart, follow, heading, lengthOf, rightward, shifted, shortened, within } from "./geometry.js";
import { paintDot } from "./pen.js";

const COVERED = 0.11; // the share of the network's area that lines may cover
const ROUNDED_FROM = 14;
const MANY_STREETS = 300;

/** How wide strands are drawn, and how wide a street's bundle may grow before its strands overlap. */
export function gauge({ ink, broadest }, view) {
  const room = within(6, 5 + 0.7 * view.spacing, 64);
  const sparing = (COVERED * view.layout.area * view.scale) / (ink || 1);
  const fitting = Math.max(within(0.45, view.spacing / 90, 1), room / broadest);
  const scale = within(0.3, Math.min(sparing, fitting), within(0.75, view.spacing / 55, 1.25));
  return { scale, spread: (width) => Math.min(scale, room / width) };
}

export const showsStations = ({ streets }, view) => view.spacing > (streets.size > MANY_STREETS ? 32 : 10);

/** Gives the room that it took around each stop. Faint strands have no rims and no stops. */
export function paintStrands(pen, bundles, view, faint) {
  const { scale, spread } = gauge(bundles, view);
  const lanes = new Map();
  const widths = new Map();
  for (const [street, { width }] of bundles.streets) {
    const points = view.course(street);
    if (!view.meets(points)) continue;
    const lane = { points, spread: spread(width), width: width * spread(width) };
    lanes.set(street, lane);
    for (const [stop, next] of [
      [street.from, points[1]],
      [street.to, points.at(-2)],
    ])
      if (!(widths.get(stop)?.width >= lane.width)) widths.set(stop, { width: lane.width, next });
  }
  for (const [street, lane] of lanes)
    prepare(
      lane,
      [street.from, street.to].map((stop) => widths.get(stop).width),
    );

  for (const strand of bundles.strands.toSorted((a, b) => a.level - b.level)) {
    const [path, width] = [new Path2D(), strand.width * scale];
    for (const sections of strand.paths) lead(path, sections, strand, lanes);
    if (scale > 0.6 && !faint) Object.assign(pen, { strokeStyle: "#fff", lineWidth: width + 2 }).stroke(path);
    pen.setLineDash(strand.dashed ? [1.2 * width + 2, 1.2 * width + 3] : []);
    Object.assign(pen, {
      strokeStyle: strand.colour,
      lineWidth: width,
      lineCap: strand.dashed ? "butt" : "round",
    });
    pen.stroke(path);
    pen.setLineDash([]);
  }
  pen.lineCap = "round";
  if (!faint && showsStations(bundles, view)) paintStations(pen, widths, view, scale);
  return new Map([...widths].map(([stop, { width }]) => [stop, width / 2]));
}

/** A street gives up a little at each end, for the curves into the next. */
function prepare(lane, endWidths) {
  const length = lengthOf(lane.points);
  const [start, end] = endWidths.map((width) => Math.min(0.36 * length, 4 + 0.6 * width));
  lane.rounded = length > ROUNDED_FROM;
  lane.inner = lane.rounded ? shortened(shortened(lane.points, start).reverse(), end).reverse() : lane.points;
  lane.steps = rightward(lane.inner);
}

function lead(path, sections, { offsets }, lanes) {
  let last = null;
  sections.forEach((section, at) => {
    const lane = lanes.get(section.street);
    if (!lane) return (last = null);
    const offset = offsets.get(section.street) * lane.spread;
    const facing = (points) => (section === section.street ? points : points.reverse());
    const points = facing(shifted(lane.inner, offset, lane.steps));
    const ends = lane.rounded && (!at || at === sections.length - 1) && facing(shifted(lane.points, offset));
    if (ends && !at) points.unshift(ends[0]);
    if (ends && at === sections.length - 1) points.push(ends.at(-1));
    if (!last) follow(path, points);
    else {
      if (lane.rounded) curve(path, last, points);
      for (const { x, y } of lane.rounded ? points.slice(1) : points) path.lineTo(x, y);
    }
    last = points;
  });
}

function curve(path, from, to) {
  const [end, start] = [from.at(-1), to[0]];
  const [out, back] = [heading(from.at(-2), end), heading(to[1], start)];
  const pull = 0.4 * apart(end, start);
  path.bezierCurveTo(
    end.x + pull * out.x,
    end.y + pull * out.y,
    start.x + pull * back.x,
    start.y + pull * back.y,
    start.x,
    start.y,
  );
}

/** A stop is a bar across its widest bundle. */
function paintStations(pen, widths, view, scale) {
  const radius = within(1.8, Math.min(view.spacing / 11, 3.6 * scale), 4);
  for (const [stop, { width, next }] of widths) {
    const point = view.points.get(stop);
    if (width / 2 <= radius) {
      paintDot(pen, point, radius, INK);
      continue;
    }
    const [{ x, y }, reach] = [heading(point, next), width / 2 - radius + 1];
    pen.beginPath();
    follow(
      pen,
      [-reach, reach].map((side) => ({ x: point.x - side * y, y: point.y + side * x })),
    );
    Object.assign(pen, { strokeStyle: INK, lineWidth: 2.33 * radius }).stroke();
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 1.67 * radius }).stroke();
  }
}
