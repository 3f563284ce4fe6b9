// The examples to start from.

import * as api from "../api.js";
import { byId, fill, h } from "../dom.js";

let shown = false;

export async function showExamples() {
  if (shown) return;
  fill(byId("examples"), h("p.quiet", "Loading…"));
  try {
    fill(byId("examples"), h("ul.examples", (await api.examples()).map(entry)));
    shown = true;
  } catch (error) {
    fill(byId("examples"), h("p.notice.fault", error.message));
  }
}

const entry = ({ id, title, question }) =>
  h(
    "li",
    h("a", { href: `#${new URLSearchParams({ example: id })}` }, h("strong", title), h("span", question)),
  );
