// Writes stops' names where there is room, the most important first.

import { INK, PAPER } from "./colours.js";

const HEIGHT = 14;
const MOST_LETTERS = 28;
const MOST_TRIED = 400;
const BEARINGS = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) => (eighth * Math.PI) / 4);
const CELL = 6;
const FONT = getComputedStyle(document.body).fontFamily;

/** Whether stops are so close on the screen that only the main things can be shown. */
export const isCrowded = (view) => view.spacing < 35;

export function paintNames(pen, { stops, trace, bands }, view, shapes) {
  const { points, width, height } = view;
  const seen = (point) => point.x > 0 && point.y > 0 && point.x < width && point.y < height;
  const streets = cellsUnder(trace.alone ? trace.sections : bands.map((band) => band.section), points, seen);
  const crowded = isCrowded(view);
  const clearance = new Map();
  for (const { section, radius } of shapes) {
    for (const stop of [section.from, section.to])
      clearance.set(stop, Math.max(radius, clearance.get(stop) ?? 0));
  }
  const taken = [];
  pen.textBaseline = "middle";
  const inSight = stops.filter((stop) => seen(points.get(stop)) && (!trace.alone || trace.stops.has(stop)));
  for (const stop of inSight.slice(0, MOST_TRIED)) {
    const named = trace.named.includes(stop);
    const text = stop.name.length > MOST_LETTERS ? `${stop.name.slice(0, MOST_LETTERS - 1)}…` : stop.name;
    pen.font = `${named ? 650 : 450} ${named || !crowded ? 12 : 11}px ${FONT}`;
    const room = named ? 0 : crowded && !trace.alone ? 20 : 2;
    const gap = Math.max(named || !crowded ? 11 : 7, (clearance.get(stop) ?? 0) + 6);
    const textWidth = pen.measureText(text).width;
    const [best] = BEARINGS.map((bearing) => boxAt(points.get(stop), bearing, gap, textWidth))
      .filter(
        (box) =>
          seen(box) &&
          seen({ x: box.x + box.width + CELL, y: box.y + HEIGHT }) &&
          !taken.some((other) => overlap(box, other, room)),
      )
      .map((box) => ({ ...box, hides: hidden(box, streets, 0), touches: hidden(box, streets, CELL) }))
      .sort((a, b) => a.hides - b.hides || a.touches - b.touches);
    if (!best || (!named && best.hides > (crowded ? 0 : 6))) continue;
    taken.push(best);
    if (crowded && !trace.stops.has(stop)) paintDot(pen, points.get(stop));
    Object.assign(pen, { strokeStyle: PAPER, lineWidth: 3.5, fillStyle: named ? INK : "#3d4b57" });
    pen.strokeText(text, best.x, best.y + HEIGHT / 2);
    pen.fillText(text, best.x, best.y + HEIGHT / 2);
  }
}

/** Among many stops, it shows which one a name belongs to. */
function paintDot(pen, { x, y }) {
  pen.beginPath();
  pen.arc(x, y, 2.2, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 1.1 });
  pen.fill();
  pen.stroke();
}

function boxAt({ x, y }, bearing, gap, width) {
  const [dx, dy] = [Math.cos(bearing), Math.sin(bearing)];
  return {
    x: x + gap * dx + ((Math.round(dx) - 1) * width) / 2,
    y: y + gap * dy + ((Math.round(dy) - 1) * HEIGHT) / 2,
    width,
  };
}

const overlap = (a, b, room) =>
  a.x < b.x + b.width + room && b.x < a.x + a.width + room && Math.abs(a.y - b.y) < HEIGHT + room;

const cellAt = (x, y) => Math.floor(x / CELL) * 4096 + Math.floor(y / CELL);

/** The cells of a coarse grid that a street passes through. */
function cellsUnder(sections, points, seen) {
  const cells = new Set();
  for (const { from, to } of sections) {
    const [a, b] = [points.get(from), points.get(to)];
    if (!seen(a) && !seen(b)) continue;
    const steps = Math.min(400, Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / CELL)) || 1;
    for (let step = 0; step <= steps; step++)
      cells.add(cellAt(a.x + ((b.x - a.x) * step) / steps, a.y + ((b.y - a.y) * step) / steps));
  }
  return cells;
}

function hidden(box, streets, margin) {
  let cells = 0;
  for (let x = box.x - margin; x < box.x + box.width + margin; x += CELL) {
    for (let y = box.y + 1 - margin; y < box.y + HEIGHT + margin; y += CELL)
      cells += streets.has(cellAt(x, y));
  }
  return cells;
}
