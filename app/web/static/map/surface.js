// The surface that is painted on. Leaflet moves it, zooms it and puts tiles under it.

import { byId, h } from "../dom.js";
import * as L from "../leaflet/leaflet-src.esm.js";
import { opposite } from "../network.js";
import { layOut } from "./layout.js";
import { paint, widestBand } from "./paint.js";

const MARGINS = { paddingTopLeft: [60, 64], paddingBottomRight: [60, 36] };

const element = byId("map");
export const map = L.map(element, {
  attributionControl: false,
  zoomControl: false,
  // The canvas is painted anew for each step, which keeps bands and names sharp.
  zoomAnimation: false,
  zoomSnap: 0,
  wheelDebounceTime: 10,
  doubleClickZoom: false,
  boxZoom: false,
  trackResize: false,
  maxZoom: 20,
}).setView([0, 0], 10);

const canvas = map.getPane("overlayPane").appendChild(document.createElement("canvas"));
const { tileUrl, tileCredit } = element.dataset;
// Leaflet's own attribution would take the credit for markup.
const credit = Object.assign(L.control({ position: "bottomright" }), {
  onAdd: () => h("small.credit", tileCredit),
});
const backdrop = [
  ...(tileUrl ? [L.tileLayer(tileUrl, { maxNativeZoom: 18, maxZoom: 20, opacity: 0.55 }), credit] : []),
  L.control.scale({ imperial: false, position: "bottomright" }),
];

let layout, scene, view;
let frame = null;
// Until the user moves the map, it keeps the whole network in sight whatever its size.
let untouched = true;

/** Gives the layout's kind and how many places were guessed. */
export function setNetwork(network) {
  layout = layOut(network);
  layout.world = new Map([...layout.places].map(([stop, place]) => [stop, map.project(place, 0)]));
  layout.spacing = typicalSpacing(network, layout.world);
  for (const layer of backdrop) layer.remove();
  showAll();
  return layout;
}

/** A typical edge's length; but less where edges are long and pass many other stops. */
function typicalSpacing({ edges }, world) {
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  const points = [...world.values()];
  const sample = points.filter((_, index) => index % Math.ceil(points.length / 200) === 0);
  const gaps = sample.map((point) =>
    points.reduce((least, other) => Math.min(least, point.distanceTo(other) || Infinity), Infinity),
  );
  return Math.min(
    median(edges.map(({ from, to }) => world.get(from).distanceTo(world.get(to)))),
    1.3 * median(gaps),
  );
}

export function setScene(next) {
  scene = next;
  repaint();
}

const spacing = () => layout.spacing * 2 ** map.getZoom();

const boundsOf = (stops) => L.latLngBounds(stops.map((stop) => layout.places.get(stop)));

export function showAll() {
  untouched = true;
  if (!layout || !element.clientWidth) return;
  map.invalidateSize({ pan: false });
  map.fitBounds(boundsOf([...layout.places.keys()]), { ...MARGINS, animate: false });
  untouched = true;
  // Only now, so that no tile is fetched for the place that was shown before.
  if (layout.kind === "geographic") for (const layer of backdrop) layer.addTo(map);
}

/** Brings stops into sight, and close enough to tell them apart. A lone stop goes to the middle. */
export function reveal(stops) {
  if (!stops.length) return;
  const bounds = boundsOf(stops);
  const closeEnough = map.getZoom() + Math.max(0, Math.log2(45 / (spacing() || 45)));
  if (stops.length === 1) map.setView(bounds.getCenter(), closeEnough, { animate: false });
  else if (closeEnough > map.getZoom() || !map.getBounds().contains(bounds)) {
    map.fitBounds(bounds, { ...MARGINS, maxZoom: closeEnough, animate: false });
  }
}

function repaint() {
  frame ??= requestAnimationFrame(() => {
    frame = null;
    if (!scene || !element.clientWidth) return;
    const { x: width, y: height } = map.getSize();
    const [corner, scale] = [map.getPixelBounds().min, 2 ** map.getZoom()];
    const points = new Map(
      [...layout.world].map(([stop, { x, y }]) => [
        stop,
        L.point(x * scale - corner.x, y * scale - corner.y),
      ]),
    );
    view = { width, height, points, spacing: spacing() };
    const [across, down] = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down)
      Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    paint(pen, scene, view);
  });
}

/** The stop or section under a point, as a selection. */
export function thingAt(point, stopsOnly) {
  if (!view || frame) return null;
  const { points } = view;
  const reach = stopsOnly ? 24 : Math.min(10, Math.max(4, view.spacing / 5));
  const stop = nearest(points.keys(), (one) => point.distanceTo(points.get(one)), reach);
  if (stop || stopsOnly) return stop && { stop };
  const ends = ({ from, to }) => [points.get(from), points.get(to)];
  const sections = scene.bands.map((band) => band.section);
  const section = nearest(
    sections,
    (one) => L.LineUtil.pointToSegmentDistance(point, ...ends(one)),
    widestBand(view.spacing) + 2,
  );
  if (!section) return null;
  // Of a street's two directions, the tighter is the one that a planner asks about.
  const tightness = (one) => scene.figures.get(one)?.reserve ?? Infinity;
  const loadOf = (one) => scene.figures.get(one)?.load ?? 0;
  return {
    section: [section, opposite(section) ?? section].sort(
      (a, b) => tightness(a) - tightness(b) || loadOf(b) - loadOf(a),
    )[0],
  };
}

function nearest(things, distanceOf, within) {
  let best = null;
  for (const thing of things) {
    const distance = distanceOf(thing);
    if (distance < within) [best, within] = [thing, distance];
  }
  return best;
}

map.on("move zoom viewreset", () => {
  untouched = false;
  repaint();
});

new ResizeObserver(() => {
  if (untouched) showAll();
  else if (element.clientWidth) map.invalidateSize();
  repaint();
}).observe(element);
