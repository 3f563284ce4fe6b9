// What the map shows, worked out from the state once, and not for each frame.

import { KINDS, changesShown } from "../changes.js";
import { sectionsAlong, serviceIn } from "../network.js";
import { hasPlan, mappedPlan, planBefore } from "../plans.js";
import { state } from "../store.js";
import { originsOf } from "../travel.js";
import { bundle, strandWidth } from "./bundles.js";
import { DRAWN, INK, lineColour } from "./colours.js";
import { layerShown } from "./layers.js";
import { loadsOf } from "./loads.js";

const FEW_ZONES = 60;
const FAINT = { colour: "#1c283340", width: 1.3, level: 0 };

/** All but what is selected, which changes more often. */
export function buildScene(layout) {
  const { network, period } = state;
  const [layer, plan] = [layerShown(), mappedPlan()];
  const figures = network.figuresOf(plan, period);
  const colours = ["Who gains", "Travel time"].includes(layer) && plan.travel;
  const asGains = layer === "Who gains" && plan !== planBefore();
  const strands = layer === "Changes" ? changedLines() : layer === "Loads" ? [] : plan.lines.map(strandOf);
  const running = strands.filter(Boolean);
  return {
    network,
    layer,
    plan,
    asGains,
    planned: hasPlan(plan),
    figures,
    loads: layer === "Loads" && loadsOf(plan, figures, network),
    origins: colours ? originsOf(plan, asGains) : new Map(),
    bundles: bundle(colours ? asOne(running) : running, layout),
  };
}

function strandOf(line) {
  const service = serviceIn(line.services, state.period);
  if (!service) return null;
  const width = strandWidth(service.frequency);
  return { line, legs: state.network.legs(line), colour: lineColour(line), width, level: width };
}

/** Over coloured zones, the lines only show where the network runs. */
const asOne = (strands) => [{ ...FAINT, legs: strands.flatMap(({ legs }) => legs) }];

const streetsOf = (line) => new Set(state.network.run(line).map(({ street }) => street));

function changedLines() {
  return [...changesShown().values()].flatMap(({ kind, line, was }) => {
    const [strand, { colour, dashed }] = [strandOf(line) ?? (was && strandOf(was)), KINDS.get(kind)];
    if (!strand) return [];
    const thin = kind === "same" || dashed;
    const own = { ...strand, colour, dashed, level: kind === "same" ? 0 : 1, width: thin ? 2.4 : 4.2 };
    if (kind !== "rerouted") return own;
    const legs = state.network.legs(was);
    return [own, { ...own, legs, except: streetsOf(line), dashed: true, width: 2.4, unlabelled: true }];
  });
}

/** The line, section, stop or zone that stands out: its sections, its stops, and the stops that must be named. */
export function traced({ plan }) {
  const { network, selection, drawing } = state;
  const trace = (legs, named, before) => {
    const sections = legs.flatMap(sectionsAlong);
    const kept = new Set(sections.map(({ street }) => street));
    const givenUp = [...(before ? streetsOf(before) : [])].filter((street) => !kept.has(street));
    return { colour: INK, sections, stops: new Set([...legs.flat(), ...named]), named, givenUp };
  };
  if (drawing)
    return { ...trace([drawing.stops, drawing.back ?? []], drawing.picked, drawing.line), colour: DRAWN };
  const { line, section, stop, zone } = selection ?? {};
  if (line) {
    // The plan may have changed since, and have another route under this id.
    const legs = network.legs(plan.lines.find(({ id }) => id === line.id) ?? line);
    const ends = [legs[0][0], legs[0].at(-1)].filter(Boolean);
    return { ...trace(legs, ends, changesShown().get(line.id)?.was), colour: lineColour(line), alone: true };
  }
  if (zone) return { ...trace([], []), zone, stops: new Set(zone.walks.keys()) };
  return { ...trace([], section ? [section.from, section.to] : stop ? [stop] : []), outlined: section };
}

/**
 * {place, lines} for each name. Where there is room for only some, those of the trace, of lines' ends and of junctions
 * come first.
 */
export function labelsOf({ network, plan, bundles, origins }, trace) {
  const zones =
    trace.alone || state.drawing
      ? []
      : [...origins.keys()].filter((place) => place.walks && place.name !== place.id);
  const first = [...trace.named, ...zones].map((place) => ({ place, lines: [] }));
  // A town's zones say where one is. A city's are too small for their names until one zooms in.
  if (zones.length && zones.length <= FEW_ZONES) return first;
  const labels = new Map(
    [...network.stops.values()].map((place) => [
      place,
      { place, lines: [], weight: Math.abs(place.neighbours.size - 2) },
    ]),
  );
  const raise = (stop, more) => stop && (labels.get(stop).weight += more);
  for (const { stops } of plan.lines)
    for (const id of [stops[0], stops.at(-1)]) raise(network.stops.get(id), 1.5);
  for (const {
    line,
    legs: [out],
    colour,
    unlabelled,
    level,
  } of trace.alone ? [] : bundles.strands) {
    if (!line || unlabelled || !level) continue;
    for (const end of new Set([out[0], out.at(-1)])) labels.get(end)?.lines.push({ id: line.id, colour });
  }
  for (const stop of trace.stops) raise(stop, 1e4);
  for (const stop of trace.named) raise(stop, 1e8);
  const stops = [...labels.values()].sort((a, b) => b.weight - a.weight);
  return [...first.slice(trace.named.length), ...stops];
}
