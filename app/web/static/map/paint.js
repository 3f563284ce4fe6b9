// Paints a scene. A street is as wide as its two directions' loads, and each direction has its right-hand part.

import { opposite } from "../network.js";
import { INK, LIMITING, PAPER } from "./colours.js";
import { isCrowded, paintNames } from "./names.js";

const THINNEST = 1.1;
const DOTS_FROM = 10;
const DIAMONDS_APART = 22;

const within = (least, value, most) => Math.max(least, Math.min(value, most));

/** The width in pixels of the heaviest section, when a typical one is `spacing` pixels long. */
export const widestBand = (spacing) => within(6.5, spacing * 0.22, 13);

/** `view` has the size, the typical spacing, and each stop's point, all in pixels. */
export function paint(pen, scene, view) {
  const { trace } = scene;
  const widest = widestBand(view.spacing);
  const shapeOf = (section, more) => ({
    a: view.points.get(section.from),
    b: view.points.get(section.to),
    ...more,
  });
  const shapes = scene.bands
    .map((band) => shapeOf(band.section, { ...band, ...across(band, widest) }))
    .filter((shape) => inSight(shape, view));
  const limiting =
    trace.alone || (scene.mostlyLimiting && isCrowded(view)) ? [] : shapes.filter((shape) => shape.limiting);

  pen.clearRect(0, 0, view.width, view.height);
  pen.lineCap = pen.lineJoin = "round";
  for (const shape of limiting)
    paintBand(pen, { ...shape, inner: -shape.radius }, LIMITING, within(1.6, view.spacing / 20, 3));
  for (const shape of shapes) paintBand(pen, shape, shape.colour);
  for (const shape of shapes) if (shape.striped) paintStripes(pen, shape);
  for (const shape of shapes)
    if (!shape.paired && !isCrowded(view)) paintArrow(pen, shape, shape.colour, shape.radius + 3.5);
  const stopRadius = within(1.2, view.spacing / 13, 5);
  for (const stop of view.spacing < DOTS_FROM ? [] : scene.stops)
    if (!trace.stops.has(stop)) paintStop(pen, view.points.get(stop), stopRadius, "#55636f");
  paintDiamonds(pen, limiting, within(4.2, view.spacing / 8, 6));

  if (trace.alone) {
    pen.fillStyle = `${PAPER}bb`;
    pen.fillRect(0, 0, view.width, view.height);
  }
  const run = new Set(trace.sections);
  paintTrace(
    pen,
    [...run].map((section) => shapeOf(section, { paired: run.has(opposite(section)) })),
    trace.colour,
    view,
  );
  const outlined = shapes.find((shape) => shape.section === trace.outlined);
  if (outlined)
    for (const [colour, rim] of [
      [INK, 3.5],
      ["#fff", 1.5],
      [outlined.colour, 0],
    ])
      paintBand(pen, outlined, colour, rim);
  for (const stop of trace.stops)
    paintStop(pen, view.points.get(stop), Math.max(2.6, stopRadius), trace.colour);
  for (const stop of trace.named) paintStop(pen, view.points.get(stop), 6.5, trace.colour);
  paintNames(pen, scene, view, trace.alone ? [] : shapes);
}

/** The street's half width, and where the band lies across it: from `inner` to the right-hand rim. */
function across({ share, oppositeShare, paired }, widest) {
  const [own, other] = [share, oppositeShare].map((part) =>
    part || !(share + oppositeShare) ? Math.max(THINNEST, part * widest) : 0,
  );
  const radius = paired ? (own + other) / 2 : Math.max(1.5 * THINNEST, own) / 2;
  return { radius, inner: paired ? radius - own : -radius };
}

function inSight({ a, b }, { width, height }) {
  const margin = 20;
  return (
    Math.max(a.x, b.x) > -margin &&
    Math.min(a.x, b.x) < width + margin &&
    Math.max(a.y, b.y) > -margin &&
    Math.min(a.y, b.y) < height + margin
  );
}

/** Runs `draw` with the section along the x axis and its right-hand side below it. */
function along(pen, { a, b }, draw) {
  pen.save();
  pen.translate(a.x, a.y);
  pen.rotate(Math.atan2(b.y - a.y, b.x - a.x));
  pen.beginPath();
  draw(Math.hypot(b.x - a.x, b.y - a.y));
  pen.restore();
}

function paintBand(pen, { inner, radius, ...ends }, colour, rim = 0) {
  along(pen, ends, (length) => {
    const start = Math.asin(within(-1, inner / radius, 1));
    pen.arc(length, 0, radius, start, Math.PI / 2);
    pen.arc(0, 0, radius, Math.PI / 2, Math.PI - start);
    pen.closePath();
    pen.fillStyle = pen.strokeStyle = colour;
    pen.fill();
    pen.lineWidth = 2 * rim;
    if (rim) pen.stroke();
  });
}

function paintStripes(pen, { inner, radius, ...ends }) {
  along(pen, ends, (length) => {
    pen.moveTo(0, (inner + radius) / 2);
    pen.lineTo(length, (inner + radius) / 2);
    pen.setLineDash([1.2, 5]);
    Object.assign(pen, { lineCap: "butt", lineWidth: radius - inner, strokeStyle: "#ffffffc0" }).stroke();
  });
}

function paintArrow(pen, shape, colour, size) {
  along(pen, shape, (length) => {
    if (length < 4 * size) return;
    pen.moveTo(0.68 * length + size, 0);
    pen.lineTo(0.68 * length - size, -size);
    pen.lineTo(0.68 * length - size, size);
    Object.assign(pen, { fillStyle: colour }).fill();
  });
}

/** Where they would touch, the heaviest section gets the diamond, and the others keep their glow. */
function paintDiamonds(pen, shapes, size) {
  const placed = [];
  Object.assign(pen, { fillStyle: LIMITING, strokeStyle: INK, lineWidth: size / 4 });
  for (const { a, b } of shapes) {
    const [x, y] = [(a.x + b.x) / 2, (a.y + b.y) / 2];
    if (
      placed.some((other) => Math.abs(other.x - x) < DIAMONDS_APART && Math.abs(other.y - y) < DIAMONDS_APART)
    )
      continue;
    placed.push({ x, y });
    pen.beginPath();
    for (const [dx, dy] of [
      [size, 0],
      [0, size],
      [-size, 0],
      [0, -size],
    ])
      pen.lineTo(x + dx, y + dy);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
}

function paintTrace(pen, shapes, colour, view) {
  const width = within(4.5, view.spacing / 9, 7);
  pen.beginPath();
  for (const { a, b } of shapes) {
    pen.moveTo(a.x, a.y);
    pen.lineTo(b.x, b.y);
  }
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: width + 3.5 }).stroke();
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
  for (const shape of shapes) if (!shape.paired) paintArrow(pen, shape, colour, width + 1);
}

function paintStop(pen, { x, y }, radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: colour, lineWidth: Math.max(0.6, radius / 2.8) });
  pen.fill();
  pen.stroke();
}
