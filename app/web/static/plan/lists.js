// The plan's lines, sections and figures as tables. They hold all that the map shows, for the keyboard too.

import { button, choosableRow, h, row, table } from "../dom.js";
import { badge, reserveStep } from "../map/colours.js";
import { diamond, swatch } from "../map/legend.js";
import { sectionName, serviceIn } from "../network.js";
import { hasPlan, mappedPlan, shownPlan, state, update } from "../store.js";
import {
  FIGURES,
  NOTHING,
  figureOf,
  goalValue,
  isTelling,
  minutes,
  number,
  reserve,
  vehiclesOf,
} from "../words.js";

const AT_FIRST = 150;
const naturally = new Intl.Collator("en", { numeric: true });

let everySectionOf = null;

export function lineRow(line, ...cells) {
  const chosen = state.selection?.line?.id === line.id;
  const onchoose = () => update({ selection: chosen ? null : { line, reveal: true } });
  const name = h("span", state.network.nameOf(line), line.generated && h("small", " proposed"));
  return choosableRow({ key: `line ${line.id}`, chosen, onchoose }, [badge(line), name], ...cells);
}

export function lines() {
  const rows = shownPlan()
    .lines.toSorted((a, b) => naturally.compare(a.id, b.id))
    .map((line) => {
      const service = serviceIn(line.services, state.period);
      return lineRow(
        line,
        minutes(service?.headway_minutes),
        service ? number(vehiclesOf(service)) : NOTHING,
      );
    });
  return table(["Line", "Every", "Vehicles"], rows);
}

export function sections(redraw) {
  const plan = mappedPlan();
  const planned = hasPlan(plan);
  const tightness = (own) => (planned ? (own.reserve ?? Number.MAX_VALUE) : 0);
  const sorted = [...state.network.figuresOf(plan, state.period)].sort(
    ([, a], [, b]) => tightness(a) - tightness(b) || b.load - a.load,
  );
  const shown = everySectionOf === state.network ? sorted : sorted.slice(0, AT_FIRST);
  const rows = shown.map(([section, own]) => {
    const chosen = state.selection?.section === section;
    const onchoose = () => update({ selection: chosen ? null : { section, reveal: true } });
    const step = reserveStep(own.reserve);
    const supply = planned ? [number(own.supply, 0), [step && swatch(step), reserve(own.reserve)]] : [];
    const name = [planned && own.limiting && diamond(), h("span", sectionName(section))];
    return choosableRow(
      { key: JSON.stringify([own.from, own.to]), chosen, onchoose },
      name,
      number(own.load, 0),
      ...supply,
    );
  });
  function showAll() {
    everySectionOf = state.network;
    redraw();
  }
  return [
    table(
      planned ? ["Tightest first", "Load", "Places", "Reserve"] : ["Heaviest first", "Passengers an hour"],
      rows,
    ),
    shown.length < sorted.length &&
      h("p", button(".link", `Show all ${number(sorted.length)} sections`, showAll)),
  ];
}

export function figures() {
  const plan = shownPlan();
  const known = [...FIGURES.values()].filter(({ name }) => isTelling(name, figureOf(plan, name)));
  const systems = Object.entries(plan.reserve_by_system);
  const stopName = (id) => state.network.stops.get(id).name;
  const titled = (headings, rows) => rows.length > 0 && table(headings, rows);
  return [
    titled(
      ["Vehicle type", "Used", "Spare"],
      plan.fleet.map(({ id, used, spare }) => row(id, number(used), number(spare))),
    ),
    systems.length > 1 &&
      titled(
        ["System", "Reserve"],
        systems.map(([system, value]) => row(system, reserve(value))),
      ),
    titled(
      ["Over all periods", "Value"],
      known.map(({ name, label, show }) => row(label, show(figureOf(plan, name)))),
    ),
    titled(
      ["To build", "For", "Cost"],
      plan.built.map((edge) =>
        row(`${stopName(edge.from)} – ${stopName(edge.to)}`, edge.system, number(edge.cost)),
      ),
    ),
    titled(
      ["Round of proposals", "New lines", "Best plan"],
      (plan.rounds ?? []).map((round) =>
        row(round.round, number(round.added), goalValue(plan.objective, round.objective_value)),
      ),
    ),
    plan.solver && h("p.quiet", `Solved in ${number(plan.solver.seconds)} s, as ${plan.applied.join(", ")}.`),
  ];
}
