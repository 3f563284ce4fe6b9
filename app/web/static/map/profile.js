// A line's passengers from stop to stop, against its places.

import { h } from "../dom.js";
import { sectionName, sectionsAlong } from "../network.js";
import { state } from "../store.js";
import { isShort, number } from "../words.js";
import { lineColour } from "./colours.js";

/** A list for each leg, of {section, load, boardings}. With fixed loads, lines share a section's load by their places. */
export function profileOf(line, service, figures) {
  let passed = 0;
  const legs = state.network
    .legs(line)
    .map(sectionsAlong)
    .filter((leg) => leg.length);
  return legs.map((leg) =>
    leg.map((section) => {
      if (service.profile) return { ...service.profile[passed++], section };
      const { load = 0, supply } = figures.get(section) ?? {};
      return { section, load: supply ? (load * service.places_per_hour) / supply : 0 };
    }),
  );
}

export function profileCharts(line, service, legs) {
  const places = service.places_per_hour;
  const top = Math.max(places, ...legs.flat().map(({ load }) => load));
  const height = (value) => `${(100 * value) / top}%`;
  const bar = ({ section, load, boardings }) => {
    const boarding = boardings == null ? "" : `; ${number(boardings, 0)} board at ${section.from.name}`;
    return h(
      isShort(places / load) ? "span.overfull" : "span",
      { title: `${sectionName(section)}: ${number(load, 0)} passengers an hour${boarding}` },
      h("span", { style: { height: height(load), backgroundColor: lineColour(line) } }),
    );
  };
  const chart = (leg) => {
    const peak = leg.reduce((most, pass) => (pass.load > most.load ? pass : most));
    const [first, last] = [leg[0].section.from.name, leg.at(-1).section.to.name];
    const said =
      peak.load > 0 ? `Most: ${number(peak.load, 0)}, after ${peak.section.from.name}` : "No one rides";
    return h(
      "figure",
      h(
        "div.bars",
        { role: "img", "aria-label": `Load from ${first} to ${last}` },
        leg.map(bar),
        h("small.places", { style: { bottom: height(places) } }, `${number(places, 0)} places an hour`),
      ),
      h("figcaption", h("span", first), h("span", `→ ${last}`), h("strong", said)),
    );
  };
  return h("div.profile", legs.map(chart));
}
