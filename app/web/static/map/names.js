// Writes the names of stops and zones where there is room, the most important first.

import { INK, PAPER, textOn } from "./colours.js";
import { paintDot } from "./pen.js";

const HEIGHT = 14;
const MOST_LETTERS = 28;
const MOST_TRIED = 400;
const BEARINGS = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) => (eighth * Math.PI) / 4);
const CELL = 6;
// A name beside another stop is as bad as one that hides so many cells of streets.
const MISLEADING = 5;
const FONT = getComputedStyle(document.body).fontFamily;
const MOST_BADGES = 4;
const MOST_LINES_NAMED = 25;
const BADGE_FONT = `700 10px ${FONT}`;

/** `room` has the pixels that are taken around each place. */
export function paintNames(pen, { labels, trace, loads, bundles, origins }, view, room) {
  const drawn = trace.alone
    ? trace.sections
    : (loads?.bands?.map((band) => band.section) ?? bundles.streets.keys());
  const streets = cellsUnder(drawn, view);
  const { crowded } = view;
  const taken = [...view.covered];
  pen.textBaseline = "middle";
  const inSight = labels.filter(
    ({ place }) =>
      view.points.has(place) && view.has(view.points.get(place)) && (!trace.alone || trace.stops.has(place)),
  );
  const others = inSight.map(({ place }) => view.points.get(place));
  for (const { place, lines } of inSight.slice(0, MOST_TRIED)) {
    const [point, named, isArea] = [
      view.points.get(place),
      trace.named.includes(place),
      view.layout.rings.has(place),
    ];
    const text = cut(place.name, MOST_LETTERS);
    const badges = crowded && bundles.strands.length > MOST_LINES_NAMED ? [] : badgesOf(pen, lines);
    const font = `${named || badges.length ? 620 : 450} ${named || (!crowded && !isArea) ? 12 : 11}px ${FONT}`;
    pen.font = font;
    const width = badges.reduce((sum, badge) => sum + badge.width + 3, pen.measureText(text).width);
    const apart = named ? 0 : crowded && !trace.alone ? (badges.length ? 8 : 20) : 2;
    const gap = Math.max(named || !crowded ? 10 : 7, (trace.alone ? 0 : (room.get(place) ?? 0)) + 6);
    const boxes = isArea
      ? [boxAt(point, 0, -width / 2, width)]
      : BEARINGS.map((bearing) => boxAt(point, bearing, gap, width));
    const [best] = boxes
      .filter(
        (box) =>
          view.has(box) &&
          view.has({ x: box.x + box.width + CELL, y: box.y + HEIGHT }) &&
          !taken.some((other) => overlap(box, other, apart)),
      )
      .map((box) => ({ ...box, hides: hidden(box, streets, 0), touches: hidden(box, streets, CELL) }))
      .map((box) => ({
        ...box,
        misleads: !crowded && others.some((other) => other !== point && isBeside(box, other)),
      }))
      .sort(
        (a, b) =>
          a.hides + MISLEADING * a.misleads - b.hides - MISLEADING * b.misleads || a.touches - b.touches,
      );
    if (!best || (!named && !isArea && best.hides > (crowded ? 0 : 6) + 4 * Math.sign(badges.length)))
      continue;
    taken.push(best);
    // Among many stops, it shows which one a name belongs to.
    if (crowded && !isArea && !trace.stops.has(place)) paintDot(pen, point, 2.4, INK);
    const x = paintBadges(pen, badges, best);
    const ground = isArea && origins.get(place).colour;
    Object.assign(pen, { font, strokeStyle: ground || `${PAPER}e6`, lineWidth: 3 });
    pen.fillStyle = ground ? textOn(ground) : named || badges.length ? INK : "#4a5864";
    pen.strokeText(text, x, best.y + HEIGHT / 2);
    pen.fillText(text, x, best.y + HEIGHT / 2);
  }
}

const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

/** The lines that end at a stop. */
function badgesOf(pen, lines) {
  pen.font = BADGE_FONT;
  return (lines.length > MOST_BADGES ? [] : lines).map(({ id, colour }) => {
    const text = cut(id, 8);
    return { text, colour, width: Math.max(HEIGHT, pen.measureText(text).width + 7) };
  });
}

/** Gives where the name begins. */
function paintBadges(pen, badges, { x, y }) {
  Object.assign(pen, { font: BADGE_FONT, textAlign: "center" });
  for (const { text, colour, width } of badges) {
    pen.beginPath();
    pen.roundRect(x, y, width, HEIGHT, 3);
    Object.assign(pen, { fillStyle: colour }).fill();
    Object.assign(pen, { fillStyle: textOn(colour) }).fillText(text, x + width / 2, y + HEIGHT / 2 + 0.5);
    x += width + 3;
  }
  pen.textAlign = "left";
  return x;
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
  a.x < b.x + b.width + room &&
  b.x < a.x + a.width + room &&
  a.y < b.y + (b.height ?? HEIGHT) + room &&
  b.y < a.y + HEIGHT + room;

const isBeside = (box, { x, y }) => overlap(box, { x, y: y - HEIGHT / 2, width: 0 }, 12);

const cellAt = (x, y) => Math.floor(x / CELL) * 4096 + Math.floor(y / CELL);

/** The cells of a coarse grid that a street passes through. */
function cellsUnder(sections, view) {
  const cells = new Set();
  for (const section of sections) {
    view.course(section).reduce((a, b) => {
      if (!view.has(a) && !view.has(b)) return b;
      const steps = Math.min(400, Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / CELL)) || 1;
      for (let step = 0; step <= steps; step++)
        cells.add(cellAt(a.x + ((b.x - a.x) * step) / steps, a.y + ((b.y - a.y) * step) / steps));
      return b;
    });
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
