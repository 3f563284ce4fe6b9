// The colours of reserves, travel times and lines.

import { idOf } from "../json.js";
import { PLAN, planBefore, shownPlan, todaysPlan } from "../plans.js";
import { state, watch } from "../store.js";

export const INK = "#1c2833";
export const PAPER = "#f7f8f6";
export const LAND = "#e9ece4";
export const NEUTRAL = "#a9b4bd";
export const LIMITING = "#ffc247";
export const DRAWN = "#c2187a";

/** Each step is lighter than the one before, so their order shows without colour vision. The first is striped too. */
export const RESERVES = [
  { under: 1, label: "under 1", colour: "#7d0f22", striped: true },
  { under: 1.1, label: "1–1.1", colour: "#285f9c" },
  { under: 1.3, label: "1.1–1.3", colour: "#3293b0" },
  { under: 2, label: "1.3–2", colour: "#6dbfb0" },
  { under: Infinity, label: "2 and up", colour: "#a9d6a0" },
];

export const reserveStep = (reserve) =>
  reserve == null ? null : RESERVES.find(({ under }) => reserve < under - 1e-9);

/** Changes in travel minutes. Blue against orange, as colour-blind people see them apart. */
export const GAINS = [
  { under: -5, label: "over 5", colour: "#2166ac" },
  { under: -2, label: "2–5", colour: "#67a9cf" },
  { under: -0.5, label: "0.5–2", colour: "#c0dcee" },
  { under: 0.5, label: "about the same", colour: "#ebeae6" },
  { under: 2, label: "0.5–2", colour: "#fbd9a6" },
  { under: 5, label: "2–5", colour: "#f0a04b" },
  { under: Infinity, label: "over 5", colour: "#b35806" },
];

/** From quick to slow. */
export const TIMES = ["#f1eef6", "#d5d0e8", "#b3abd6", "#8f82bf", "#6a55a3"];
export const NO_WAY = "#8d8478";

// Each differs most from those before it.
const LINES = (
  "#d7263d #1b6fc2 #1f9254 #f08a12 #8442b5 #00a3b4 #d9539b #8a5a2b #86a512 #26357d " +
  "#c9a100 #8c1c4a #0b6157 #f2694f #7583e8 #5d6b78 #4fbf8b #b84a00 #b977d9 #4aa8e8"
).split(" ");
const MOST_SHARING = 8;

let lent = new Map();
let lentFor = null;
let sharing = new Map();

const givenColour = ({ colour, meta }) =>
  [colour, meta?.color].find((one) => /^#[0-9a-f]{6}$/i.test(one))?.toLowerCase();

/** The feed's colour, unless it is white or that of a whole operator or mode. A pale one is darkened for the map. */
function ownColour(line) {
  const colour = givenColour(line);
  if (!colour || Math.min(...channels(colour)) > 225 || sharing.get(colour)?.size > MOST_SHARING)
    return undefined;
  const darker = channels(colour).map((part) =>
    Math.round(0.86 * part)
      .toString(16)
      .padStart(2, "0"),
  );
  return lightness(colour) > 0.75 ? `#${darker.join("")}` : colour;
}

/** The routes of each colour. "4/2" is a variant of 4. */
function routesByColour(lines) {
  const routeOf = (line) => idOf(line.replaces ?? line.id).split("/")[0];
  return new Map(
    [...Map.groupBy(lines, givenColour)].map(([colour, some]) => [colour, new Set(some.map(routeOf))]),
  );
}

/** A line without a colour gets the one least used, and keeps it while it runs. A new route inherits its line's. */
function lendColours() {
  const lines = [todaysPlan(), shownPlan(), planBefore()].flatMap((plan) => plan?.lines ?? []);
  sharing = routesByColour(state.opened.lines ?? []);
  const earlier = lentFor === state.network ? lent : new Map();
  const known = lines.map((line) => [line.id, ownColour(line) ?? earlier.get(line.id)]);
  [lent, lentFor] = [new Map(known.filter(([, colour]) => colour)), state.network];
  const uses = new Map(LINES.map((colour) => [colour, 0]));
  const use = (colour) => uses.has(colour) && uses.set(colour, uses.get(colour) + 1);
  // The candidates' own colours count before their lines are shown, or a new line would pass for one of them.
  [...lent.values(), ...sharing.keys()].forEach(use);
  for (const { id, replaces } of lines) {
    if (lent.has(id)) continue;
    lent.set(
      id,
      lent.get(replaces) ?? LINES.reduce((best, one) => (uses.get(one) < uses.get(best) ? one : best)),
    );
    use(lent.get(id));
  }
}

watch([...PLAN, "network"], () => state.network && lendColours());

export const lineColour = (line) =>
  ownColour(line) ?? lent.get(line.id) ?? lent.get(line.replaces) ?? "#5d6b78";

const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

function lightness(colour) {
  const [red, green, blue] = channels(colour).map((part) => (part / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export const textOn = (colour) => (lightness(colour) > 0.22 ? "#000" : "#fff");
