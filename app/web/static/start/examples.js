// The examples to start from.

import * as api from "../api.js";
import { byId, fill, h, svg } from "../dom.js";
import { CRS, bounds, latLng } from "../leaflet/leaflet-src.esm.js";
import { lineColour } from "../map/colours.js";
import { layOut } from "../map/layout.js";
import { Network } from "../network.js";

const SKETCH_ZOOM = 11;

let shown = false;

export async function showExamples() {
  if (shown) return;
  fill(byId("examples"), h("p.quiet", "Loading…"));
  try {
    const [first, ...others] = await api.examples();
    fill(
      byId("examples"),
      featured(first),
      h("h3", "One question at a time"),
      h("ul.examples", others.map(entry)),
    );
    shown = true;
  } catch (error) {
    fill(byId("examples"), h("p.notice.fault", error.message));
  }
}

const addressOf = (id) => `#${new URLSearchParams({ example: id })}`;

const entry = ({ id, title, question }) =>
  h("li", h("a", { href: addressOf(id) }, h("strong", title), h("span", question)));

/** One click opens it and solves it. */
const featured = ({ id, title, question, problem }) =>
  h(
    "a.featured",
    { href: `${addressOf(id)}&solve` },
    sketch(problem),
    h("span", h("strong", title), h("span", question), h("span.go", "Solve it now →")),
  );

/** Its zones and candidate lines. */
function sketch(problem) {
  const network = new Network(problem);
  const { places, bends, rings } = layOut(network, (place) =>
    CRS.EPSG3857.latLngToPoint(latLng(place), SKETCH_ZOOM),
  );
  const outlines = [...rings.values()].flat();
  const { min, max } = bounds([...places.values(), ...outlines.flat()]);
  const listed = (points) => points.map(({ x, y }) => `${x},${y}`).join(" ");
  const course = (section) => [
    places.get(section.from),
    ...(bends.get(section) ?? []),
    places.get(section.to),
  ];
  return svg(
    "svg",
    { viewBox: `${min.x} ${min.y} ${max.x - min.x} ${max.y - min.y}`, "aria-hidden": true },
    outlines.map((ring) => svg("polygon", { points: listed(ring) })),
    problem.lines.map((line) =>
      svg("polyline", { points: listed(network.run(line).flatMap(course)), stroke: lineColour(line) }),
    ),
  );
}
