// The controls that change the selected line.

import { button, h, named } from "../dom.js";
import { serviceIn, typesFor } from "../network.js";
import { planBefore, todaysPlan, uneditedPlan } from "../plans.js";
import { state } from "../store.js";
import { startDrawing } from "./drawing.js";
import { add, remove, setPinned, setVehicles, settingOf } from "./edits.js";
import { firstServices } from "./route.js";

const MOST_VEHICLES = 9999;

export const pinMark = () => h("span.pin", { role: "img", "aria-label": "pinned", title: "Pinned" });

export function lineActions(line) {
  const { services, pinned } = settingOf(line);
  const pin = button(".pinning", [h("span.pin"), "Pin"], () => setPinned(line, !pinned), {
    "aria-pressed": pinned,
    "data-key": "pin",
    title: `While it is pinned, solving ${services.length ? "keeps its route and vehicles" : "leaves it out"}`,
  });
  // The two share a key, so that the focus passes from one to the other.
  const keyed = { "data-key": "presence" };
  if (!services.length) return [pin, button("", "Put it in the plan", () => putIn(line), keyed)];
  return [
    pin,
    button("", "Reroute", () => startDrawing(line), { "data-key": "reroute" }),
    button("", "Remove", () => remove(line), keyed),
  ];
}

/** With the vehicles that it last had. */
function putIn(line) {
  const earlier = [uneditedPlan(), planBefore(), todaysPlan()].flatMap((plan) => plan?.lines ?? []);
  const services = earlier.find(({ id }) => id === line.id)?.services ?? firstServices(line);
  add(line, services, `Put line ${line.id} in the plan`);
}

/** A [label, control] for each type that may run the line. */
export function vehicleSteppers(line) {
  const running = serviceIn(settingOf(line).services, state.period)?.vehicles ?? {};
  const types = [...new Set([...typesFor(line, state.opened), ...Object.keys(running)])];
  return types.map((type) => {
    const vehicles = Object.hasOwn(running, type) ? running[type] : 0;
    return [types.length > 1 ? type : "Vehicles", stepper(line, type, vehicles)];
  });
}

function stepper(line, type, vehicles) {
  const set = (number) => number >= 0 && number !== vehicles && setVehicles(line, type, number);
  const input = h("input", {
    type: "number",
    min: 0,
    max: MOST_VEHICLES,
    required: true,
    value: vehicles,
    ...named(`${type} on this line`),
    // Later, so that a Tab has moved the focus before the controls are drawn anew.
    onchange: () => input.reportValidity() && setTimeout(set, 0, input.valueAsNumber),
  });
  return h(
    "span.stepper",
    button("", "−", () => set(vehicles - 1), named(`One ${type} fewer`)),
    input,
    button("", "+", () => set(vehicles + 1), named(`One ${type} more`)),
  );
}
