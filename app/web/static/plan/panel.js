// The panel beside the map: the summary, and a tab for each detail that there is.

import { button, byId, fill, h } from "../dom.js";
import { PLAN, hasPlan, isActive, mappedPlan, shownPlan, state, update, watch } from "../store.js";
import { comparison } from "./comparison.js";
import { downloads } from "./downloads.js";
import { figures, lines, sections } from "./lists.js";
import { progress } from "./progress.js";
import { headline, verdict } from "./summary.js";
import { sweep } from "./sweep.js";

// A job's exports and comparisons are of its own plan, not of a sweep's point.
const isSettled = () => state.job && !isActive(state.job) && state.point === null;

const TABS = [
  { name: "Sweep", draw: sweep, offered: () => state.solution?.sweep.length > 0 },
  { name: "Lines", draw: lines, offered: () => hasPlan(shownPlan()) },
  { name: "Sections", draw: sections, offered: () => mappedPlan().sections.length > 0 },
  { name: "Figures", draw: figures, offered: () => hasPlan(shownPlan()) },
  { name: "Compare", draw: comparison, offered: () => isSettled() && hasPlan(state.solution) },
  { name: "Download", draw: downloads, offered: isSettled },
];

let drawn = {};

function drawTabs() {
  if (!state.network) return;
  const tabs = TABS.filter((tab) => tab.offered());
  const open = tabs.find(({ name }) => name === state.tab) ?? tabs[0];
  const tabButton = ({ name }) =>
    button("", name, () => update({ tab: name, other: name === state.tab ? state.other : null }), {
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
}

function drawSummary() {
  if (!state.network) return;
  const said = verdict();
  const [tone, heading, sentence] = said;
  // A screen reader reads the verdict out each time that it is drawn.
  if (said.join() !== drawn.verdict) fill(byId("verdict"), h(`h2.${tone}`, heading), h("p.quiet", sentence));
  drawn.verdict = said.join();
  fill(byId("headline"), headline());
}

watch([...PLAN, "network"], drawSummary);
watch([...PLAN, "network", "tab", "period", "selection", "against"], drawTabs);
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
