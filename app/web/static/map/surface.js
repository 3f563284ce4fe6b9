// The surface that is painted on. Leaflet moves it, zooms it and puts tiles under it.

import { byId, h } from "../dom.js";
import * as L from "../leaflet/leaflet-src.esm.js";
import { apart } from "./geometry.js";
import { layOut } from "./layout.js";
import { paint } from "./paint.js";
import { thingAt } from "./picking.js";
import { View } from "./view.js";

// A picture that takes longer to paint is only shifted and stretched while the map moves.
const QUICK_MILLISECONDS = 12;
const MANY_PLACES = 500;
const REST_MILLISECONDS = 120;

const element = byId("map");
export const map = L.map(element, {
  attributionControl: false,
  zoomControl: false,
  // The canvas is painted anew for each step, which keeps bands and names sharp.
  zoomAnimation: false,
  zoomSnap: 0,
  wheelDebounceTime: 10,
  wheelPxPerZoomLevel: 110,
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

let layout, scene, view, frame, resting;
let isSlow = false;
// Until the user moves the map, it keeps the network in sight whatever its size.
let untouched = true;
let onlyRevealed = false;

export function setNetwork(network) {
  layout = layOut(network, (place) => map.project(place, 0));
  const points = [...network.stops.values()].map((stop) => layout.places.get(stop));
  const { x: width, y: height } = L.bounds(points).getSize();
  layout.spacing = typicalSpacing(network, points);
  layout.area = Math.max(width * height, Math.max(width, height) ** 2 / 4);
  layout.hasBackdrop = Boolean(tileUrl) && layout.kind === "geographic";
  for (const layer of backdrop) layer.remove();
  scene = view = null;
  untouched = true;
  return layout;
}

/** A typical edge's length; but less where edges are long and pass many other stops. */
function typicalSpacing({ edges }, points) {
  const median = (values) => values.sort((a, b) => a - b)[values.length >> 1];
  const sample = points.filter((_, index) => index % Math.ceil(points.length / 200) === 0);
  const gaps = sample.map((point) =>
    points.reduce((least, other) => Math.min(least, apart(point, other) || Infinity), Infinity),
  );
  const lengths = edges.map(({ from, to }) => apart(layout.places.get(from), layout.places.get(to)));
  return Math.min(median(lengths), 1.3 * median(gaps));
}

export function setScene(next) {
  const refits = untouched && (!scene || !next.origins.size !== !scene.origins.size);
  scene = next;
  if (refits) showMainPart();
  repaint();
}

function boundsOf(places) {
  const points = places.flatMap((place) => layout.rings.get(place)?.flat() ?? layout.places.get(place) ?? []);
  const { min, max } = L.bounds(points.length ? points : [...layout.places.values()]);
  return L.latLngBounds(map.unproject(min, 0), map.unproject(max, 0));
}

/** The tools lie over the map's top, and `covered` pixels of its foot may be hidden. */
const margins = (covered = 0) => ({
  paddingTopLeft: [44, byId("map-tools").offsetHeight + 22],
  paddingBottomRight: [44, Math.min(covered, element.clientHeight / 2) + 22],
  animate: false,
});

/** Without a city's farthest stops, as one long railway would shrink all the rest. */
function bulkOf(places) {
  const cut = places.length > MANY_PLACES ? Math.floor(places.length / 100) : 0;
  const sorted = (some, axis) =>
    some.toSorted((a, b) => layout.places.get(a)[axis] - layout.places.get(b)[axis]);
  return ["x", "y"].reduce((some, axis) => sorted(some, axis).slice(cut, some.length - cut), places);
}

export function showAll() {
  map.fitBounds(boundsOf([...layout.places.keys()]), margins());
}

/** Zones may cover only part of a network. Where they are coloured, that part is the main one. */
function showMainPart() {
  untouched = true;
  if (!scene || !element.clientWidth) return;
  map.invalidateSize({ pan: false });
  const places = scene.origins.size ? [...scene.origins.keys()] : bulkOf([...layout.places.keys()]);
  map.fitBounds(boundsOf(places), margins());
  untouched = true;
  // Only now, so that no tile is fetched for the place that was shown before.
  if (layout.kind === "geographic") for (const layer of backdrop) layer.addTo(map);
}

/** Brings stops or a zone into sight, and close enough to tell them apart. A lone stop goes to the middle. */
export function reveal(places) {
  if (!places.length) return;
  const wasWhole = untouched || onlyRevealed;
  const bounds = boundsOf(places);
  const spacing = layout.spacing * 2 ** map.getZoom();
  const closeEnough = map.getZoom() + Math.max(0, Math.log2(45 / (spacing || 45)));
  const covered = Math.max(0, byId("card").offsetHeight - byId("legend").offsetHeight);
  const inSight = L.latLngBounds(
    [[0, 40], map.getSize().subtract([0, covered])].map((corner) => map.containerPointToLatLng(corner)),
  );
  if (bounds.getNorthWest().equals(bounds.getSouthEast()))
    map.setView(bounds.getCenter(), closeEnough, { animate: false });
  else if (closeEnough > map.getZoom() + 0.5 || !inSight.contains(bounds))
    map.fitBounds(bounds, { ...margins(covered), maxZoom: closeEnough });
  onlyRevealed = wasWhole;
}

/** Back to the whole network, unless the user has moved the map. */
export const unreveal = () => onlyRevealed && showMainPart();

const viewNow = () => new View(layout, map.getZoom(), map.getPixelBounds().min, map.getSize());

/** Where a name could not be read. */
function underControls() {
  const { left, top } = element.getBoundingClientRect();
  return [...byId("map-area").querySelectorAll(".switch, .finding, .zoom, .leaflet-control")]
    .map((control) => control.getBoundingClientRect())
    .map(({ x, y, width, height }) => ({ x: x - left, y: y - top, width, height }));
}

function repaint() {
  clearTimeout(resting);
  resting = null;
  frame ??= requestAnimationFrame(() => {
    frame = null;
    if (!scene || !element.clientWidth) return;
    const started = performance.now();
    view = Object.assign(viewNow(), { covered: underControls() });
    const { width, height } = view;
    const [across, down] = [width, height].map((pixels) => Math.round(pixels * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down)
      Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    paint(pen, scene, view);
    isSlow = performance.now() - started > QUICK_MILLISECONDS;
    element.ariaBusy = false;
  });
  element.ariaBusy = true;
}

function keepUp() {
  if (!isSlow || !view || frame) return repaint();
  const growth = 2 ** (map.getZoom() - view.zoom);
  L.DomUtil.setTransform(canvas, view.corner.multiplyBy(growth).subtract(map.getPixelOrigin()), growth);
  element.ariaBusy = true;
  clearTimeout(resting);
  resting = setTimeout(repaint, REST_MILLISECONDS);
}

/** What is under a point of the map, as a selection. */
export function pick(point, stopsOnly) {
  if (!scene || !element.clientWidth) return null;
  return thingAt(point, scene, !view || frame || resting ? viewNow() : view, stopsOnly);
}

map.on("move zoom viewreset", () => {
  untouched = onlyRevealed = false;
  keepUp();
});

const resizing = new ResizeObserver(() => {
  if (untouched) showMainPart();
  else if (element.clientWidth) map.invalidateSize();
  repaint();
});
for (const watched of [element, byId("map-tools")]) resizing.observe(watched);
