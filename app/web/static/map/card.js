// The facts of the selected line, section or stop.

import { button, byId, fill, h } from "../dom.js";
import { opposite, sectionName, serviceIn } from "../network.js";
import { mappedPlan, state, update } from "../store.js";
import { count, minutes, number, reserve, vehiclesByType } from "../words.js";
import { badge } from "./colours.js";
import { diamond } from "./legend.js";

export function drawCard(scene) {
  const { selection, drawing } = state;
  if (!selection || drawing) return fill(byId("card"));
  const { line, section, stop } = selection;
  const close = button(".close", "×", () => update({ selection: null }), {
    "aria-label": "Clear the selection",
    "data-key": "close",
  });
  fill(
    byId("card"),
    line ? lineFacts(line) : section ? sectionFacts(section, scene) : stopFacts(stop, scene),
    close,
  );
}

const facts = (...pairs) =>
  h(
    "dl",
    pairs.filter(Boolean).map(([name, value]) => h("div", h("dt", name), h("dd", value))),
  );

function lineFacts(selected) {
  const { network, period } = state;
  const planned = mappedPlan().lines.find(({ id }) => id === selected.id);
  const line = planned ?? selected;
  const service = planned && serviceIn(planned.services, period);
  return [
    h("h2", badge(line), network.nameOf(line)),
    service
      ? facts(
          ["Every", minutes(service.headway_minutes)],
          ["Vehicles", vehiclesByType(service)],
          ["Cycle", minutes(service.cycle_minutes)],
          service.idle_minutes > 0.05 && ["Idle", minutes(service.idle_minutes)],
          ["Places an hour", number(service.places_per_hour, 0)],
          ["Stops", line.stops.length],
        )
      : h(
          "p.quiet",
          `${count(line.stops.length, "stop")}. It does not run in this ${planned ? "period" : "plan"}.`,
        ),
  ];
}

function sectionFacts(section, { figures, planned }) {
  const own = figures.get(section);
  const back = opposite(section);
  return [
    h(
      "h2",
      planned && own?.limiting && diamond(),
      sectionName(section),
      back &&
        button(".link", "Other direction", () => update({ selection: { section: back } }), {
          "data-key": "back",
        }),
    ),
    facts(
      ["Passengers an hour", number(own?.load ?? 0, 0)],
      planned && ["Places", number(own?.supply ?? 0, 0)],
      planned && ["Reserve", reserve(own?.reserve)],
      planned && ["Vehicles an hour", number(own?.frequency ?? 0)],
      ["Takes", minutes(section.minutes)],
      planned && ["Lines", linesThat((line) => state.network.run(line).includes(section))],
    ),
  ];
}

const stopFacts = (stop, { planned }) => [
  h("h2", stop.name),
  facts(
    ["Stop id", stop.id],
    planned && ["Lines", linesThat((line) => state.network.legs(line).flat().includes(stop))],
  ),
];

function linesThat(passes) {
  const running = mappedPlan().lines.filter((line) => serviceIn(line.services, state.period));
  const chip = (line) =>
    button(".plain", badge(line), () => update({ selection: { line, reveal: true } }), {
      "aria-label": `Line ${line.id}`,
      "data-key": "close",
    });
  const chips = running.filter(passes).map(chip);
  return chips.length ? h("span.actions", chips) : "none";
}

/** A few words on what is under the pointer; for a street, on both its directions. */
export function tipFor({ stop, section }, { figures, planned }) {
  if (stop) return h("strong", stop.name);
  return [section, opposite(section)].filter(Boolean).map((one) => {
    const own = figures.get(one);
    return h(
      "p",
      h("strong", sectionName(one)),
      `${number(own?.load ?? 0, 0)} passengers an hour`,
      planned && own?.reserve != null && `, reserve ${reserve(own.reserve)}`,
    );
  });
}
