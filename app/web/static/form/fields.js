// Controls that are each bound to one place in the problem. A control writes only when the user changes it,
// and only to its own place: that is why the form cannot alter what it does not show.

import { h, select } from "../dom.js";
import { pointerTo, valueAt } from "../json.js";
import { edit } from "../session.js";
import { state } from "../store.js";

let slots = 0;

export const current = (path) => valueAt(state.problem, path);

/** Where the notices on these places go. */
export const noticesOn = (...pointers) => h("div.notices", { "data-pointer": pointers.join("\n") });

export function field(label, path, control, kind = ".field") {
  const notices = noticesOn(pointerTo(path));
  notices.id = `notices-${slots++}`;
  control.dataset.key = pointerTo(path);
  control.setAttribute("aria-describedby", notices.id);
  return [h(`label${kind}`, h("span", label), control), notices];
}

/** `scale` is 100 for a share that is shown as a percentage. */
export function numberInput(path, { scale = 1, whole = false, ...attributes } = {}) {
  const tidy = (value) => (scale === 1 ? value : Number(value.toPrecision(12)));
  const value = current(path);
  const oninput = ({ target }) =>
    edit(path, target.value === "" ? undefined : tidy(target.valueAsNumber / scale));
  return h("input", {
    type: "number",
    min: 0,
    step: whole ? 1 : "any",
    value: value == null ? "" : tidy(value * scale),
    oninput,
    ...attributes,
  });
}

export const numberField = (label, path, options) => field(label, path, numberInput(path, options));

export function textField(label, path, attributes) {
  const oninput = ({ target }) => edit(path, target.value || undefined);
  return field(label, path, h("input", { value: current(path), oninput, ...attributes }), ".stacked");
}

/** Numbers with commas between them. Where they need not be whole, 7,5 is refused: it may mean 7.5. */
export function listField(label, path, { whole = false, ...attributes }) {
  function oninput({ target }) {
    const items = target.value.split(/[,;\s]+/).filter(Boolean);
    const readable =
      items.every((item) => /^\d+(\.\d+)?$/.test(item)) && (whole || !/\d,[27]?5(?!\d)/.test(target.value));
    target.setCustomValidity(
      readable ? "" : "Write numbers with a comma and a space between them, such as 7.5, 10, 15.",
    );
    if (readable) edit(path, items.length ? items.map(Number) : undefined);
  }
  return field(label, path, h("input.wide", { value: current(path)?.join(", "), oninput, ...attributes }));
}

export function choiceField(
  label,
  path,
  choices,
  { fallback, onchoose = (value) => edit(path, value, true) } = {},
) {
  return field(label, path, select(choices, String(current(path) ?? fallback), onchoose), ".stacked");
}

export function checkField(label, path, whenOn = true) {
  const onchange = ({ target }) => edit(path, target.checked ? whenOn : undefined, true);
  return field(
    label,
    path,
    h("input", { type: "checkbox", checked: Boolean(current(path)), onchange }),
    ".check.reversed",
  );
}

const unfolded = new Map();

/** Rarer fields. They stay as the user left them when the form is drawn anew. */
export function folded(summary, open, ...children) {
  const onclick = ({ currentTarget }) => unfolded.set(summary, !currentTarget.parentElement.open);
  return h(
    "details.more",
    { open: unfolded.get(summary) ?? open },
    h("summary", { onclick, "data-key": summary }, summary),
    children,
  );
}
