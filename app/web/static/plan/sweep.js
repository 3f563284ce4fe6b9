// A sweep as a chart and a table. Choosing a point shows its plan.

import { button, choosableRow, h, svg, table } from "../dom.js";
import { goalOf, goalValue } from "../figures.js";
import { idOf, patched, withValue } from "../json.js";
import { solve } from "../session.js";
import { isActive, state, update } from "../store.js";
import { count, number } from "../words.js";
import { chart } from "./chart.js";

const RESULTS = {
  optimal: "proved best",
  feasible: "best found",
  infeasible: "impossible",
  unknown: "none found",
};

const bySize = () => state.posted.sweep.over === "fleet_size";

export const pointName = (value) => (bySize() ? count(value, "vehicle") : `at most ${count(value, "line")}`);

export function sweep() {
  const { objective, sweep: points } = state.solution;
  const [across, goal] = [bySize() ? "Fleet size" : "Line limit", goalOf(objective).label];
  const choose = ({ value }) => update({ point: value === state.point ? null : value });
  const rows = points.map((point) =>
    choosableRow(
      { key: `point ${point.value}`, chosen: point.value === state.point, onchoose: () => choose(point) },
      number(point.value),
      goalValue(objective, point.objective_value),
      number(point.solution.indicators?.lines),
      RESULTS[point.status],
    ),
  );
  return [
    h("h3", `${goal} by ${across.toLowerCase()}`),
    curve(points, objective, `${goal} by ${across.toLowerCase()}; the table below has the values`, choose),
    table([across, goal, "Lines", "Plan"], rows),
    state.point === null
      ? h("p.quiet", "Choose a point to see its plan.")
      : !isActive(state.job) &&
        h(
          "p",
          button("", `Go on with ${pointName(state.point)}`, solveAlone, {
            title: "Solves this point as a job of its own, to compare or download",
          }),
        ),
  ];
}

function curve(points, objective, label, choose) {
  const solved = points.filter((point) => point.objective_value != null);
  if (!solved.length) return null;
  const ys = solved.map((point) => point.objective_value);
  const crossesOne = objective === "max_reserve" && Math.min(...ys) <= 1 && Math.max(...ys) >= 1;
  const xs = state.posted.sweep.values;
  return chart({ label, height: 170, xs, ys, wholeY: objective === "min_vehicles" }, (x, y) => [
    crossesOne && [
      svg("line.series.bound", { x1: x(Math.min(...xs)), x2: x(Math.max(...xs)), y1: y(1), y2: y(1) }),
      svg("text", { x: x(Math.max(...xs)), y: y(1) + 14, "text-anchor": "end" }, "a place for everyone"),
    ],
    svg("polyline.series", {
      points: solved.map((point) => `${x(point.value)},${y(point.objective_value)}`).join(" "),
    }),
    solved.map((point) =>
      svg(
        point.value === state.point ? "circle.point.chosen" : "circle.point",
        { cx: x(point.value), cy: y(point.objective_value), r: 5, onclick: () => choose(point) },
        svg("title", `${pointName(point.value)}: ${goalValue(objective, point.objective_value)}`),
      ),
    ),
  ]);
}

function solveAlone() {
  const { problem, posted, point } = state;
  const type = Math.max(
    0,
    problem.fleet.findIndex(({ id }) => idOf(id) === idOf(posted.sweep.vehicle_type)),
  );
  const path = bySize() ? ["fleet", type, "count"] : ["requirements", "max_lines"];
  solve({ problem: withValue(patched(problem, { sweep: null }), path, point) });
}
