// Says what the map's widths, colours and marks mean.

import { KINDS, byKind, changesShown } from "../changes.js";
import { byId, fill, h } from "../dom.js";
import { lacksPassengers } from "../plans.js";
import { timeSteps } from "../travel.js";
import { RESERVE_MEANS, count, number } from "../words.js";
import { strandWidth } from "./bundles.js";
import { GAINS, NEUTRAL, NO_WAY, RESERVES } from "./colours.js";
import { diamond, kindTag, swatch } from "./marks.js";

const HEADWAYS = [5, 10, 20, 60];

export function drawLegend(scene, { kind, guessed }) {
  const remarks = [
    kind === "schematic" && "There are no coordinates, so stops are laid out by running times.",
    guessed > 0 && `${count(guessed, "stop")} without coordinates: placed by the neighbours.`,
  ].filter(Boolean);
  const explain = { Lines: lines, Changes: changes, Loads: loads }[scene.layer] ?? travel;
  fill(byId("legend"), explain(scene), remarks.length > 0 && h("p.quiet", remarks.join(" ")));
}

function lines() {
  const stroke = (headway) =>
    h("span.swatch.stroke-width", { style: { height: `${strandWidth(60 / headway)}px` } });
  return [
    h(
      "p",
      h("strong", "Wider is more frequent"),
      HEADWAYS.map((headway) => h("span", stroke(headway), `${headway} min`)),
    ),
    h("p.quiet", "Choose a line to see its load and to change it."),
  ];
}

function changes() {
  const kinds = byKind(changesShown()).map(([kind]) => kind);
  const givenUp = { ...KINDS.get("rerouted"), dashed: true };
  return h(
    "p",
    kinds.map((kind) => [
      kindTag(kind),
      kind === "rerouted" && h("span.tag", swatch(givenUp), "its old way"),
    ]),
  );
}

function travel({ plan, origins, asGains }) {
  const steps = asGains ? GAINS : timeSteps(plan.travel);
  const cell = ({ colour, label }) => h("span", { style: { borderColor: colour } }, label);
  const isCutOff = [...origins.values()].some(({ minutes }) => minutes == null);
  return [
    h(
      "p",
      h("strong", asGains ? "Change in travel time, min" : "Travel time, min"),
      h("span.quiet", "of the average trip that begins there"),
      isCutOff && h("span", swatch({ colour: NO_WAY }), "cut off"),
    ),
    h("p.ramp", h("em", "quicker"), steps.map(cell), h("em", "slower")),
  ];
}

function limitingText({ limiting, mostlyLimiting }) {
  if (mostlyLimiting) return `${number(limiting)} limiting: zoom in for the marks`;
  return limiting ? count(limiting, "limiting section") : "none is limiting in this period";
}

function loads({ planned, plan, loads: shown }) {
  const what = lacksPassengers() ? "stand-in passengers" : "passengers";
  return [
    planned &&
      h(
        "p",
        h("strong", { title: RESERVE_MEANS }, "Reserve"),
        RESERVES.map((step) => h("span", swatch(step), step.label)),
        h("span.quiet", plan.travel ? "on the fullest line" : "places for each passenger"),
      ),
    h(
      "p",
      shown.mostLoad > 0 && [
        h("strong", "Load"),
        h("span", h("span.wedge"), `up to ${number(shown.mostLoad, 0)} ${what} an hour, each way`),
      ],
      planned && h("span", swatch({ colour: NEUTRAL }), "none"),
      planned &&
        h("span", { title: "Sections within 1% of the plan's reserve" }, diamond(), limitingText(shown)),
    ),
  ];
}
