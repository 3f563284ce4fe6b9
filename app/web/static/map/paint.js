// Paints a scene, layer on layer.

import { opposite } from "../network.js";
import { INK, PAPER } from "./colours.js";
import { within } from "./geometry.js";
import { paintLoads } from "./loads.js";
import { paintNames } from "./names.js";
import { paintChosenZone, paintDiscs, paintZones } from "./origins.js";
import { paintArrow, paintDot, paintLines } from "./pen.js";
import { paintStrands } from "./strands.js";

const STREET = "#d3d8d9";

export function paint(pen, scene, view) {
  const { network, origins, bundles, loads, trace } = scene;
  pen.clearRect(0, 0, view.width, view.height);
  pen.lineCap = pen.lineJoin = "round";
  paintZones(pen, network.zones, origins, view);
  let room;
  if (loads) room = paintLoads(pen, scene, view);
  else {
    if (!origins.size) paintStreets(pen, scene, view);
    room = paintStrands(pen, bundles, view, origins.size > 0);
    room = new Map([...room, ...paintDiscs(pen, origins, view)]);
  }
  if (trace.alone || trace.sections.length) {
    // While a line is drawn, the other stops must stay in sight, to be picked.
    pen.fillStyle = `${PAPER}${trace.alone ? "c4" : "80"}`;
    pen.fillRect(0, 0, view.width, view.height);
  }
  if (trace.zone) paintChosenZone(pen, trace.zone, view);
  paintTrace(pen, scene, view);
  paintNames(pen, scene, view, room);
}

/** Those that no line runs on. */
function paintStreets(pen, { network, bundles }, view) {
  const idle = network.edges.filter(({ street }) => !bundles.streets.has(street));
  const courses = idle.map((section) => view.course(section)).filter((course) => view.meets(course));
  paintLines(pen, courses, STREET, within(1, view.spacing / 30, 2.5));
  if (view.crowded) return;
  for (const course of courses)
    for (const end of [course[0], course.at(-1)]) paintDot(pen, end, 3, "#9aa5ad");
}

function paintTrace(pen, { trace, loads }, view) {
  const width = within(4, view.spacing / 12, 6);
  pen.save();
  Object.assign(pen, { lineCap: "butt" }).setLineDash([6, 5]);
  paintLines(
    pen,
    trace.givenUp.map((street) => view.course(street)),
    INK,
    2.5,
  );
  pen.restore();
  const run = new Set(trace.outlined && !loads ? [trace.outlined] : trace.sections);
  const courses = [...run].map((section) => view.course(section));
  paintLines(pen, courses, "#fff", width + 3.5);
  paintLines(pen, courses, trace.colour, width);
  for (const section of view.crowded ? [] : run)
    if (!run.has(opposite(section))) paintArrow(pen, view.course(section), trace.colour, width + 1);
  const radius = within(2.2, view.spacing / 13, 4.5);
  for (const stop of view.spacing < 6 ? [] : trace.stops)
    paintDot(pen, view.points.get(stop), radius, trace.colour);
  for (const stop of trace.named) paintDot(pen, view.points.get(stop), 6, trace.colour);
}
