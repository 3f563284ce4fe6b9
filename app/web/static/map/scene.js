// What the map shows, worked out from the state once, and not for each frame.

import { opposite, sectionsAlong } from "../network.js";
import { mappedPlan, state } from "../store.js";
import { DRAWN, INK, NEUTRAL, lineColour, reserveStep } from "./colours.js";

export function buildScene() {
  const { network, period } = state;
  const plan = mappedPlan();
  const planned = plan.lines.length > 0;
  const figures = network.figuresOf(plan, period);
  // Over all periods, so that a quiet one looks quiet.
  const mostLoad = plan.sections.reduce((most, { load }) => Math.max(most, load), 0);
  const shareOf = (section) => (figures.get(section)?.load ?? 0) / (mostLoad || 1);
  const bands = network.sections.map((section) => {
    const { reserve, limiting } = figures.get(section) ?? {};
    const step = planned ? reserveStep(reserve) : null;
    return {
      section,
      paired: Boolean(opposite(section)),
      share: shareOf(section),
      oppositeShare: shareOf(opposite(section)),
      colour: step?.colour ?? NEUTRAL,
      striped: step?.striped,
      limiting: planned && limiting,
    };
  });
  const trace = traced(plan);
  bands.sort((a, b) => b.share + b.oppositeShare - a.share - a.oppositeShare);
  const [loaded, limiting] = ["share", "limiting"].map((trait) => bands.filter((band) => band[trait]).length);
  // As when loads are today's own places. Marks on nearly everything would hide the network and single out nothing.
  const mostlyLimiting = limiting > Math.max(40, loaded / 2);
  return {
    planned,
    figures,
    mostLoad,
    limiting,
    mostlyLimiting,
    bands,
    trace,
    stops: byImportance(plan, trace),
  };
}

/** The line, section or stop that stands out: its sections, its stops, and the stops that must be named. */
function traced(plan) {
  const { network, selection, drawing } = state;
  if (drawing) {
    const legs = [drawing.stops, drawing.back ?? []];
    return {
      colour: DRAWN,
      sections: legs.flatMap(sectionsAlong),
      stops: new Set(legs.flat()),
      named: drawing.picked,
    };
  }
  if (selection?.line) {
    // The plan may have changed since, and have another route under this id.
    const legs = network.legs(plan.lines.find(({ id }) => id === selection.line.id) ?? selection.line);
    const named = [legs[0][0], legs[0].at(-1)].filter(Boolean);
    return {
      colour: lineColour(selection.line),
      sections: legs.flatMap(sectionsAlong),
      stops: new Set(legs.flat()),
      named,
      alone: true,
    };
  }
  const named = selection?.section
    ? [selection.section.from, selection.section.to]
    : selection?.stop
      ? [selection.stop]
      : [];
  return { colour: INK, sections: [], outlined: selection?.section, stops: new Set(named), named };
}

/** Where there is room for only some names, those of the trace, of lines' ends and of junctions come first. */
function byImportance(plan, trace) {
  const weights = new Map(
    [...state.network.stops.values()].map((stop) => [stop, Math.abs(stop.neighbours.size - 2)]),
  );
  const raise = (stop, more) => stop && weights.set(stop, weights.get(stop) + more);
  for (const { stops } of plan.lines)
    for (const id of [stops[0], stops.at(-1)]) raise(state.network.stops.get(id), 1.5);
  for (const stop of trace.stops) raise(stop, 1e4);
  for (const stop of trace.named) raise(stop, 1e8);
  return [...weights.keys()].sort((a, b) => weights.get(b) - weights.get(a));
}
