// Ties the map to the state: what it shows, and what the pointer and the tools on it do.

import { byId, fill, h, select, switcher } from "../dom.js";
import { pickStops, startDrawing } from "../plan/drawing.js";
import { PLAN, state, update, watch } from "../store.js";
import { drawCard, tipFor } from "./card.js";
import { drawLegend } from "./legend.js";
import { buildScene } from "./scene.js";
import { map, reveal, setNetwork, setScene, showAll, thingAt } from "./surface.js";

const MOST_PERIOD_BUTTONS = 4;

let layout, scene;

watch(["network"], () => {
  layout = setNetwork(state.network);
  fill(
    byId("stop-names"),
    [...state.network.stopsByLabel.keys()].sort().map((value) => h("option", { value })),
  );
});

watch([...PLAN, "network", "period", "selection", "drawing"], () => {
  if (!state.network) return;
  scene = buildScene();
  setScene(scene);
  drawLegend(scene, layout);
  drawCard(scene);
});

watch(["selection"], () => state.selection?.reveal && reveal([...scene.trace.stops]));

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
  const thing = thingAt(containerPoint, Boolean(state.drawing));
  if (!state.drawing) update({ selection: thing });
  else if (thing) pickStops(thing.stop);
});

map.on("mousemove", ({ containerPoint: point }) => {
  const thing = thingAt(point, Boolean(state.drawing));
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
byId("draw").addEventListener("click", () => {
  startDrawing();
  byId("find-stop").focus();
});
byId("zoom-in").addEventListener("click", () => map.zoomIn(0.75));
byId("zoom-out").addEventListener("click", () => map.zoomOut(0.75));
byId("zoom-all").addEventListener("click", showAll);
byId("workspace").addEventListener(
  "keydown",
  ({ key }) => key === "Escape" && update({ selection: null }),
  true,
);
