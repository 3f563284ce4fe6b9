// What files without passengers can and cannot tell, and which files would help.

import { h } from "../dom.js";
import { state } from "../store.js";

const SOURCES = [
  ["Population", "and perhaps jobs, on a grid or by district"],
  ["Boardings", "counted at stops"],
  ["Trips", "between stops or zones, as a list or a matrix"],
];

let isOpen = true;

export function withoutDemand(problem) {
  const can = problem.current_plan
    ? "where lines run and how often, the vehicles that takes, and whether fewer could offer the same places"
    : "how few vehicles serve every street";
  return h(
    "details.explained",
    { open: isOpen, ontoggle: ({ target }) => (isOpen = target.open) },
    h("summary", "There is no demand in these files"),
    h("p", h("strong", "They can show "), `${can}.`),
    h(
      "p",
      h("strong", "They cannot show "),
      "how full lines are, how long trips take, or which network would be better.",
    ),
    h("p", "For that, add any one of these:"),
    h(
      "ul",
      SOURCES.map(([name, more]) => h("li", h("strong", name), ` ${more}`)),
    ),
    state.view === "workspace" &&
      h("a", { href: "#files" }, state.source ? "Add a demand file" : "Drop the files again, with demand"),
  );
}
