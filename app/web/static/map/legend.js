// Says what the map's widths, colours and marks mean.

import { byId, fill, h } from "../dom.js";
import { RESERVE_MEANS, count, number } from "../words.js";
import { NEUTRAL, RESERVES } from "./colours.js";

export const diamond = () => h("span.diamond", { role: "img", "aria-label": "limiting", title: "Limiting" });

export const swatch = ({ colour, striped }) =>
  h(striped ? "span.swatch.striped" : "span.swatch", { style: { backgroundColor: colour } });

function limitingText({ limiting, mostlyLimiting }) {
  if (mostlyLimiting) return `${number(limiting)} limiting: zoom in for the marks`;
  return limiting ? count(limiting, "limiting section") : "none is limiting in this period";
}

export function drawLegend(scene, { kind, guessed }) {
  const { planned, mostLoad } = scene;
  const remarks = [
    kind === "schematic" && "There are no coordinates, so stops are laid out by running times.",
    guessed > 0 && `${count(guessed, "stop")} without coordinates: placed by the neighbours.`,
  ].filter(Boolean);
  fill(
    byId("legend"),
    planned &&
      h(
        "p",
        h("strong", { title: RESERVE_MEANS }, "Reserve"),
        RESERVES.map((step) => h("span", swatch(step), step.label)),
        h("span.quiet", "places for each passenger"),
      ),
    h(
      "p",
      mostLoad > 0 && [
        h("strong", "Load"),
        h("span", h("span.wedge"), `up to ${number(mostLoad, 0)} passengers an hour, each way`),
      ],
      planned && h("span", swatch({ colour: NEUTRAL }), "none"),
      planned &&
        h("span", { title: "Sections within 1% of the plan's reserve" }, diamond(), limitingText(scene)),
    ),
    remarks.length > 0 && h("p.quiet", remarks.join(" ")),
  );
}
