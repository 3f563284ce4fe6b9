// The form's vehicle types.

import { button, h, select } from "../dom.js";
import { idOf, isObject } from "../json.js";
import { systemOf, systemsOf } from "../network.js";
import { edit } from "../session.js";
import { state } from "../store.js";
import { LABELS } from "../words.js";
import { current, field, folded, noticesOn, numberField, numberInput } from "./fields.js";

export function fleetFields() {
  const { fleet, objective } = state.problem;
  return [
    fleet.map(vehicleType),
    folded("Costs and vehicle types", objective.endsWith("_cost"), fleet.map(costs), newType()),
  ];
}

function vehicleType(type, index) {
  const id = idOf(type.id);
  const count = ["fleet", index, "count"];
  const small = (label, path, options) =>
    field(label, path, numberInput(path, { ...options, "aria-label": `${id}: ${label}` }), ".stacked");
  const counts = isObject(type.count)
    ? state.network.periods.map((period) =>
        small(`Vehicles, ${period}`, [...count, period], { whole: true, required: true }),
      )
    : [small("Vehicles", count, { whole: true, placeholder: "any" })];
  const fields = [small("Places", ["fleet", index, "capacity"], { required: true }), ...counts];
  return h(
    isObject(type.count) ? "div.vehicle-type.by-period" : "div.vehicle-type",
    h("strong", id, systemOf(type) !== id && h("small", systemOf(type))),
    fields.map(([label]) => label),
    fields.map(([, notices]) => notices),
    noticesOn(`/fleet/${index}`),
  );
}

function costs(type, index) {
  const id = idOf(type.id);
  const { periods } = state.network;
  const count = ["fleet", index, "count"];
  const byPeriod = () =>
    edit(count, Object.fromEntries(periods.map((period) => [period, current(count) ?? 0])), true);
  const oneCount = () => edit(count, Math.max(...Object.values(current(count))), true);
  const [counting, toggle] = isObject(type.count)
    ? ["One count for all periods", oneCount]
    : ["Count by period", byPeriod];
  return [
    h("h3", id),
    ["vehicle_cost", "cost_per_km"].map((cost) =>
      numberField(LABELS.get(cost), ["fleet", index, cost], { "aria-label": `${id}: ${LABELS.get(cost)}` }),
    ),
    h(
      "div.actions",
      periods.length > 1 && button(".link", counting, toggle, { "data-key": `counting ${id}` }),
      state.problem.fleet.length > 1 &&
        button(".link", `Remove ${id}`, () => edit(["fleet", index], undefined, true)),
    ),
  ];
}

function newType() {
  const systems = systemsOf(state.problem);
  const name = h("input", {
    placeholder: "Its name",
    "aria-label": "Name of a new vehicle type",
    "data-key": "new type",
  });
  const system = select(
    systems.map((id) => [id, id]),
    systems[0],
    () => {},
    { "aria-label": "Its system", hidden: systems.length < 2 },
  );
  function add() {
    if (!name.value.trim()) return name.focus();
    const { fleet } = state.problem;
    const like = fleet.find((type) => systemOf(type) === system.value);
    edit(
      ["fleet", fleet.length],
      { id: name.value.trim(), system: system.value, capacity: like.capacity },
      true,
    );
  }
  name.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    add();
  });
  return [
    h("h3", "Another vehicle type"),
    h("div.actions", name, system, button("", "Add", add, { "data-key": "add type" })),
  ];
}
