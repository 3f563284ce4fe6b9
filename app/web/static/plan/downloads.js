// The exports of a job, and its problem.

import * as api from "../api.js";
import { button, fill, h } from "../dom.js";
import { pinAll } from "../edit/edits.js";
import { withValue } from "../json.js";
import { hasPlan } from "../plans.js";
import { solve } from "../session.js";
import { state } from "../store.js";

const FORMATS = [
  ["html", "Report", "What changes and for whom, with maps: to hand on, or to print."],
  ["geojson", "GeoJSON", "Lines, and sections with load and reserve, for a GIS."],
  ["xlsx", "Excel workbook", "The whole plan as sheets."],
  ["csv", "CSV", "The lines, with their headways and vehicles."],
  ["gtfs", "GTFS feed", "With frequencies, for a scheduling system."],
  ["lintim", "LinTim line concept", "Each line's frequency."],
  ["lintim-dataset", "LinTim dataset", "The network and the line concept together."],
  ["json", "Solution as JSON", "Every figure, as the API gives it."],
];

function save({ content, name }) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const saveProblem = (problem) =>
  save({ content: new Blob([JSON.stringify(problem)], { type: "application/json" }), name: "problem.json" });

export function downloads() {
  const { job, posted, solution } = state;
  if (state.edited || !job) return keeping();
  const offered = FORMATS.filter(([format]) => (format === "json" ? solution : hasPlan(solution)));
  return h(
    "ul.downloads",
    offered.map(([format, label, about]) =>
      entry(label, about, async () => save(await api.exported(job.id, format))),
    ),
    entry("Problem as JSON", "To open here again, or to post to the API.", async () => saveProblem(posted)),
  );
}

/** Files are made of jobs, so a plan made by hand must become one first. */
function keeping() {
  function keep() {
    pinAll();
    const problem = ["generate_lines", "sweep"].reduce(
      (rest, field) => withValue(rest, [field]),
      state.opened,
    );
    solve({ problem, tab: "Download" });
  }
  return [
    h(
      "p",
      "Reports and files are made of stored plans. This stores the plan as it is, with every line pinned.",
    ),
    h("p", button(".primary", "Store this plan", keep)),
  ];
}

function entry(label, about, download) {
  const faults = h("div", { role: "alert" });
  function start() {
    fill(faults);
    download().catch((error) => fill(faults, h("p.notice.fault", error.message)));
  }
  return h(
    "li",
    button(label === "Report" ? ".primary" : "", label, start, { "data-key": label }),
    h("span.quiet", about),
    faults,
  );
}
