// The best value and the bound closing in, while a job runs.

import { h, svg } from "../dom.js";
import { goalValue } from "../figures.js";
import { state } from "../store.js";
import { number, percent, spelledOut } from "../words.js";
import { chart } from "./chart.js";

export function progress() {
  const { job, trail, posted } = state;
  const { objective_value: best, bound, gap, seconds, phase } = job.progress;
  const limit = posted.options?.time_limit_seconds ?? 30;
  const show = (value) => goalValue(posted.objective, value);
  return [
    h(
      "div.clock",
      h("span", phase && spelledOut(phase)),
      h("progress", { max: limit, value: seconds, "aria-label": "Time used" }),
      `${number(seconds, 0)} of ${number(limit)} s`,
    ),
    (best != null || bound != null) &&
      h(
        "p.standing",
        h("span", h("span.stroke"), "Best plan ", h("strong", show(best))),
        h(
          "span",
          { title: "Proved: no plan is better than this" },
          h("span.stroke.bound"),
          "Bound ",
          h("strong", show(bound)),
        ),
        h("span", "Gap ", h("strong", percent(gap))),
      ),
    closingIn(trail, limit, posted.objective),
  ];
}

function closingIn(trail, limit, objective) {
  const series = ["objective_value", "bound"].map((name) =>
    trail.filter((seen) => seen[name] != null).map((seen) => [seen.seconds, seen[name]]),
  );
  const ys = series.flat().map(([, value]) => value);
  if (!ys.length) return null;
  const now = trail.at(-1).seconds;
  const axes = {
    label: "The best plan and the bound over time",
    height: 104,
    xs: [0, Math.min(limit, Math.max(5, 1.5 * now)), now],
    ys,
    unit: "s",
  };
  return chart({ ...axes, wholeY: objective === "min_vehicles" }, (x, y) =>
    series.map((points, index) => {
      const steps = points.map(([seconds, value], at) =>
        at ? `H${x(seconds)}V${y(value)}` : `M${x(seconds)},${y(value)}h0`,
      );
      return points.length > 0 && svg(index ? "path.series.bound" : "path.series", { d: steps.join("") });
    }),
  );
}
