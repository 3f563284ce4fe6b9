// Warnings and faults, each shown beside what it concerns.

import { button, fill, h } from "./dom.js";
import { idOf } from "./json.js";
import { sectionName } from "./network.js";
import { state, update } from "./store.js";
import { LABELS, OBJECTIVES, quotedLabel } from "./words.js";

const MOST_IN_ONE_PLACE = 20;
const FOLDED_FROM_LETTERS = 100;

/** Puts each notice in the slot whose data-pointer is the longest start of its own pointer. */
export function placeNotices(form, warnings, faults) {
  const slots = new Map([...form.querySelectorAll("[data-pointer]")].map((slot) => [slot, []]));
  const fits = [...slots.keys()].flatMap((slot) =>
    slot.dataset.pointer.split("\n").map((start) => ({ slot, start })),
  );
  fits.sort((a, b) => b.start.length - a.start.length);
  for (const notice of [...faults, ...warnings]) {
    slots.get(fits.find(({ start }) => `${notice.pointer ?? ""}/`.startsWith(`${start}/`)).slot).push(notice);
  }
  for (const [slot, notices] of slots) {
    const more = notices.length - MOST_IN_ONE_PLACE;
    const shown = notices
      .slice(0, MOST_IN_ONE_PLACE)
      .map((notice) => (notice.detail ? fault(notice) : warning(notice, true)));
    fill(slot, shown, more > 0 && h("p.quiet", `and ${more} more`));
    const faulty = notices.some((notice) => notice.detail);
    if (slot.id) form.querySelector(`[aria-describedby="${slot.id}"]`).setAttribute("aria-invalid", faulty);
    if (faulty) slot.closest("details")?.setAttribute("open", "");
  }
}

/** A fault in a file must name the fields as the file has them. */
const fault = ({ detail, pointer }) =>
  h("p.notice.fault", state.view === "workspace" ? inPageWords(detail) : detail, placeOf(pointer));

/** The API speaks of fields and stop ids. On the page they go by the names that the form and the map show. */
export function inPageWords(message) {
  const network = state.view === "workspace" ? state.network : null;
  return message.replace(/from "([^"]+)" to "([^"]+)"|"[^"]*"|\w+/g, (text, from, to) => {
    const [a, b] = [network?.place(from), network?.place(to)];
    if (a && b) return `from ${a.name} to ${b.name}`;
    if (OBJECTIVES.has(text)) return `“${OBJECTIVES.get(text).label}”`;
    return LABELS.has(text) ? quotedLabel(text) : text;
  });
}

export function warning({ code, message: said, pointer, doubt }, folded = false) {
  // These two notes stand beside the fields that change them.
  const message = inPageWords(said.replace(/ Set (objective|fleet) to change it\.$/, ""));
  if (code === "question") return h("p.notice.question", message);
  const kind = doubt ? "notice.doubt" : "notice";
  if (!folded || message.length < FOLDED_FROM_LETTERS) return h(`p.${kind}`, message, placeOf(pointer));
  return h(`details.${kind}`, h("summary", h("span", message)), placeOf(pointer));
}

/** A button that shows on the map the edge, stop or line that a pointer names. */
function placeOf(pointer) {
  const [, part, index] = pointer?.match(/^\/(edges|stops|lines)\/(\d+)/) ?? [];
  const item = part && state.view === "workspace" && state.problem[part]?.[index];
  if (!item) return null;
  const show = (name, selection) =>
    button(".link", `Show ${name}`, () => update({ selection: { ...selection, reveal: true } }));
  if (part === "lines") return show(`line ${idOf(item.id)}`, { line: { ...item, id: idOf(item.id) } });
  if (part === "edges")
    return show(sectionName(state.network.edges[index]), { section: state.network.edges[index] });
  const stop = state.network.stops.get(idOf(item.id));
  return show(stop.name, { stop });
}
