// The map's signs, for use in text and tables.

import { KINDS } from "../changes.js";
import { h } from "../dom.js";
import { fullness, isShort } from "../words.js";
import { lineColour, textOn } from "./colours.js";

export const diamond = () => h("span.diamond", { role: "img", "aria-label": "limiting", title: "Limiting" });

export const swatch = ({ colour, striped, dashed }) =>
  h(striped || dashed ? "span.swatch.striped" : "span.swatch", { style: { backgroundColor: colour } });

export function badge(line) {
  const background = lineColour(line);
  return h("span.badge", { title: line.id, style: { background, color: textOn(background) } }, line.id);
}

export const kindTag = (kind, text = KINDS.get(kind).label) => h("span.tag", swatch(KINDS.get(kind)), text);

/** A new route may have another id than the line that it replaces. */
export const changeTag = ({ kind, line, was }) =>
  kindTag(kind, kind === "rerouted" && was.id !== line.id ? `Line ${was.id}, rerouted` : undefined);

/** How full a line is, in red where it is overfull. */
export const full = (share) => h(isShort(1 / share) ? "span.bad" : "span", fullness(share));
