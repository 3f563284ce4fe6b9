// Writes the names of stops and zones where there is room, the most important first.

import { INK, PAPER, textOn } from "./colours.js";
import { paintDot } from "./pen.js";
import { HEIGHT, Room } from "./placing.js";
import { showsStations } from "./strands.js";

const MOST_LETTERS = 28;
const MOST_TRIED = 400;
const MOST_BADGES = 4;
const MOST_LINES_NAMED = 25;
const FONT = getComputedStyle(document.body).fontFamily;
const BADGE_FONT = `700 10px ${FONT}`;

/** `radii` has the pixels that are taken around each place. */
export function paintNames(pen, scene, view, radii) {
  const { labels, trace, loads, bundles, origins } = scene;
  const isShown = (place) => view.points.has(place) && view.has(view.points.get(place));
  const inSight = labels.filter(({ place }) => isShown(place) && (!trace.alone || trace.stops.has(place)));
  const streets = trace.alone ? trace.sections : loads ? scene.network.edges : bundles.streets.keys();
  const room = new Room(
    view,
    streets,
    view.crowded ? [] : inSight.map(({ place }) => view.points.get(place)),
  );
  pen.textBaseline = "middle";
  for (const label of inSight.slice(0, MOST_TRIED)) {
    if (view.layout.rings.has(label.place)) nameZone(pen, label.place, origins.get(label.place), view, room);
    else nameStop(pen, label, scene, view, room, trace.alone ? 0 : (radii.get(label.place) ?? 0));
  }
}

/** Only where the name about fits inside it. */
function nameZone(pen, zone, { colour }, view, room) {
  pen.font = `450 11px ${FONT}`;
  const text = cut(zone.name, MOST_LETTERS);
  const { width } = pen.measureText(text);
  const xs = view
    .rings(zone)
    .flat()
    .map(({ x }) => x)
    .sort((a, b) => a - b);
  const box = xs.at(-1) - xs[0] > 0.8 * width && room.over(view.points.get(zone), width);
  if (box) write(pen, text, box, textOn(colour), colour);
}

function nameStop(pen, { place, lines }, { trace, bundles, origins }, view, room, radius) {
  const [point, isMain, { crowded }] = [view.points.get(place), trace.named.includes(place), view];
  const badges = crowded && bundles.strands.length > MOST_LINES_NAMED ? [] : badgesOf(pen, lines);
  const isBold = isMain || badges.length > 0;
  const text = cut(place.name, MOST_LETTERS);
  const font = (pen.font = `${isBold ? 620 : 450} ${isMain || !crowded ? 12 : 11}px ${FONT}`);
  const width = badges.reduce((sum, badge) => sum + badge.width + 3, pen.measureText(text).width);
  const box = room.beside(point, width, {
    gap: Math.max(isMain || !crowded ? 10 : 7, radius + 6),
    apart: isMain ? 0 : !crowded || trace.alone ? 5 : isBold ? 8 : 20,
    mayHide: isMain ? Infinity : (crowded ? 0 : 6) + (isBold ? 4 : 0),
  });
  if (!box) return;
  // Among many stops, it shows which one a name belongs to.
  const isMarked =
    trace.stops.has(place) || (origins.size ? origins.has(place) : showsStations(bundles, view));
  if (!isMarked) paintDot(pen, point, 2.4, INK);
  const x = paintBadges(pen, badges, box);
  pen.font = font;
  write(pen, text, { x, y: box.y }, isBold ? INK : "#4a5864", `${PAPER}e6`);
}

function write(pen, text, { x, y }, fillStyle, strokeStyle) {
  Object.assign(pen, { fillStyle, strokeStyle, lineWidth: 3 });
  pen.strokeText(text, x, y + HEIGHT / 2);
  pen.fillText(text, x, y + HEIGHT / 2);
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
