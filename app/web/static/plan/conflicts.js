// Why there is no plan, and a button that makes the change that mends it.

import { button, h } from "../dom.js";
import { idOf, patched } from "../json.js";
import { inPageWords } from "../notices.js";
import { solve } from "../session.js";
import { state } from "../store.js";
import { number, percent, quotedLabel } from "../words.js";

export function conflict({ message, patch }) {
  // At a sweep's point, the patch is for that point's problem and not for the form's.
  const apply = () => solve({ problem: patched(state.problem, patch) });
  return h(
    "div.conflict",
    h("p", inPageWords(message)),
    patch && state.point === null && button(".primary", remedy(patch), apply),
  );
}

/** The button says what it changes, where that is the fleet's size or a single requirement. */
function remedy({ fleet, requirements = {}, ...rest }) {
  const counted = (fleet ?? []).filter(
    (type, index) => typeof type.count === "number" && type.count !== state.problem.fleet[index]?.count,
  );
  const sizes = counted.map((type) => `${type.count} × ${idOf(type.id)}`);
  const rules = Object.entries(requirements ?? {}).map(([name, value]) => {
    const label = quotedLabel(name);
    if (typeof value !== "number") return value ? null : `no ${label}`;
    return `${label} at ${name === "min_direct_share" ? percent(value) : number(value, 3)}`;
  });
  const parts = [...sizes, ...rules];
  const isAll =
    parts.length > 0 &&
    parts.every(Boolean) &&
    Object.keys(rest).length === 0 &&
    Boolean(fleet) === sizes.length > 0;
  return isAll ? `Solve with ${parts.join(", ")}` : "Make this change and solve";
}
