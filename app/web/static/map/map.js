// Ties the map to the state: what it shows, and what the pointer and the tools on it do.

import { byId, fill, h, select, switcher } from "../dom.js";
import { pickStops, startDrawing, stopDrawing } from "../edit/drawing.js";
import { PLAN, nameOfBefore, planBefore } from "../plans.js";
import { isActive, state, update, watch } from "../store.js";
import { drawCard } from "./card.js";
import { layerShown, layersOffered, openTab } from "./layers.js";
import { drawLegend } from "./legend.js";
import { buildScene, labelsOf, traced } from "./scene.js";
import { map, pick, reveal, setNetwork, setScene, showAll, unreveal } from "./surface.js";
import { tipFor } from "./tip.js";

const MOST_PERIOD_BUTTONS = 4;
const SHOWN = [...PLAN, "network", "period", "layer"];

let layout, scene, wasActive;

watch(["network"], () => {
  layout = setNetwork(state.network);
  fill(
    byId("stop-names"),
    [...state.network.stopsByLabel.keys()].sort().map((value) => h("option", { value })),
  );
});

watch(SHOWN, () => {
  if (!state.network) return;
  scene = buildScene(layout);
  drawLegend(scene, layout);
  drawSwitches();
});

watch([...SHOWN, "selection", "drawing"], () => {
  if (!scene) return;
  const trace = traced(scene);
  scene = { ...scene, trace, labels: labelsOf(scene, trace) };
  setScene(scene);
});

watch([...SHOWN, "selection", "drawing", "edits", "evaluating"], () => scene && drawCard(scene));

// Lines can be edited once the job has ended.
watch(["job"], () => {
  if (scene && wasActive !== isActive(state.job)) drawCard(scene);
  wasActive = isActive(state.job);
});

watch(["selection"], () => {
  const { zone, reveal: asked } = state.selection ?? {};
  if (asked) reveal(zone ? [zone, ...scene.trace.stops] : [...scene.trace.stops]);
  else if (!state.selection && !state.drawing) unreveal();
});

function drawSwitches() {
  const layers = layersOffered().map((name) => [name, name]);
  const plans = [
    [true, nameOfBefore()],
    [false, "Plan"],
  ];
  const hasTwo = planBefore() && scene.layer !== "Changes";
  fill(byId("layers"), layers.length > 1 && switcher("The map shows", layers, layerShown(), openTab));
  fill(
    byId("plans"),
    hasTwo && switcher("On the map", plans, state.showsBefore, (showsBefore) => update({ showsBefore })),
  );
}

watch(["network", "period"], () => {
  const choices = state.network.periods.map((period) => [period, period]);
  const choose = (period) => update({ period });
  const many = choices.length > MOST_PERIOD_BUTTONS || state.network.periods.join("").length > 36;
  fill(
    byId("periods"),
    choices[0][0] === "all" && choices.length === 1
      ? null
      : many
        ? select(choices, state.period, choose, { "aria-label": "Period", "data-key": "period" })
        : switcher("Period", choices, state.period, choose),
  );
});

watch(["drawing"], () => {
  byId("map").classList.toggle("drawing", Boolean(state.drawing));
  byId("draw").hidden = Boolean(state.drawing);
  Object.assign(
    byId("find-stop"),
    state.drawing
      ? { placeholder: "Add a stop", ariaLabel: "Add a stop" }
      : { placeholder: "Find a stop", ariaLabel: "Find a stop" },
  );
});

map.on("click", ({ containerPoint }) => {
  const thing = pick(containerPoint, Boolean(state.drawing));
  if (!state.drawing) update({ selection: thing });
  else if (thing) pickStops(thing.stop);
});

map.on("mousemove", ({ containerPoint: point, originalEvent }) => {
  const thing = !originalEvent.buttons && pick(point, Boolean(state.drawing));
  const tip = byId("tip");
  tip.hidden = !thing;
  byId("map").classList.toggle("pointing", Boolean(thing));
  if (!thing) return;
  fill(tip, tipFor(thing, scene));
  tip.style.translate = `${Math.max(0, Math.min(point.x + 14, map.getSize().x - tip.offsetWidth - 6))}px ${point.y + 16}px`;
});
map.on("mouseout movestart", () => (byId("tip").hidden = true));

function findStop({ target }) {
  const stop = target.value.trim() && state.network.findStop(target.value);
  target.setCustomValidity(
    stop || !target.value.trim() ? "" : "No single stop has that name. Choose one from the list.",
  );
  if (!stop) return target.reportValidity();
  target.value = "";
  if (!state.drawing) return update({ selection: { stop, reveal: true } });
  pickStops(stop);
  reveal(state.drawing.stops);
}

byId("find-stop").addEventListener("keydown", (event) => event.key === "Enter" && findStop(event));
byId("find-stop").addEventListener("input", (event) => {
  event.target.setCustomValidity("");
  // A choice from the list, which browsers report in these two ways.
  if (!event.inputType || event.inputType === "insertReplacementText") findStop(event);
});
byId("draw").addEventListener("click", () => startDrawing());
byId("zoom-in").addEventListener("click", () => map.zoomIn(0.75));
byId("zoom-out").addEventListener("click", () => map.zoomOut(0.75));
byId("zoom-all").addEventListener("click", showAll);
byId("workspace").addEventListener(
  "keydown",
  ({ key, target }) => {
    if (key !== "Escape") return;
    if (state.drawing) return state.drawing.picked.length ? null : stopDrawing();
    if (byId("card").contains(target)) byId("tab").querySelector(".choosable [tabindex='0']")?.focus();
    update({ selection: null });
  },
  true,
);
