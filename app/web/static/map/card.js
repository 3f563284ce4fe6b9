// The facts of the selected line, section, stop or zone.

import { changesShown } from "../changes.js";
import { button, byId, fill, h } from "../dom.js";
import { lineActions, vehicleSteppers } from "../edit/controls.js";
import { canEdit } from "../edit/edits.js";
import { opposite, sectionName, serviceIn } from "../network.js";
import { lacksPassengers, nameOfBefore, planBefore } from "../plans.js";
import { state, update } from "../store.js";
import { originsOf } from "../travel.js";
import { minutes, minutesChange, number, reserve, vehiclesByType, vehiclesOf } from "../words.js";
import { INK } from "./colours.js";
import { hasGains } from "./layers.js";
import { badge, changeTag, diamond, full, swatch } from "./marks.js";
import { profileCharts, profileOf } from "./profile.js";

export function drawCard(scene) {
  const { selection, drawing } = state;
  if (!selection || drawing) return fill(byId("card"));
  const { line, section, stop, zone } = selection;
  const close = button(".close", "×", () => update({ selection: null }), {
    "aria-label": "Clear the selection",
    "data-key": "close",
  });
  const content = line
    ? lineFacts(line, scene)
    : section
      ? sectionFacts(section, scene)
      : placeFacts(stop ?? zone, scene);
  fill(byId("card"), content, close);
}

const facts = (...pairs) =>
  h(
    "dl",
    pairs.filter(Boolean).map(([name, ...value]) => h("div", h("dt", name), h("dd", value))),
  );

function lineFacts(selected, { plan, figures }) {
  const { network, period } = state;
  const planned = plan.lines.find(({ id }) => id === selected.id);
  const line = planned ?? selected;
  const service = planned && serviceIn(planned.services, period);
  const isBefore = plan === planBefore();
  const editable = canEdit() && !isBefore;
  const { kind, was } = (!isBefore && changesShown().get(line.id)) || {};
  const earlier = kind !== "same" && was && serviceIn(was.services, period);
  const profile = service && !lacksPassengers() && profileOf(line, service, figures);
  const heaviest = profile && Math.max(...profile.flat().map(({ load }) => load));
  return [
    h(
      "header",
      h("h2", badge(line), h("span", network.nameOf(line))),
      kind && changeTag({ kind, line, was }),
      kind === "rerouted" && h("span.tag", swatch({ colour: INK, dashed: true }), "its old way"),
      editable && h("div.actions", lineActions(line)),
    ),
    facts(
      ...(editable ? vehicleSteppers(line) : [service && ["Vehicles", vehiclesByType(service)]]),
      service && ["Every", minutes(service.headway_minutes)],
      earlier && [
        nameOfBefore(),
        `${number(vehiclesOf(earlier))}, every ${minutes(earlier.headway_minutes)}`,
      ],
      service && ["Cycle", minutes(service.cycle_minutes)],
      service?.idle_minutes > 0.05 && ["Idle", minutes(service.idle_minutes)],
      service?.boardings != null && ["Boardings", `${number(service.boardings, 0)} an hour`],
      service && !profile && ["Places an hour", number(service.places_per_hour, 0)],
      profile && ["At its fullest", full(heaviest / service.places_per_hour)],
      !profile && ["Stops", line.stops.length],
    ),
    profile && profileCharts(line, service, profile),
    profile &&
      !service.profile &&
      h("small", "With fixed loads, each line takes a section's load in proportion to its places."),
    !service && !state.evaluating && h("p.quiet", `It does not run in this ${planned ? "period" : "plan"}.`),
  ];
}

function sectionFacts(section, { plan, figures, planned }) {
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
      planned && ["Lines", linesThat(plan, (line) => state.network.run(line).includes(section))],
    ),
  ];
}

function placeFacts(place, { plan, planned }) {
  const origin = plan.travel && originsOf(plan).get(place);
  const compares = origin && hasGains() && plan !== planBefore();
  const stops = new Set(place.walks?.keys() ?? [place]);
  const calls = (line) =>
    state.network
      .legs(line)
      .flat()
      .some((stop) => stops.has(stop));
  return [
    h("h2", place.name),
    facts(
      [place.walks ? "Zone id" : "Stop id", place.id],
      origin && ["Trips from here", number(origin.trips, 0)],
      origin && ["Travel time", origin.minutes == null ? "no way" : minutes(origin.minutes)],
      origin?.stranded > 0 && ["With no way", number(origin.stranded)],
      compares && ["Today", minutes(origin.today)],
      compares && ["Change", minutesChange(origin.change)],
      planned && [place.walks ? "Lines within a walk" : "Lines", linesThat(plan, calls)],
    ),
  ];
}

function linesThat(plan, passes) {
  const running = plan.lines.filter((line) => serviceIn(line.services, state.period));
  const chip = (line) =>
    button(".plain", badge(line), () => update({ selection: { line, reveal: true } }), {
      "aria-label": `Line ${line.id}`,
      "data-key": "close",
    });
  const chips = running.filter(passes).map(chip);
  return chips.length ? h("span.actions", chips) : "none";
}
