// The colours of reserves and of lines.

import { h } from "../dom.js";

export const INK = "#1c2833";
export const PAPER = "#f7f8f6";
export const NEUTRAL = "#a9b4bd";
export const LIMITING = "#ffc247";
export const DRAWN = "#c2187a";

/** Each step is lighter than the one before, so their order shows without colour vision. The first is striped too. */
export const RESERVES = [
  { under: 1, label: "under 1", colour: "#7d0f22", striped: true },
  { under: 1.1, label: "1–1.1", colour: "#285f9c" },
  { under: 1.3, label: "1.1–1.3", colour: "#3293b0" },
  { under: 2, label: "1.3–2", colour: "#6dbfb0" },
  { under: Infinity, label: "2 and up", colour: "#a9d6a0" },
];

export const reserveStep = (reserve) =>
  reserve == null ? null : RESERVES.find(({ under }) => reserve < under - 1e-9);

const LINES = [
  "#c0392b",
  "#1f6fb2",
  "#1e7d4f",
  "#8e44ad",
  "#b85c00",
  "#00787f",
  "#a83271",
  "#5b6b14",
  "#4a52b8",
  "#7a5230",
];

/** The operator's colour where the feed gave one. Otherwise the id decides, so a line keeps its colour from plan to plan. */
export function lineColour({ id, meta }) {
  if (/^#[0-9a-f]{6}$/i.test(meta?.color) && lightness(meta.color) < 0.9) return String(meta.color);
  return LINES[
    [...id].reduce((hash, letter) => (hash * 33 + letter.codePointAt(0)) % 9973, 0) % LINES.length
  ];
}

function lightness(colour) {
  const [red, green, blue] = [1, 3, 5].map((at) => (parseInt(colour.slice(at, at + 2), 16) / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function badge(line) {
  const background = lineColour(line);
  return h(
    "span.badge",
    { title: line.id, style: { background, color: lightness(background) > 0.19 ? "#000" : "#fff" } },
    line.id,
  );
}
