// This job's plan beside today's service or another job's.

import * as api from "../api.js";
import { h, row, select, switcher, table } from "../dom.js";
import { idOf } from "../json.js";
import { serviceIn } from "../network.js";
import { evaluateToday, report } from "../session.js";
import { jobFacts } from "../start/jobs.js";
import { state, update } from "../store.js";
import { FIGURES, NOTHING, count, jobName, number, vehiclesOf } from "../words.js";
import { lineRow } from "./lists.js";

const JOBS_OFFERED = 50;

let fetched = {};

export function comparison(redraw) {
  const { job, posted, solution } = state;
  const against = state.against ?? job.parent_id ?? (posted.current_plan ? "current" : "");
  if (fetched.solution !== solution || fetched.against !== against) load(against, redraw);
  const { jobs = [], answer, fault } = fetched;
  const choices = new Map([
    ...(against ? [] : [["", "Choose a job…"]]),
    ...(posted.current_plan ? [["current", "Today's service"]] : []),
    ...(job.parent_id ? [[job.parent_id, "The job before this one"]] : []),
  ]);
  for (const other of jobs) {
    if (other.id !== job.id && other.has_solution && !choices.has(other.id))
      choices.set(other.id, `${jobName(other)} · ${jobFacts(other)}`);
  }
  if (!choices.has(against)) choices.set(against, "The job in the link");
  const before = against === "current" ? "Today" : "Before";
  return [
    h(
      "label.field.spread",
      h("span", "With"),
      select([...choices], against, choose, { "data-key": "against" }),
    ),
    fault && h("p.notice.fault", fault),
    !against &&
      h(
        "p.quiet",
        "Draw a line or change a requirement, and solve again: this tab then shows what it changed.",
      ),
    against && !answer && !fault && h("p.quiet", "Comparing…"),
    answer && [
      h(
        "div.field.spread",
        h("span", "On the map"),
        switcher(
          "On the map",
          [
            [false, "This plan"],
            [true, before],
          ],
          Boolean(state.other),
          (on) => showOther(on, against).catch(report),
        ),
      ),
      figures(answer.figures, before),
      changes("Added", answer.added),
      changes("Dropped", answer.dropped),
      changes("Changed", answer.changed),
      h(
        "p.quiet",
        `Unchanged: ${count(answer.unchanged.length, "line")}, and the figures that are not listed.`,
      ),
      against !== "current" &&
        h("p", h("a", { href: `#${new URLSearchParams({ job: against })}` }, "Open the other job")),
    ],
  ];
}

async function load(against, redraw) {
  const { job, solution } = state;
  const request = (fetched = { solution, against, jobs: fetched.jobs });
  try {
    const [page, answer] = await Promise.all([
      api.jobs({ limit: JOBS_OFFERED }),
      against && api.comparison(job.id, against),
    ]);
    Object.assign(request, { jobs: page.items, answer });
  } catch (error) {
    request.fault = error.message;
    request.jobs ??= (await api.jobs({ limit: JOBS_OFFERED }).catch(() => ({}))).items;
  }
  if (request === fetched) redraw();
}

function choose(against) {
  history.replaceState(null, "", `#${new URLSearchParams({ job: state.job.id, with: against })}`);
  update({ against, other: null });
}

async function showOther(on, against) {
  const request = fetched;
  if (on)
    request.plan ??= await (against === "current" ? evaluateToday(state.posted) : api.solution(against));
  if (request === fetched && request.solution === state.solution && state.tab === "Compare")
    update({ other: on ? request.plan : null, selection: null });
}

/** The three main figures always, and the others where they differ. */
function figures(compared, before) {
  const all = [...FIGURES.values()].map((figure) => ({ ...figure, ...compared[figure.name] }));
  const shown = all.filter(
    (figure, index) => index < 3 || figure.show(figure.before) !== figure.show(figure.after),
  );
  return table(["Figure", before, "This plan", "Change"], shown.map(figureRow));
}

function figureRow({ name, label, show, better, before, after, change }) {
  if (change == null || show(before) === show(after)) return row(label, show(before), show(after), "");
  // Large figures are shown whole, and so is their change.
  const isWhole = show === number && Math.min(before, after) >= 100;
  const rounded = isWhole ? Math.round(after) - Math.round(before) : change;
  const size =
    name === "reserve"
      ? Math.abs(show(after) - show(before)).toFixed(2)
      : show(Math.abs(rounded)).replace("%", " pts");
  const tone = better === 0 ? "" : better * change > 0 ? ".good" : ".bad";
  return row(label, show(before), show(after), h(`span${tone}`, `${change > 0 ? "+" : "−"}${size}`));
}

function changes(heading, lines) {
  const candidates = new Map(
    [...(state.posted.lines ?? []), ...state.solution.lines].map((line) => [idOf(line.id), line]),
  );
  const rows = lines.map((change) => {
    const services = [change.before, change.after]
      .filter((side) => side.length)
      .map((side) => serviceIn(side, state.period));
    const cell = (show) => services.map((service) => (service ? show(service) : NOTHING)).join(" → ");
    // Only the candidate knows the line's colour and its way back.
    const candidate = candidates.get(change.id);
    const line =
      candidate?.stops.map(idOf).join() === change.stops.join() ? { ...candidate, id: change.id } : change;
    return lineRow(
      line,
      cell((service) => number(service.headway_minutes)),
      [cell(vehiclesOf), change.rerouted && h("small", " new route")],
    );
  });
  return rows.length > 0 && table([`${heading}: ${rows.length}`, "Every, min", "Vehicles"], rows);
}
