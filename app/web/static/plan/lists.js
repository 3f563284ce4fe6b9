// The plan's lines, sections and figures as tables. They hold all that the map shows, for the keyboard too.

import { changesShown } from "../changes.js";
import { button, choosableRow, h, row, table } from "../dom.js";
import { pinMark } from "../edit/controls.js";
import { settingOf } from "../edit/edits.js";
import { FIGURES, changeOf, figureOf, goalValue, isTelling } from "../figures.js";
import { reserveStep } from "../map/colours.js";
import { badge, changeTag, diamond, full, swatch } from "../map/marks.js";
import { sectionName, serviceIn } from "../network.js";
import { hasPlan, mappedPlan, nameOfBefore, planBefore, shownPlan } from "../plans.js";
import { state, update } from "../store.js";
import { NOTHING, minutes, number, reserve, vehiclesOf } from "../words.js";

const AT_FIRST = 150;
const naturally = new Intl.Collator("en", { numeric: true });

let everySectionOf = null;
let sortedBy = null;

export const byNumber = (a, b) => naturally.compare(a.replaces ?? a.id, b.replaces ?? b.id);

export function lineRow(line, remark, ...cells) {
  const chosen = state.selection?.line?.id === line.id;
  const onchoose = () => update({ selection: chosen ? null : { line, reveal: true } });
  const name = h("span.named", h("span", state.network.nameOf(line)), remark);
  const parts = [badge(line), name, settingOf(line).pinned && pinMark()];
  return choosableRow({ key: `line ${line.id}`, chosen, onchoose }, parts, ...cells);
}

const COLUMNS = [
  { heading: "Every", of: (service) => service.headway_minutes, show: minutes, sign: 1 },
  { heading: "Vehicles", of: vehiclesOf, show: number, sign: -1 },
  { heading: "Full", of: (service) => service.load / service.places_per_hour, show: full, sign: -1 },
];

export function lines(redraw) {
  const plan = mappedPlan();
  const changes = plan === shownPlan() ? changesShown() : new Map();
  const columns = COLUMNS.slice(0, plan.travel ? 3 : 2);
  const order = columns.includes(sortedBy) ? sortedBy : null;
  const serviceOf = (line) => serviceIn(line.services, state.period);
  const rank = (line) => (order && serviceOf(line) ? order.sign * order.of(serviceOf(line)) : Infinity);
  const rows = plan.lines
    .toSorted((a, b) => rank(a) - rank(b) || byNumber(a, b))
    .map((line) => {
      const kind = changes.get(line.id)?.kind ?? "same";
      return lineRow(
        line,
        kind === "same" ? line.generated && h("small", "proposed") : changeTag(changes.get(line.id)),
        ...columns.map(({ of, show }) => (serviceOf(line) ? show(of(serviceOf(line))) : NOTHING)),
      );
    });
  const sorter = (heading, column) => {
    function sort() {
      sortedBy = column;
      redraw();
    }
    return button(".plain.sorter", heading, sort, {
      "aria-pressed": column === order,
      "data-key": heading,
      title: "Sort by this",
    });
  };
  const first = plan === shownPlan() ? "Line" : `Line, ${nameOfBefore().toLowerCase()}`;
  return table([sorter(first, null), ...columns.map((column) => sorter(column.heading, column))], rows);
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
  const systems = Object.entries(plan.reserve_by_system);
  const stopName = (id) => state.network.stops.get(id).name;
  const titled = (headings, rows) => rows.length > 0 && table(headings, rows);
  return [
    allFigures(plan, planBefore()),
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

function allFigures(plan, before) {
  const rows = [...FIGURES.values()].flatMap((figure) => {
    const { name, label, show } = figure;
    const [was, now] = [before && figureOf(before, name), figureOf(plan, name)];
    if (!isTelling(name, now)) return [];
    return before ? row(label, show(was), show(now), changeOf(figure, was, now)) : row(label, show(now));
  });
  return table(["Over all periods", ...(before ? [nameOfBefore(), "Plan", "Change"] : ["Value"])], rows);
}
