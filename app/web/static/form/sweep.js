// The form's fields for a sweep.

import { idOf, isObject } from "../json.js";
import { shownPlan } from "../plans.js";
import { edit } from "../session.js";
import { state } from "../store.js";
import { choiceField, listField } from "./fields.js";

const KINDS = [
  ["", "Once"],
  ["fleet_size", "For several fleet sizes"],
  ["max_lines", "For several line limits"],
];

export function sweepFields() {
  const { sweep, fleet } = state.problem;
  const types = fleet.map((type) => [idOf(type.id), idOf(type.id)]);
  const bySize = sweep?.over === "fleet_size";
  return [
    choiceField("Solve it", ["sweep", "over"], KINDS, {
      fallback: "",
      onchoose: (over) => choose(over, types[0][0]),
    }),
    bySize &&
      fleet.length > 1 &&
      choiceField("Of the type", ["sweep", "vehicle_type"], types, {
        onchoose: (type) => choose("fleet_size", type),
      }),
    sweep &&
      listField(bySize ? "Fleet sizes" : "Line limits", ["sweep", "values"], { required: true, whole: true }),
  ];
}

function choose(over, typeId) {
  const { fleet, requirements } = state.problem;
  const plan = shownPlan();
  let sweep;
  if (over === "max_lines") {
    sweep = { over, values: around(requirements?.max_lines || plan?.lines.length || 10) };
  } else if (over) {
    const { count } = fleet.find((type) => idOf(type.id) === typeId);
    const size = isObject(count) ? Math.max(...Object.values(count)) : count;
    const used = plan?.fleet.find((type) => type.id === typeId)?.used;
    sweep = { over, values: around(size || used || 20), ...(fleet.length > 1 && { vehicle_type: typeId }) };
  }
  edit(["sweep"], sweep, true);
}

function around(middle) {
  const step = Math.max(1, Math.round(middle / 12));
  return [-2, -1, 0, 1, 2].map((steps) => middle + steps * step).filter((value) => value > 0);
}
