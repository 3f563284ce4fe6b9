// The panel beside the map: the summary, and a tab for each detail that there is.

import { button, byId, fill, h } from "../dom.js";
import { among, layersOffered, openTab } from "../map/layers.js";
import { PLAN, hasPlan, mappedPlan, shownPlan } from "../plans.js";
import { isActive, state, watch } from "../store.js";
import { comparison } from "./comparison.js";
import { downloads } from "./downloads.js";
import { gains } from "./gains.js";
import { headline } from "./headline.js";
import { figures, lines, sections } from "./lists.js";
import { progress } from "./progress.js";
import { sweep } from "./sweep.js";
import { verdict } from "./verdict.js";

// A job's exports are of its own plan, not of a sweep's point.
const isSettled = () => state.job && !isActive(state.job) && state.point === null;
const isLayer = (name) => layersOffered().includes(name);

const TABS = [
  { name: "Sweep", draw: sweep, offered: () => state.solution?.sweep.length > 0 && !state.edited },
  { name: "Lines", draw: lines, offered: isLayer },
  {
    name: "Changes",
    draw: comparison,
    offered: (name) => isLayer(name) || (isSettled() && hasPlan(state.solution)),
  },
  { name: "Who gains", draw: gains, offered: isLayer },
  { name: "Travel time", draw: gains, offered: isLayer },
  { name: "Loads", draw: sections, offered: () => mappedPlan().sections.length > 0 },
  { name: "Figures", draw: figures, offered: () => hasPlan(shownPlan()) },
  { name: "Download", draw: downloads, offered: () => isSettled() || state.edited },
];

let drawn = {};

function drawTabs() {
  if (!state.network) return;
  const tabs = TABS.filter((tab) => tab.offered(tab.name));
  const opened = among(
    tabs.map(({ name }) => name),
    state.tab,
  );
  const open = tabs.find(({ name }) => name === opened);
  const tabButton = ({ name }) =>
    button("", name, () => openTab(name), {
      role: "tab",
      "aria-selected": name === open.name,
      "aria-controls": "tab",
      tabindex: name === open.name ? 0 : -1,
      "data-key": name,
    });
  fill(byId("tabs"), tabs.map(tabButton));
  byId("tab").ariaLabel = open?.name ?? "Nothing yet";
  fill(byId("tab"), open?.draw(drawTabs));
  if (open !== drawn.tab) byId("tab").scrollTop = 0;
  drawn.tab = open;
  // A city's list would be hundreds of stops for Tab. It is one, and the arrow keys go from row to row.
  const rows = choosable();
  const chosen =
    rows.find((one) => one === document.activeElement) ?? rows.find((one) => one.ariaPressed === "true");
  for (const one of rows) one.tabIndex = one === (chosen ?? rows[0]) ? 0 : -1;
}

const choosable = () => [...byId("tab").querySelectorAll(".choosable button")];

function drawSummary() {
  if (!state.network) return;
  const said = verdict();
  const [tone, heading, sentence] = said;
  // A screen reader reads the verdict out each time that it is drawn.
  if (said.join() !== drawn.verdict) fill(byId("verdict"), h(`h2.${tone}`, heading), h("p.quiet", sentence));
  drawn.verdict = said.join();
  fill(byId("headline"), headline());
}

watch([...PLAN, "network", "warnings"], drawSummary);
watch([...PLAN, "network", "tab", "period", "selection", "edits"], drawTabs);
watch(["selection"], () =>
  byId("tab").querySelector(".choosable [aria-pressed=true]")?.scrollIntoView({ block: "nearest" }),
);
watch(["job"], () => {
  fill(byId("progress"), state.job?.status === "running" && progress());
  // Each poll brings a new job. Drawing the rest that often would swallow clicks.
  if (state.job?.status === drawn.status) return;
  drawn.status = state.job?.status;
  drawSummary();
  drawTabs();
});

byId("tabs").addEventListener("keydown", (event) => {
  const tabs = [...byId("tabs").children];
  const at = tabs.indexOf(event.target);
  const next = { ArrowRight: (at + 1) % tabs.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  tabs.at(next).focus();
  tabs.at(next).click();
});

byId("tab").addEventListener("keydown", (event) => {
  const rows = choosable();
  const at = rows.indexOf(event.target);
  const next = rows[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: rows.length - 1 }[event.key]];
  if (at < 0 || !next) return;
  event.preventDefault();
  [event.target.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
});
