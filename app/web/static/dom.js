// Builds elements. Text only ever enters the page as text nodes, so a user's name cannot become markup.

export const byId = (id) => document.getElementById(id);

/** h("td.number", {title: "…", onclick}, "text", [more]). Children that are null or false are skipped. */
export function h(tag, ...rest) {
  const [name, ...classes] = tag.split(".");
  return build(document.createElement(name), classes, rest);
}

export function svg(tag, ...rest) {
  const [name, ...classes] = tag.split(".");
  return build(document.createElementNS("http://www.w3.org/2000/svg", name), classes, rest);
}

function build(element, classes, rest) {
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  if (classes.length) element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (name.startsWith("aria-") && value != null) element.setAttribute(name, value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  for (const child of present(rest)) element.append(child);
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

/** Replaces what an element holds. The keyboard's focus stays on the control with the same data-key. */
export function fill(element, ...children) {
  const key = element.contains(document.activeElement) && document.activeElement.dataset.key;
  const scrolled = element.scrollTop;
  element.replaceChildren(...present(children));
  element.scrollTop = scrolled;
  if (key) element.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/** For a control without a visible label. */
export const named = (label) => ({ "aria-label": label, "data-key": label });

export const button = (kind, label, onclick, attributes = {}) =>
  h(`button${kind}`, { type: "button", onclick, ...attributes }, label);

/** A drop-down list of [value, label] pairs. */
export function select(choices, current, onchoose, attributes = {}) {
  const options = choices.map(([value, label]) => h("option", { value, selected: value === current }, label));
  return h("select", { ...attributes, onchange: (event) => onchoose(event.target.value) }, options);
}

/** A row of buttons of which one is pressed. */
export function switcher(name, choices, current, onchoose) {
  const buttons = choices.map(([value, label]) =>
    button("", label, () => onchoose(value), {
      "aria-pressed": value === current,
      "data-key": `${name} ${value}`,
    }),
  );
  return h("div.switch", { role: "group", "aria-label": name }, buttons);
}

/** The first column holds names and the others numbers. */
export function table(headings, rows) {
  const head =
    headings &&
    h(
      "thead",
      h(
        "tr",
        headings.map((text) => h("th", { scope: "col" }, text)),
      ),
    );
  return h("table", head, h("tbody", rows));
}

export const row = (name, ...cells) =>
  h(
    "tr",
    h("th", { scope: "row" }, name),
    cells.map((cell) => h("td", cell)),
  );

/** A row that can be chosen as a whole. Its name is a button, for the keyboard. */
export function choosableRow({ key, chosen, onchoose }, name, ...cells) {
  const element = row(
    h("button.plain", { type: "button", "data-key": key, "aria-pressed": chosen }, name),
    ...cells,
  );
  element.classList.add("choosable");
  element.addEventListener("click", onchoose);
  return element;
}
