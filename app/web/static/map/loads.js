// The layer of loads. A street is as wide as its two directions' loads, and each direction has its right-hand part.

import { opposite } from "../network.js";
import { INK, LIMITING, NEUTRAL, reserveStep } from "./colours.js";
import { along, follow, shifted, within } from "./geometry.js";
import { paintArrow, paintDot, paintLines } from "./pen.js";

const THINNEST = 1.1;
const DOTS_FROM = 10;
const DIAMONDS_APART = 22;

/** The width in pixels of the heaviest section, when a typical one is `spacing` pixels long. */
export const widestBand = (spacing) => within(6.5, spacing * 0.22, 13);

export function loadsOf(plan, figures, network) {
  const planned = plan.lines.length > 0;
  // Over all periods, so that a quiet one looks quiet.
  const mostLoad = plan.sections.reduce((most, { load }) => Math.max(most, load), 0);
  const shareOf = (section) => (figures.get(section)?.load ?? 0) / (mostLoad || 1);
  const bands = network.sections.map((section) => {
    const { reserve, limiting } = figures.get(section) ?? {};
    const step = planned ? reserveStep(reserve) : null;
    return {
      section,
      paired: Boolean(opposite(section)),
      share: shareOf(section),
      oppositeShare: shareOf(opposite(section)),
      colour: step?.colour ?? NEUTRAL,
      striped: step?.striped,
      limiting: planned && limiting,
    };
  });
  bands.sort((a, b) => b.share + b.oppositeShare - a.share - a.oppositeShare);
  const [loaded, limiting] = ["share", "limiting"].map((trait) => bands.filter((band) => band[trait]).length);
  // As when loads are today's own places. Marks on nearly everything would hide the network and single out nothing.
  return { bands, mostLoad, limiting, mostlyLimiting: limiting > Math.max(40, loaded / 2) };
}

/** Gives the room that it took around each stop. */
export function paintLoads(pen, { loads, trace }, view) {
  const widest = widestBand(view.spacing);
  const bands = loads.bands
    .filter(({ section }) => view.meets(view.course(section)))
    .map((band) => ({ ...band, ...across(band, widest, view.course(band.section)) }));
  const hidesMarks = trace.alone || (loads.mostlyLimiting && view.crowded);
  const limiting = hidesMarks ? [] : bands.filter((band) => band.limiting);
  const glow = within(3.2, view.spacing / 10, 6);
  for (const { course, radius } of limiting) paintLines(pen, [course], LIMITING, 2 * radius + glow);
  for (const { points, colour, width } of bands) paintLines(pen, [points], colour, width);
  pen.save();
  Object.assign(pen, { lineCap: "butt" }).setLineDash([1.2, 5]);
  for (const { points, striped, width } of bands) if (striped) paintLines(pen, [points], "#ffffffc0", width);
  pen.restore();
  for (const { points, paired, colour, radius } of view.crowded ? [] : bands)
    if (!paired) paintArrow(pen, points, colour, radius + 3.5);
  const outlined = bands.find(({ section }) => section === trace.outlined);
  for (const [colour, rim] of outlined
    ? [
        [INK, 7],
        ["#fff", 3],
        [outlined.colour, 0],
      ]
    : [])
    paintLines(pen, [outlined.points], colour, outlined.width + rim);

  const room = new Map();
  for (const { section, radius } of bands)
    for (const stop of [section.from, section.to]) room.set(stop, Math.max(radius, room.get(stop) ?? 0));
  for (const stop of view.spacing < DOTS_FROM ? [] : room.keys())
    paintDot(pen, view.points.get(stop), within(1.2, view.spacing / 13, 5), "#55636f");
  paintDiamonds(pen, limiting, within(4.2, view.spacing / 8, 6));
  return room;
}

/** The street's half width, and the band's own width and middle line. */
function across({ share, oppositeShare, paired }, widest, course) {
  const [own, other] = [share, oppositeShare].map((part) =>
    part || !(share + oppositeShare) ? Math.max(THINNEST, part * widest) : 0,
  );
  const width = paired ? own : Math.max(1.5 * THINNEST, own);
  const radius = (paired ? own + other : width) / 2;
  // A canvas ignores a width of 0.
  return { course, radius, width: width || 1e-3, points: paired ? shifted(course, other / 2) : course };
}

/** Where they would touch, the heaviest section gets the diamond, and the others keep their glow. */
function paintDiamonds(pen, bands, size) {
  const placed = [];
  const corners = [
    [size, 0],
    [0, size],
    [-size, 0],
    [0, -size],
  ];
  Object.assign(pen, { fillStyle: LIMITING, strokeStyle: INK, lineWidth: size / 4 });
  for (const { course } of bands) {
    const { x, y } = along(course, 0.5);
    if (
      placed.some((other) => Math.abs(other.x - x) < DIAMONDS_APART && Math.abs(other.y - y) < DIAMONDS_APART)
    )
      continue;
    placed.push({ x, y });
    pen.beginPath();
    follow(
      pen,
      corners.map(([dx, dy]) => ({ x: x + dx, y: y + dy })),
    );
    pen.closePath();
    pen.fill();
    pen.stroke();
  }
}
