// A small chart with two number axes.

import { svg } from "../dom.js";
import { number } from "../words.js";

const WIDTH = 352;
const [LEFT, RIGHT, TOP, BOTTOM] = [46, 12, 8, 20];

/** Round values that span the given ones. */
function ticks(values, about, whole) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = (most - least || Math.abs(most) / 10 || 1) / about;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(
    whole ? 1 : 0,
    power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999),
  );
  const first = Math.floor(least / step + 1e-9);
  const last = Math.max(first + 1, Math.ceil(most / step - 1e-9));
  return Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
}

const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const tickText = (value) => (value >= 1e5 ? short.format(value) : number(value, 3));

/** `marks(x, y)` draws the data, given the two scales. */
export function chart({ label, height, xs, ys, wholeY, unit = "" }, marks) {
  const [across, up] = [ticks(xs, 6, true), ticks(ys, height / 45, wholeY)];
  const scale = (values, from, to) => (value) =>
    from + ((to - from) * (value - values[0])) / (values.at(-1) - values[0]);
  const [x, y] = [scale(across, LEFT, WIDTH - RIGHT), scale(up, height - BOTTOM, TOP)];
  return svg(
    "svg.chart",
    { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": label },
    up.map((value) => [
      svg("line.grid", { x1: LEFT, x2: WIDTH - RIGHT, y1: y(value), y2: y(value) }),
      svg("text", { x: LEFT - 8, y: y(value) + 4, "text-anchor": "end" }, tickText(value)),
    ]),
    across.map((value) =>
      svg("text", { x: x(value), y: height - 4, "text-anchor": "middle" }, `${tickText(value)}${unit}`),
    ),
    marks(x, y),
  );
}
